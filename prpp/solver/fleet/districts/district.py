"""Some trucks' routes, or all, as a problem of their own that can be sent to another process."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.dijkstra import UNREACHED
from prpp.solver.fleet.geometry import curve_position
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.paths.roads import Roads
from prpp.solver.fleet.routes import NO_PASS, Assignment, Route, route_times
from prpp.solver.fleet.search.penalties import Surroundings
from prpp.solver.fleet.search.records import JOB, NEIGHBOUR, PLACE, ROUTE, VISIT, Records
from prpp.solver.fleet.search.state import Rules
from prpp.solver.fleet.wishes import WishPrices, territories
from prpp.solver.problem import NO_TRUCK

_HIGHEST_PRICE = 2**31 - 1


@dataclass(frozen=True, eq=False, kw_only=True)
class District:
    """The parts of a `SearchState` that describe the problem, and the routes to start from."""

    params: SearchParams
    rules: Rules
    surroundings: Surroundings
    visits: Records
    routes: Records  # empty, one for each of its trucks' days that is not locked
    jobs: Records  # its own, without days and trucks yet, and then those around it
    neighbours: Records
    places: Records
    territories: Records
    near: NDArray[np.int32]
    pattern_days: Ints
    pattern_gaps: Ints
    passes: Ints  # per visit
    states: Ints  # per visit and way
    loads: Ints  # per visit
    job_days: Ints  # per job of its own
    steps: Ints  # as `load_routes` takes them
    stops: int  # how many stops at tips its routes may have


class WholePlan(NamedTuple):
    """What a district must know of the plan that it belongs to."""

    assignment: Assignment
    times: Ints  # per truck and day
    visits: int
    spare_homes: float  # how many more may change their days
    prices: WishPrices
    places: Records  # per job
    territories: Records  # per truck

    @classmethod
    def of(cls, instance: Instance, plan: list[Route], prices: WishPrices) -> "WholePlan":
        """Measure a plan."""
        assignment = Assignment.of(instance, plan)
        changed = (instance.keep_days != 0) & (instance.keep_days != assignment.days)
        spare = max(0.0, instance.changeable_homes - instance.homes[changed].sum())
        visits = sum(len(route.served) for route in plan)
        times, (points, circles) = (
            route_times(instance, plan),
            territories(instance, assignment.trucks),
        )
        places, areas = np.zeros(instance.jobs, PLACE), np.zeros(len(times), PLACE)
        places["x"], places["y"] = points.T
        areas["radius"] = np.inf
        areas["x"][: len(circles)], areas["y"][: len(circles)], areas["radius"][: len(circles)] = (
            circles.T
        )
        return cls(assignment, times, visits, spare, prices, places, areas)


def district_of(instance: Instance, roads: Roads, own: list[Route], whole: WholePlan) -> District:
    """The district of some routes of a plan. Their trucks may also drive on their free days."""
    problem, job_days = instance.problem, whole.assignment.days
    passes = np.concatenate([route.served for route in own])
    days = np.concatenate([np.full(len(route.served), route.day) for route in own])
    jobs = problem.pass_job[passes]
    order = np.lexsort((passes, days, jobs, curve_position(instance.middles[jobs])))
    passes, days, jobs = passes[order], days[order], jobs[order]
    first_visit = np.flatnonzero(np.diff(jobs, prepend=-1))
    members, counts = jobs[first_visit], np.diff(first_visit, append=len(jobs))
    states, loads = instance.states[passes], instance.loads(passes, job_days, days)

    visits = np.zeros(len(passes), VISIT)
    visits["enter"], visits["leave"] = roads.enter[states], roads.leave[states]
    visits["ways"] = 1 + (states[:, 0] != states[:, 1])
    visits["job"] = np.repeat(np.arange(len(members)), counts)
    visits["given_truck"] = instance.given[jobs, days]
    visits["rate"], visits["work"] = problem.pass_rate[passes], problem.pass_time[passes]
    visits["drive_cost"] = problem.drive_cost[problem.pass_edge[passes]]

    records, neighbours = _jobs(instance, members, whole)
    inner = records[: len(members)]
    inner["first_visit"], inner["end_visit"] = first_visit, first_visit + counts
    # A job with a visit elsewhere keeps its days, and should keep its truck.
    complete = counts == instance.visits[members] * instance.passes[members]
    pattern_days, pattern_gaps = _patterns(instance, inner, members, complete)
    inner["keep_truck"][~complete] = whole.assignment.trucks[members[~complete]]
    inner["keep_truck_price"][~complete] = _whole_price(whole.prices.other_truck)

    routes = _routes(instance, own)
    steps = _steps(instance, own, routes, np.argsort(order))
    trips = len(steps) - len(passes) + len(routes)
    share = len(passes) / whole.visits
    changed = (inner["keep_days"] != 0) & (inner["keep_days"] != job_days[members])
    homes = inner["homes"][changed].sum(dtype=float) + share * whole.spare_homes
    return District(
        params=instance.params,
        rules=_rules(instance, visits, loads, whole.prices, homes),
        surroundings=_surroundings(instance, own, whole.times, share),
        visits=visits,
        routes=routes,
        jobs=records,
        neighbours=neighbours,
        places=whole.places[members],
        territories=whole.territories,
        near=_near(instance, members),
        pattern_days=pattern_days,
        pattern_gaps=pattern_gaps,
        passes=passes,
        states=states,
        loads=loads,
        job_days=job_days[members],
        steps=steps,
        stops=trips + trips // 4 + 4 if problem.tips else 0,
    )


def _whole_price(price: Floats | float) -> Floats:
    return np.minimum(np.rint(price), _HIGHEST_PRICE)


def _rules(
    instance: Instance, visits: Records, loads: Ints, prices: WishPrices, homes: float
) -> Rules:
    problem, step = instance.problem, instance.params.penalties.step
    return Rules(
        tips=len(problem.tips),
        unload_cost=round(problem.unload_time * problem.time_cost),
        capacity=int(problem.capacity or UNREACHED),
        shift=int(problem.shift or UNREACHED),
        load_step=int(step * loads.mean()),
        time_step=int(step * visits["work"].mean()),
        fair_time=float(instance.wishes.fair_time or 1),
        other_truck_price=round(prices.other_truck),
        most_changed_homes=float(homes),
        street_cost=instance.street_cost,
    )


def _jobs(instance: Instance, members: Ints, whole: WholePlan) -> tuple[Records, Records]:
    """The records of the district's jobs and of those around them, and their neighbours."""
    counts = others = entries = np.zeros(0, np.int64)
    if has_wishes := any(whole.prices):
        first = instance.neighbours.first
        counts = first[members + 1] - first[members]
        entries = np.repeat(first[members] - counts.cumsum() + counts, counts)
        entries += np.arange(len(entries))
        others = instance.neighbours.other[entries]
    outside = np.setdiff1d(others, members)
    jobs = np.zeros(len(members) + len(outside), JOB)
    inner, outer = jobs[: len(members)], jobs[len(members) :]
    outer["days"], outer["truck"] = (column[outside] for column in whole.assignment)
    inner["truck"], inner["passes"] = NO_TRUCK, instance.passes[members]
    inner["homes"], inner["keep_days"] = instance.homes[members], instance.keep_days[members]
    inner["keep_days_price"] = _whole_price(instance.keep_price[members])
    inner["keep_truck"] = instance.keep_truck[members]
    keep_price = _whole_price(instance.params.wishes.keep_truck * instance.street_cost)
    inner["keep_truck_price"] = keep_price * (inner["keep_truck"] != NO_TRUCK)

    neighbours = np.zeros(len(entries), NEIGHBOUR)
    if has_wishes:
        inner["first_neighbour"], inner["end_neighbour"] = counts.cumsum() - counts, counts.cumsum()
        number = np.zeros(instance.jobs, np.int64)
        number[np.r_[members, outside]] = np.arange(len(jobs))
        neighbours["job"] = number[others]
        prices = map(_whole_price, whole.prices.per_pair(instance, entries))
        neighbours["days_price"], neighbours["truck_price"], neighbours["clash_price"] = prices
    return jobs, neighbours


