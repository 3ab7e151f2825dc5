"""Some trucks' routes, or all, as a problem of their own that can be sent to another process."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.fleet.construct.estimates import trip_figures
from prpp.solver.fleet.geometry import curve_position
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.params import SearchParams
from prpp.solver.fleet.paths.legs import TIME_BITS
from prpp.solver.fleet.paths.roads import Roads
from prpp.solver.fleet.routes import NO_PASS, Assignment, Route, length, route_times
from prpp.solver.fleet.search import records
from prpp.solver.fleet.search.penalties import Surroundings
from prpp.solver.fleet.search.records import Records
from prpp.solver.fleet.search.state import Rules
from prpp.solver.fleet.wishes import WishPrices, distance_prices, territories
from prpp.solver.fleet_problem import NEVER, NO_TRUCK

_HIGHEST_PRICE = 2**31 - 1


@dataclass(frozen=True, eq=False, kw_only=True)
class District:
    """The parts of a `SearchState` that describe the problem, and the routes to start from."""

    params: SearchParams
    rules: Rules
    surroundings: Surroundings
    vehicles: Records  # one for each of its trucks' days that is not locked
    visits: Records
    services: Records
    tips: Records
    tip_rows: Ints
    windows: Ints
    window_rows: Ints
    jobs: Records  # its own, without days and trucks yet, and then those around it
    neighbours: Records
    places: Records
    territories: Records
    near: NDArray[np.int32]
    pattern_days: Ints
    pattern_gaps: Ints

    depots: Ints  # per vehicle type, the vertices at which its routes begin and end
    passes: Ints  # per visit
    states: Ints  # per vehicle type, visit and way
    loads: Ints  # per visit
    streams: Ints  # per visit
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
    territories: Floats

    @classmethod
    def of(cls, instance: Instance, plan: list[Route], prices: WishPrices) -> "WholePlan":
        """Measure a plan."""
        assignment = Assignment.of(instance, plan)
        changed = instance.homes[instance.changed_jobs(assignment.days)].sum()
        return cls(
            assignment=assignment,
            times=route_times(instance, plan),
            visits=sum(len(route.served) for route in plan),
            spare_homes=max(0.0, instance.changeable_homes - changed),
            prices=prices,
            territories=territories(instance, assignment.trucks),
        )


def district_of(
    instance: Instance, roads: Roads, own: list[Route], idle: list[int], whole: WholePlan
) -> District:
    """The district of some routes and idle trucks. All its trucks may drive on their free days."""
    problem, job_days = instance.problem, whole.assignment.days
    passes = np.concatenate([route.served for route in own])
    days = np.concatenate([np.full(len(route.served), route.day) for route in own])
    jobs = problem.pass_job[passes]
    order = np.lexsort((passes, days, jobs, curve_position(instance.middles[jobs])))
    passes, days, jobs = passes[order], days[order], jobs[order]
    first_visit = np.flatnonzero(np.diff(jobs, prepend=-1))
    members, counts = jobs[first_visit], np.diff(first_visit, append=len(jobs))
    loads = instance.loads(passes, job_days, days)

    visits = np.zeros(len(passes), records.VISIT)
    visits["job"] = np.repeat(np.arange(len(members)), counts)
    visits["given_truck"], visits["rate"] = instance.given[jobs, days], problem.pass_rate[passes]
    visits["windows"] = problem.job_windows[jobs]
    visits["length"] = instance.streets.length[instance.edge[jobs]]

    # A job with a visit elsewhere keeps its days, as do its tied jobs, and should keep its truck.
    complete = np.zeros(instance.jobs, bool)
    complete[members] = counts == instance.visits[members] * instance.passes[members]
    free = (instance.patterns.all_tied(complete) & instance.patterns.flexible)[members]
    job_records, neighbours = _jobs(instance, members, free, whole)
    inner = job_records[: len(members)]
    inner["first_visit"], inner["end_visit"] = first_visit, first_visit + counts
    pattern_days, pattern_gaps = _patterns(instance, inner, members, free)

    vehicles = _vehicles(instance, own, idle, int((whole.times > 0).sum(axis=0).argmax()))
    steps = _steps(instance, own, vehicles, np.argsort(order))
    trips, share = len(steps) - len(passes), len(passes) / whole.visits
    changed = instance.changed_jobs(job_days)[members]
    step = instance.params.penalties.step
    return District(
        params=instance.params,
        rules=Rules(
            has_clock=instance.has_clock,
            load_step=int(step * loads.mean()),
            time_step=int(step * instance.pass_time[0, passes].mean()),
            fair_time=float(instance.wishes.fair_time or 1),
            most_changed_homes=float(
                inner["homes"][changed].sum(dtype=float) + share * whole.spare_homes
            ),
            street_cost=instance.street_cost,
        ),
        surroundings=_surroundings(instance, own, whole.times, share),
        vehicles=vehicles,
        visits=visits,
        services=_services(instance, roads, passes),
        tips=_tips(instance, roads),
        tip_rows=np.dstack([instance.tips.first, instance.tips.end]),
        windows=instance.windows,
        window_rows=instance.window_rows,
        jobs=job_records,
        neighbours=neighbours,
        places=_places(instance, members, complete[members], whole),
        territories=_territories(whole.territories, int(vehicles["truck"].max()) + 1),
        near=_near(instance, members),
        pattern_days=pattern_days,
        pattern_gaps=pattern_gaps,
        depots=np.column_stack([roads.start, roads.end]),
        passes=passes,
        states=instance.states[:, passes],
        loads=loads,
        streams=instance.stream[jobs],
        job_days=job_days[members],
        steps=steps,
        stops=trips + trips // 4 + len(vehicles) + 4,
    )


def _whole_price(price: Floats) -> Floats:
    return np.minimum(np.rint(price), _HIGHEST_PRICE)


def _services(instance: Instance, roads: Roads, passes: Ints) -> Records:
    states, cost = instance.states[:, passes], instance.pass_cost[:, passes]
    able = instance.able[:, instance.problem.pass_job[passes]]
    services = np.zeros(able.shape, records.SERVICE)
    # A move may try a visit on a type that cannot make it. It then lies at that type's depot.
    services["enter"] = np.where(able[..., None], roads.enter[states], roads.end[:, None, None])
    services["leave"] = np.where(able[..., None], roads.leave[states], roads.start[:, None, None])
    services["ways"] = np.where(able, 1 + (states[..., 0] != states[..., 1]), 0)
    services["time"] = instance.pass_time[:, passes]
    services["cost"] = np.where(able, cost - np.where(able, cost, NEVER).min(axis=0), 0)
    edges = instance.edge[instance.problem.pass_job[passes]]
    for own, kind in zip(services, instance.types, strict=True):
        own["least_detour"] = -instance.problem.profiles[kind.profile].drive_cost[edges]
    services["least_detour"] -= instance.wishes.interruption_price
    return services


def _tips(instance: Instance, roads: Roads) -> Records:
    tips = np.zeros(len(roads.reach_tip), records.TIP)
    tips["enter"] = roads.reach_tip
    for name in ("stream", "window", "time", "cost", "capacity"):
        tips[name] = getattr(instance.tips, name)
    return tips


def _jobs(
    instance: Instance, members: Ints, free: Bools, whole: WholePlan
) -> tuple[Records, Records]:
    """The records of the district's jobs and of those around them, and their neighbours."""
    counts = others = entries = np.zeros(0, np.int64)
    if has_wishes := np.any(whole.prices):
        first = instance.neighbours.first
        counts = first[members + 1] - first[members]
        entries = np.repeat(first[members] - counts.cumsum() + counts, counts)
        entries += np.arange(len(entries))
        others = instance.neighbours.other[entries]
    outside = np.setdiff1d(others, members)
    jobs = np.zeros(len(members) + len(outside), records.JOB)
    inner, outer = jobs[: len(members)], jobs[len(members) :]
    outer["days"], outer["truck"] = (column[outside] for column in whole.assignment)
    inner["truck"], inner["passes"] = NO_TRUCK, instance.passes[members]
    inner["homes"], inner["keep_days"] = instance.homes[members], instance.keep_days[members]
    inner["keep_days_price"] = _whole_price(instance.keep_price[members])
    # Tied jobs lie on one edge, so they follow one another here as they do in the problem.
    own, patterns = np.arange(len(members)), instance.patterns
    inner["first_tied"] = np.where(free, own + patterns.tie[members] - members, own)
    inner["end_tied"] = np.where(free, own + patterns.end_tie[members] - members, own + 1)
    neighbours = np.zeros(len(entries), records.NEIGHBOUR)
    if has_wishes:
        inner["first_neighbour"], inner["end_neighbour"] = counts.cumsum() - counts, counts.cumsum()
        number = np.zeros(instance.jobs, np.int64)
        number[np.r_[members, outside]] = np.arange(len(jobs))
        neighbours["job"] = number[others]
        prices = map(_whole_price, whole.prices.per_pair(instance, entries))
        neighbours["days_price"], neighbours["truck_price"], neighbours["clash_price"] = prices
    return jobs, neighbours


