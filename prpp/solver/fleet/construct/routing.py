"""From an assignment to routes, and from routes that overrun to a valid plan."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain, count

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.solver.fleet.construct.chain import order_by_nearest
from prpp.solver.fleet.construct.estimates import least_effort
from prpp.solver.fleet.construct.split import Split
from prpp.solver.fleet.geometry import curve_position, divide, like_nearest
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import (
    NO_PASS,
    Assignment,
    Route,
    overload,
    overrun,
    trip_loads,
    trucks_of,
    within_limits,
)
from prpp.solver.fleet_problem import NO_TRUCK

# Puts some passes of one stream in order for a vehicle type, and gives their states.
Ordering = Callable[[Instance, int, Ints], tuple[Ints, Ints]]
Piece = tuple[Ints, Ints]  # consecutive visits: their passes and their states

ROOMY = 0.85  # a route under this share of the shift takes over what others cannot hold
MOST_HELPERS = 3  # such routes on a day, and pieces for each, as joining far ones is slow
LIGHT_DAY = 0.5  # a day with routes under this share of the longest gets fewer trucks
LIGHT_DAY_FILL = 0.85  # of the longest routes is what those should get


def routes_for(
    instance: Instance,
    assignment: Assignment,
    trucks: list[int],
    effort: Floats,
    order: Ordering = order_by_nearest,
) -> list[Route]:
    """A route for each truck's day. They may overrun their shifts and miss their windows."""
    due, own = instance.bits(assignment.days & ~instance.done), least_effort(instance, effort)
    day_efforts, slots = due.T @ own, []
    longest = min(day_efforts.max() / len(trucks), instance.shifts.max())
    for day in np.flatnonzero(day_efforts).tolist():
        jobs, working = np.flatnonzero(due[:, day]), open_trucks(instance, trucks, day)
        owners = assignment.trucks[jobs]
        if day_efforts[day] < LIGHT_DAY * longest * len(working) and not instance.has_clock:
            working.sort(key=lambda truck: -own[jobs][owners == truck].sum())
            needed = math.ceil(day_efforts[day] / longest / LIGHT_DAY_FILL)
            working = [t for n, t in enumerate(working) if n < needed or instance.must_work(t)]
        owners = shared_out(instance, day, jobs, owners, working, trucks, own)
        slots += [(truck, day, jobs[owners == truck]) for truck in np.unique(owners).tolist()]

    def route(slot: tuple[int, int, Ints]) -> Route:
        truck, day, jobs = slot
        visits = in_order(instance, truck, day, instance.passes_of(jobs), order)
        return Split(instance, (truck, day), *visits, assignment.days, True).route()

    plan = instance.in_threads(route, slots)
    return (
        _one_trip_each(instance, plan, assignment.days) if instance.types[0].single_trip else plan
    )


def in_order(
    instance: Instance, truck: int, day: int, passes: Ints, order: Ordering = order_by_nearest
) -> Piece:
    """Some passes in an order for one route: by stream, and by the middles of their windows."""
    kind, jobs = instance.type_of(truck), instance.problem.pass_job[passes]
    vehicle = instance.types[kind]
    opens, closes = instance.windows[
        instance.window_rows[instance.problem.job_windows[jobs], day, 0]
    ].T
    middles = np.maximum(opens, vehicle.leaves.opens)
    middles += np.minimum(closes, vehicle.leaves.closes + vehicle.shift)
    stream = instance.stream[jobs]
    usual = np.bincount(stream, middles) // np.maximum(np.bincount(stream), 1)
    on_board_last = (stream != vehicle.start_stream) & (vehicle.start_load > 0)
    keys = np.column_stack([on_board_last, usual[stream], stream, middles])
    group = np.unique(keys, axis=0, return_inverse=True)[1]
    return _joined([order(instance, kind, passes[group == n]) for n in range(group.max() + 1)])