def _patterns(instance: Instance, jobs: Records, members: Ints, free: Bools) -> tuple[Ints, Ints]:
    """Give the jobs whose days may change their rows of patterns, and return those rows."""
    free, choices = free & instance.flexible[members], instance.choice[members]
    days, gaps = [0], [np.zeros(instance.days, np.int64)]
    for choice in np.unique(choices[free]).tolist():
        patterns, alike = instance.patterns[choice], free & (choices == choice)
        jobs["first_pattern"][alike], jobs["end_pattern"][alike] = (
            len(days),
            len(days) + len(patterns),
        )
        own_gaps = np.array([instance.problem.gaps[pattern] for pattern in patterns], np.int64)
        days += [*patterns, int(np.bitwise_or.reduce(patterns))]
        gaps += [*own_gaps, own_gaps.max(axis=0)]
    return np.array(days, np.int64), np.array(gaps)


def _near(instance: Instance, members: Ints) -> NDArray[np.int32]:
    number = np.full(instance.jobs, -1, np.int32)
    number[members] = np.arange(len(members))
    near = number[instance.near[members]]
    near = np.take_along_axis(near, np.argsort(near < 0, axis=1, kind="stable"), axis=1)
    return np.ascontiguousarray(np.where(near < 0, near[:, :1], near))