def _places(instance: Instance, members: Ints, complete: Bools, whole: WholePlan) -> Records:
    places, stream = np.zeros(len(members), records.PLACE), instance.stream[members]
    places["x"], places["y"] = instance.middles[members].T
    places["distance_price"] = distance_prices(instance)[stream]
    other_truck, keep = whole.prices.other_truck[stream], instance.keep_truck[members]
    keep_price = np.where(keep == NO_TRUCK, 0, instance.params.wishes.keep_truck)
    places["other_truck_price"] = _whole_price(other_truck)
    places["keep_truck"] = np.where(complete, keep, whole.assignment.trucks[members])
    places["keep_truck_price"] = _whole_price(
        np.where(complete, keep_price * instance.street_cost, other_truck)
    )
    return places


def _territories(circles: Floats, trucks: int) -> Records:
    areas = np.zeros((len(circles), max(trucks, circles.shape[1])), records.PLACE)
    areas["radius"] = np.inf
    for column, name in enumerate(("x", "y", "radius")):
        areas[name][:, : circles.shape[1]] = circles[..., column]
    return areas


def _patterns(instance: Instance, jobs: Records, members: Ints, free: Bools) -> tuple[Ints, Ints]:
    """Give the jobs whose days may change their rows of patterns, and return those rows."""
    choices = instance.patterns.choice[members]
    days, gaps = [0], [np.zeros(instance.days, np.int64)]
    for choice in np.unique(choices[free]).tolist():
        patterns, alike = instance.streets.patterns[choice], free & (choices == choice)
        jobs["first_pattern"][alike] = len(days)
        jobs["end_pattern"][alike] = len(days) + len(patterns)
        own_gaps = instance.patterns.gaps(np.array(patterns))
        days += [*patterns, int(np.bitwise_or.reduce(patterns))]
        gaps += [*own_gaps, own_gaps.max(axis=0)]
    return np.array(days, np.int64), np.array(gaps)


