"""A route as the search keeps it between rounds: its events, its figures and its steps."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import TIP
from prpp.solver.fleet.clock import EVENT, time_route
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS, TIME_MASK
from prpp.solver.fleet.paths.roads import Roads
from prpp.solver.fleet_problem import NEVER, NO_TRUCK

NO_PASS = -1


class Steps(NamedTuple):
    """Every step of a route."""

    states: Ints  # the state that is driven, or TIP
    passes: Ints  # the pass that is served, or NO_PASS


class Route(NamedTuple):
    """A truck's *events* on one day: its visits, and the stop at a tip that ends each trip."""

    day: int
    truck: int
    passes: Ints  # per visit its pass, and NO_PASS for a stop
    states: Ints  # per visit its state, and for a stop its entry in `Instance.tips`
    legs: Ints  # to each event, and lastly to the depot
    steps: Steps | None = None  # filled in only when needed

    # What `priced` works out.
    cost: int = 0
    time: int = 0  # with waits, and without the break
    wait: int = 0
    warp: int = 0
    rests_after: int = 0  # events

    @property
    def served(self) -> Ints:
        """The passes in their order."""
        return self.passes[self.passes != NO_PASS]

    @property
    def served_states(self) -> Ints:
        """The states in which they are served."""
        return self.states[self.passes != NO_PASS]

    @property
    def tips(self) -> Ints:
        """The tip of each trip."""
        return self.states[self.passes == NO_PASS]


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


def priced(instance: Instance, route: Route) -> Route:
    """The route with its cost and its times."""
    kind, tips, stop = instance.type_of(route.truck), instance.tips, route.passes == NO_PASS
    vehicle, served, service = instance.types[kind], route.served, np.zeros(len(stop), np.int64)
    service[stop], service[~stop] = tips.time[route.tips], instance.pass_time[kind, served]
    wait = warp = rests_after = 0
    if instance.has_clock:
        events, rows = np.zeros(len(stop) + 1, EVENT), np.zeros((len(stop), 2), np.int64)
        sets = instance.problem.job_windows[instance.problem.pass_job[served]]
        rows[~stop] = instance.window_rows[sets, route.day]
        rows[stop] = tips.window[route.tips, None] + [0, 1]
        events["drive"], events["service"][1:] = route.legs & TIME_MASK, service
        events["first_window"][1:], events["end_window"][1:] = rows.T
        wait, warp, rests_after = time_route(
            events, np.arange(len(events)), len(events), instance.windows, instance.hours(kind)
        )
    time = int((route.legs & TIME_MASK).sum() + service.sum()) + wait
    cost = (route.legs >> TIME_BITS).sum() + tips.cost[route.tips].sum()
    cost += instance.pass_cost[kind, served].sum()
    cost += round(vehicle.time_cost * (wait + max(vehicle.paid_time - time, 0)))
    if vehicle.range < NEVER:
        route = with_steps(instance.roads, route)
    return route._replace(cost=int(cost), time=time, wait=wait, warp=warp, rests_after=rests_after)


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
    stop, loads = route.passes == NO_PASS, np.zeros(len(route.tips), np.int64)
    np.add.at(loads, np.cumsum(stop)[~stop], instance.loads(route.served, job_days, route.day))
    loads[0] += instance.types[instance.type_of(route.truck)].start_load
    return loads


def overload(instance: Instance, route: Route, job_days: Ints) -> int:
    """By how much a route's trips exceed the payload, in all."""
    vehicle = instance.types[instance.type_of(route.truck)]
    loads = trip_loads(instance, route, job_days)
    excess = int(np.maximum(loads - instance.tips.capacity[route.tips], 0).sum())
    mixed = instance.tips.stream[route.tips[0]] != vehicle.start_stream
    return excess + vehicle.start_load if mixed else excess


def overrun(instance: Instance, route: Route) -> int:
    """The time by which a route misses its shift and its windows.

    Distance beyond its range counts as the time that the route takes for so much.
    """
    vehicle = instance.types[instance.type_of(route.truck)]
    excess = max(route.time - vehicle.shift, 0) + route.warp
    if vehicle.range < NEVER and (distance := length(instance, route)) > vehicle.range:
        excess += 1 + route.time * (distance - vehicle.range) // distance
    return excess


def within_limits(instance: Instance, route: Route, job_days: Ints) -> bool:
    """Whether a route keeps to its limits, and finishes one stream before the next."""
    streams = instance.tips.stream[route.tips]
    if np.count_nonzero(np.diff(streams)) >= len(set(streams.tolist())):
        return False
    return not overrun(instance, route) and not overload(instance, route, job_days)


def is_valid(instance: Instance, plan: list[Route]) -> bool:
    """Whether all routes keep to their limits."""
    job_days = Assignment.of(instance, plan).days
    return all(within_limits(instance, route, job_days) for route in plan)


def ends_of_legs(roads: Roads, route: Route) -> tuple[Ints, Ints]:
    """The vertices at which each of a route's legs begins and ends."""
    kind, stop = route.truck % len(roads.start), route.passes == NO_PASS
    enter, leave = np.zeros((2, len(stop)), np.int64)
    enter[stop], leave[stop] = roads.reach_tip[route.tips], roads.reach_tip[route.tips] - 1
    enter[~stop], leave[~stop] = roads.enter[route.served_states], roads.leave[route.served_states]
    return np.r_[roads.start[kind], leave], np.r_[enter, roads.end[kind]]


def with_steps(roads: Roads, route: Route) -> Route:
    """Fill in the driving between a route's events."""
    if route.steps is not None:
        return route
    paths = roads.paths(*ends_of_legs(roads, route))[1]
    driven, places = np.concatenate(paths), np.cumsum([len(path) for path in paths[:-1]])
    steps = Steps(
        np.insert(driven, places, np.where(route.passes == NO_PASS, TIP, route.states)),
        np.insert(np.full(len(driven), NO_PASS), places, route.passes),
    )
    return route._replace(steps=steps)


def steps_of(instance: Instance, route: Route) -> Steps:
    """A route's steps, worked out if need be."""
    return route.steps or with_steps(instance.roads, route).steps  # type: ignore[return-value]


def length(instance: Instance, route: Route) -> int:
    """The distance that a route drives."""
    states = steps_of(instance, route).states
    return int(instance.streets.length[instance.state_arc[states[states != TIP]] >> 1].sum())