def _one_trip_each(instance: Instance, plan: list[Route], job_days: Ints) -> list[Route]:
    """Give each trip a truck of its own, as far as there are trucks."""
    if instance.problem.fleet.most is not None and len(trucks_of(instance, plan)) > 1:
        return [
            Split(instance, (r.truck, r.day), r.served, r.served_states, job_days).route()
            for r in plan
        ]
    routes: list[Route] = []
    free = {day: other_trucks(instance, 0, []) for day in range(instance.days)}
    for route in plan:
        ends = np.flatnonzero(route.passes == NO_PASS)
        for first, end in zip(np.r_[0, ends[:-1] + 1], ends, strict=True):
            visits = route.passes[first:end], route.states[first:end]
            routes.append(
                Split(instance, (next(free[route.day]), route.day), *visits, job_days).route()
            )
    return routes


def open_trucks(instance: Instance, trucks: list[int], day: int) -> list[int]:
    """Those of some trucks that are not locked on a day."""
    return [truck for truck in trucks if (truck, day) not in instance.problem.fleet.locked]


def other_trucks(instance: Instance, kind: int, trucks: list[int]) -> Iterator[int]:
    """The numbers that further trucks of a type get."""
    return (number for number in count(kind, len(instance.types)) if number not in trucks)


def shared_out(
    instance: Instance,
    day: int,
    jobs: Ints,
    owners: Ints,
    working: list[int],
    trucks: list[int],
    effort: Floats,
) -> Ints:
    """The truck for each of a day's jobs: the given one, or its owner if that is working.

    Other jobs follow the nearest of their stream. A working truck that is left idle gets half of
    the fullest route of its type, or of any type if it must work.
    """
    given, points, able = instance.given[jobs, day], instance.middles[jobs], instance.able[:, jobs]
    owners = np.where(given != NO_TRUCK, given, owners)
    placed = np.isin(owners, working) & able[instance.types_of(owners), np.arange(len(jobs))]
    placed |= given != NO_TRUCK
    facts = np.column_stack([instance.stream[jobs], able.T])
    for fact in np.unique(facts[~placed], axis=0):
        new, can = ~placed & (facts == fact).all(axis=1), fact[1:] == 1
        guides = placed & can[instance.types_of(owners)]
        if (guides & (facts[:, 0] == fact[0])).any():
            guides &= facts[:, 0] == fact[0]
        if guides.any():
            owners[new] = like_nearest(points, owners, guides)[new]
        else:
            crew = [truck for truck in working if can[instance.type_of(truck)]]
            crew = crew or [
                t for t in open_trucks(instance, trucks, day) if can[instance.type_of(t)]
            ]
            crew = crew or [next(other_trucks(instance, int(can.argmax()), trucks))]
            owners[new] = np.array(crew)[divide(points[new], effort[jobs[new]], np.ones(len(crew)))]
        placed |= new
    for truck in sorted(set(working) - set(owners.tolist())):
        kind = instance.type_of(truck)
        free = (given == NO_TRUCK) & able[kind]
        if not instance.must_work(truck):
            free &= (instance.types_of(owners) == kind) & (not instance.types[kind].paid_time)
        free &= np.bincount(owners)[owners] > 1
        if free.any():
            fullest = np.flatnonzero(
                free & (owners == np.bincount(owners, effort[jobs] * free).argmax())
            )
            half = divide(points[fullest], np.ones(len(fullest)), np.ones(2)) == 1
            owners[fullest[half]] = truck
    return owners