def _near(instance: Instance, members: Ints) -> NDArray[np.int32]:
    number = np.full(instance.jobs, -1, np.int32)
    number[members] = np.arange(len(members))
    near = number[instance.near[members]]
    near = np.take_along_axis(near, np.argsort(near < 0, axis=1, kind="stable"), axis=1)
    return np.ascontiguousarray(np.where(near < 0, near[:, :1], near))


def _vehicles(instance: Instance, own: list[Route], idle: list[int], busiest_day: int) -> Records:
    used, locked = {(route.truck, route.day): route for route in own}, instance.problem.fleet.locked
    trucks = sorted({truck for truck, _ in used} | set(idle))
    slots = [(t, day) for t in trucks for day in range(instance.days) if (t, day) not in locked]
    vehicles = np.zeros(len(slots), records.VEHICLE)
    vehicles["truck"], vehicles["day"] = np.array(slots).T
    vehicles["kind"] = instance.types_of(vehicles["truck"])
    for name in (
        *("profile", "single_trip", "shift", "paid_time", "time_cost", "range"),
        *("returns_by", "break_time", "start_load", "start_stream"),
    ):
        vehicles[name] = np.array([getattr(kind, name) for kind in instance.types])[
            vehicles["kind"]
        ]
    leaves = np.array([kind.leaves for kind in instance.types])[vehicles["kind"]]
    vehicles["first_leave"], vehicles["last_leave"] = leaves.T
    for vehicle, slot in zip(vehicles, slots, strict=True):
        if slot in used and instance.must_work(slot[0]):
            # With paid hours a truck may stay at home on some days, but not on all.
            vehicle["required"] = not vehicle["paid_time"] or slot[1] == busiest_day
        if vehicle["range"] < NEVER:
            vehicle["length_per_cost"] = _length_per_cost(instance, used.get(slot, own[0]))
    return vehicles


def _length_per_cost(instance: Instance, route: Route) -> float:
    """The distance of a route's legs over their cost, with a margin for what the search changes."""
    served = instance.streets.length[instance.edge[instance.problem.pass_job[route.served]]].sum()
    ratio = (length(instance, route) - served + 1) / ((route.legs >> TIME_BITS).sum() + 1)
    return float(ratio * instance.params.penalties.range_margin)


def _steps(instance: Instance, own: list[Route], vehicles: Records, visit: Ints) -> Ints:
    """The routes as `load_routes` takes them. `visit` numbers their visits in the order driven."""
    number = {slot: n for n, slot in enumerate(vehicles[["truck", "day"]].tolist())}
    route = np.concatenate([np.full(len(r.passes), number[r.truck, r.day]) for r in own])
    passes = np.concatenate([r.passes for r in own])
    states = np.concatenate([r.states for r in own])
    stop = passes == NO_PASS
    node = len(visit) + len(vehicles) + stop.cumsum() - 1
    node[~stop] = visit
    way = states != instance.states[vehicles["kind"][route], passes, 0]
    return np.column_stack([route, node, np.where(stop, states, way)]).astype(np.int64)


def _surroundings(instance: Instance, own: list[Route], times: Ints, share: float) -> Surroundings:
    def by_type(per_truck: NDArray[np.generic]) -> Floats:
        types = len(instance.types)
        return np.array([per_truck[kind::types].sum(axis=0) for kind in range(types)], float)

    locked = np.zeros(times.shape)
    for slot, time in instance.problem.fleet.locked.items():
        locked[slot] = time
    own_times = np.bincount([r.day for r in own], [r.time for r in own], instance.days)
    return Surroundings(
        time_cost=instance.time_cost,
        length_cost=instance.street_cost / max(1.0, instance.streets.length[instance.edge].mean()),
        trip_price=float(trip_figures(instance)[2].max() / instance.tips.capacity.max()),
        fair_time=instance.wishes.fair_time,
        balance=instance.wishes.balance,
        share=share,
        day_offset=times.sum(axis=0) - own_times / share,
        locked_time=by_type(locked),
        locked_routes=by_type(locked > 0),
        mean_route=None if share == 1 else by_type(times) / np.maximum(1, by_type(times > 0)),
    )