def _routes(instance: Instance, own: list[Route]) -> Records:
    fleet, used = instance.problem.fleet, {(route.truck, route.day) for route in own}
    trucks = sorted({truck for truck, _ in used})
    slots = [
        (t, day) for t in trucks for day in range(instance.days) if (t, day) not in fleet.locked
    ]
    routes = np.zeros(len(slots), ROUTE)
    routes["truck"], routes["day"] = np.array(slots).T
    routes["required"] = [fleet.use_all and slot in used for slot in slots]
    return routes


def _steps(instance: Instance, own: list[Route], routes: Records, visit: Ints) -> Ints:
    """The routes as `load_routes` takes them. `visit` numbers their visits in the order driven."""
    number = {slot: n for n, slot in enumerate(routes[["truck", "day"]].tolist())}
    route = np.concatenate([np.full(len(r.passes), number[r.truck, r.day]) for r in own])
    passes = np.concatenate([r.passes for r in own])
    states = np.concatenate([r.states for r in own])
    stop = passes == NO_PASS
    node = len(visit) + len(routes) + stop.cumsum() - 1
    node[~stop] = visit
    way_or_tip = np.where(stop, states, states != instance.states[passes, 0])
    return np.column_stack([route, node, way_or_tip]).astype(np.int64)


def _surroundings(instance: Instance, own: list[Route], times: Ints, share: float) -> Surroundings:
    locked = np.zeros(times.shape)
    for slot, time in instance.problem.fleet.locked.items():
        locked[slot] = time
    own_times = np.bincount([r.day for r in own], [r.time for r in own], instance.days)
    mean_route = times.sum(axis=0) / np.maximum(1, np.count_nonzero(times, axis=0))
    return Surroundings(
        time_cost=instance.time_cost,
        fair_time=instance.wishes.fair_time,
        balance=instance.wishes.balance,
        share=share,
        day_offset=times.sum(axis=0) - own_times / share,
        locked_time=locked.sum(axis=0),
        locked_routes=np.count_nonzero(locked, axis=0).astype(float),
        day_profile=None if share == 1 else mean_route - mean_route.mean(),
    )