def made_valid(instance: Instance, plan: list[Route]) -> list[Route]:
    """Cut routes back to their limits. What falls off goes to routes with room, or further trucks.

    Given visits never fall off, and neither does anything where the trucks are fixed. A route then
    only gets the stops at tips that it needs.
    """
    job_days, trucks = Assignment.of(instance, plan).days, trucks_of(instance, plan)
    valid: list[Route] = []
    loose: dict[tuple[int, int], list[Piece]] = defaultdict(list)
    for route in plan:
        if overload(instance, route, job_days):
            slot = route.truck, route.day
            route = Split(instance, slot, route.served, route.served_states, job_days).route()
        broken = overrun(instance, route) or overload(instance, route, job_days)
        if broken and instance.problem.fleet.exactly is None:
            route, rest = _cut_back(instance, route, job_days)
            if len(rest[0]):
                loose[route.day, instance.type_of(route.truck)].append(rest)
        valid.append(route)

    for (day, kind), pieces in loose.items():
        alike = [
            n for n, r in enumerate(valid) if (r.day, instance.type_of(r.truck)) == (day, kind)
        ]
        for n in sorted(alike, key=lambda n: valid[n].time)[:MOST_HELPERS]:
            helper = valid[n]
            if (
                pieces
                and helper.time < ROOMY * instance.shifts[kind]
                and not instance.types[kind].single_trip
            ):
                here = _middle(instance, helper.served)
                pieces.sort(key=lambda piece: np.hypot(*(_middle(instance, piece[0]) - here)))
                visits = _joined([(helper.served, helper.served_states), *pieces[:MOST_HELPERS]])
                split = Split(instance, (helper.truck, day), *visits, job_days)
                if (fits := split.fitting()) > len(helper.served):
                    valid[n], rest = split.route(fits), (visits[0][fits:], visits[1][fits:])
                    pieces[:MOST_HELPERS] = [rest] if len(rest[0]) else []
        if pieces:  # close pieces follow each other
            place = curve_position(np.array([_middle(instance, passes) for passes, _ in pieces]))
            passes, states = _joined([pieces[n] for n in np.argsort(place, kind="stable")])
            order = np.argsort(instance.stream[instance.problem.pass_job[passes]], kind="stable")
            visits = passes[order], states[order]
            busy = {valid[n].truck for n in alike}
            idle = [t for t in open_trucks(instance, trucks, day) if instance.type_of(t) == kind]
            free = chain(sorted(set(idle) - busy), other_trucks(instance, kind, trucks))
            valid += _filled_in_turn(instance, day, free, visits, job_days)
    return valid


def without_needless_stops(instance: Instance, plan: list[Route]) -> list[Route]:
    """Drop the stops at tips that no load calls for, even where they make shifts look fairer."""
    job_days, tidied = Assignment.of(instance, plan).days, []
    for route in plan:
        loads, tips = trip_loads(instance, route, job_days), route.tips
        one_stream = np.diff(instance.tips.stream[tips]) == 0
        if (one_stream & (loads[:-1] + loads[1:] <= instance.tips.capacity[tips[1:]])).any():
            slot = route.truck, route.day
            other = Split(instance, slot, route.served, route.served_states, job_days).route()
            better = len(other.tips) < len(tips) and other.cost <= route.cost
            if better and within_limits(instance, other, job_days):
                route = other
        tidied.append(route)
    return tidied


def _cut_back(instance: Instance, route: Route, job_days: Ints) -> tuple[Route, Piece]:
    """As much of a route as fits, but at least its given visits or else one, and the rest."""
    slot, passes, states = (route.truck, route.day), route.served, route.served_states
    given = instance.given[instance.problem.pass_job[passes], route.day] != NO_TRUCK
    split = Split(instance, slot, passes, states, job_days)
    if given[(fits := split.fitting()) :].any():  # given visits go first, so that others fall off
        order = np.lexsort((instance.stream[instance.problem.pass_job[passes]], ~given))
        split = Split(instance, slot, passes[order], states[order], job_days)
        if (fits := split.fitting()) < given.sum():
            fits = int(given.sum())
    return _first_route(instance, slot, split, fits, job_days)


def _first_route(
    instance: Instance, slot: tuple[int, int], split: Split, fits: int, job_days: Ints
) -> tuple[Route, Piece]:
    """The route of a split's first visits, and the rest. If none fits, the first goes alone."""
    rest = split.passes[max(fits, 1) :], split.states[max(fits, 1) :]
    if fits:
        return split.route(fits), rest
    first = split.passes[:1]
    ways = instance.states[instance.type_of(slot[0]), first].T
    alone = (Split(instance, slot, first, state, job_days).route() for state in ways)
    return min(alone, key=lambda route: overrun(instance, route)), rest


def _filled_in_turn(
    instance: Instance, day: int, trucks: Iterator[int], visits: Piece, job_days: Ints
) -> Iterator[Route]:
    """Fill the routes of one truck after another with some visits."""
    while len(visits[0]):
        slot = next(trucks), day
        split = Split(instance, slot, *visits, job_days)
        route, visits = _first_route(instance, slot, split, split.fitting(), job_days)
        yield route


def _joined(pieces: list[Piece]) -> Piece:
    return np.concatenate([p for p, _ in pieces]), np.concatenate([s for _, s in pieces])


def _middle(instance: Instance, passes: Ints) -> Floats:
    return instance.middles[instance.problem.pass_job[passes]].mean(axis=0)
