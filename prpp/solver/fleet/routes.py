"""A route as the search keeps it, and filling in the driving between its visits."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import TIP
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.roads import LEAVE_DEPOT, LEAVE_TIP, REACH_DEPOT, REACH_TIP, Roads
from prpp.solver.problem import NO_TRUCK

NO_PASS = -1


class Steps(NamedTuple):
    """Every step of a route."""

    states: Ints  # the state that is driven, or TIP
    passes: Ints  # the pass that is served, or NO_PASS


class Route(NamedTuple):
    """A truck's visits on one day, and its stops at tips between them."""

    day: int
    truck: int
    passes: Ints  # per visit its pass, and NO_PASS for a stop
    states: Ints  # per visit its state, and for a stop its tip's number
    cost: int  # of all legs, with turns and unloading; the visits cost the same in every plan
    time: int  # of the whole route
    steps: Steps | None = None  # filled in only when needed

    @property
    def served(self) -> Ints:
        """The passes in their order."""
        return self.passes[self.passes != NO_PASS]

    @property
    def served_states(self) -> Ints:
        """The states in which they are served."""
        return self.states[self.passes != NO_PASS]


class Assignment(NamedTuple):
    """Every job's days, and the truck of its first visit."""

    days: Ints
    trucks: Ints

    @classmethod
    def of(cls, instance: Instance, plan: list[Route]) -> "Assignment":
        """Read them off a plan."""
        days, trucks = instance.done.copy(), np.full(instance.jobs, NO_TRUCK)
        for route in sorted(plan, key=lambda route: -route.day):
            jobs = instance.problem.pass_job[route.served]
            days[jobs] |= 1 << route.day
            trucks[jobs] = route.truck
        return cls(days, trucks)


def trucks_of(instance: Instance, plan: list[Route]) -> list[int]:
    """The trucks that drive on some day, those with locked routes included."""
    locked = instance.problem.fleet.locked
    return sorted({route.truck for route in plan} | {truck for truck, _ in locked})


def route_times(instance: Instance, plan: list[Route]) -> Ints:
    """Per truck and day, the time of its route, or 0."""
    times = np.zeros((max(trucks_of(instance, plan), default=0) + 1, instance.days), np.int64)
    for slot, time in instance.problem.fleet.locked.items():
        times[slot] = time
    for route in plan:
        times[route.truck, route.day] = max(route.time, 1)
    return times


def trip_loads(instance: Instance, route: Route, job_days: Ints) -> Ints:
    """The load of each trip of a route."""
    trip = np.cumsum(route.passes == NO_PASS)[route.passes != NO_PASS]
    loads = np.zeros(trip[-1] + 1, np.int64)
    np.add.at(loads, trip, instance.loads(route.served, job_days, route.day))
    return loads


def within_limits(instance: Instance, route: Route, job_days: Ints) -> bool:
    """Whether a route keeps to the payload and the shift."""
    capacity, shift = instance.problem.capacity, instance.problem.shift
    if shift and route.time > shift:
        return False
    return not capacity or bool(trip_loads(instance, route, job_days).max() <= capacity)


def is_valid(instance: Instance, plan: list[Route]) -> bool:
    """Whether all routes keep to their limits."""
    job_days = Assignment.of(instance, plan).days
    return all(within_limits(instance, route, job_days) for route in plan)


def with_steps(roads: Roads, route: Route) -> Route:
    """Fill in the driving from the depot, between the visits, to the last tip and home."""
    if route.steps is not None:
        return route
    passes, states = route.passes, route.states
    if roads.tips:
        tip = roads.via_tip(roads.leave[route.served_states[-1:]], np.array([REACH_DEPOT]))[1]
        passes, states = np.r_[passes, NO_PASS], np.r_[states, tip]
    stop = passes == NO_PASS
    enter = np.where(stop, REACH_TIP + 2 * states, roads.enter[states * ~stop])
    leave = np.where(stop, LEAVE_TIP + 2 * states, roads.leave[states * ~stop])
    paths = roads.paths(np.r_[LEAVE_DEPOT, leave], np.r_[enter, REACH_DEPOT])[1]
    driven, places = np.concatenate(paths), np.cumsum([len(path) for path in paths[:-1]])
    steps = Steps(
        np.insert(driven, places, np.where(stop, TIP, states)),
        np.insert(np.full(len(driven), NO_PASS), places, passes),
    )
    return route._replace(steps=steps)


def steps_of(instance: Instance, route: Route) -> Steps:
    """A route's steps, worked out if need be."""
    return route.steps or with_steps(instance.roads, route).steps  # type: ignore[return-value]


def recount(instance: Instance, steps: Steps) -> tuple[int, int]:
    """A route's cost and time, added up step by step."""
    problem, turns, states = instance.problem, instance.problem.turns, steps.states
    before, after = states[:-1], states[1:]
    keys, link = instance.turn_links
    turning = (before != TIP) & (after != TIP)
    links = link[np.searchsorted(keys, before[turning] << 32 | after[turning])]
    driven = turns.arc[states[(states != TIP) & (steps.passes == NO_PASS)]] >> 1
    stops = int((states == TIP).sum())
    cost = problem.drive_cost[driven].sum() + turns.cost[links].sum()
    cost += stops * round(problem.unload_time * problem.time_cost)
    time = problem.drive_time[driven].sum() + turns.time[links].sum() + stops * problem.unload_time
    return int(cost), int(time + problem.pass_time[steps.passes[steps.passes != NO_PASS]].sum())


def length(instance: Instance, route: Route) -> int:
    """The distance that a route drives."""
    states = steps_of(instance, route).states
    return int(
        instance.streets.length[instance.problem.turns.arc[states[states != TIP]] >> 1].sum()
    )
