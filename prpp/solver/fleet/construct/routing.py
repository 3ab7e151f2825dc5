"""From an assignment to routes, and from routes that overrun to a valid plan."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import chain, count

import numpy as np
from scipy.optimize import linear_sum_assignment

from prpp.model.arrays import Floats, Ints
from prpp.solver.fleet.construct.chain import order_by_nearest
from prpp.solver.fleet.construct.split import split
from prpp.solver.fleet.geometry import curve_position, divide, like_nearest
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Assignment, Route, trucks_of, within_limits
from prpp.solver.problem import NO_TRUCK

Ordering = Callable[[Instance, Ints], tuple[Ints, Ints]]
ROOMY = 0.85  # a route under this share of the shift takes over what others cannot hold
MOST_HELPERS = 3  # such routes on a day, and pieces for each, as joining far ones is slow
LIGHT_DAY_FILL = 0.85  # of the longest routes is what the fewer trucks of a light day should get


def routes_for(
    instance: Instance,
    assignment: Assignment,
    trucks: list[int],
    effort: Floats,
    order: Ordering = order_by_nearest,
) -> list[Route]:
    """A route for each truck's day. They keep to the payload, but may overrun the shift."""
    due = instance.bits(assignment.days & ~instance.done)
    day_efforts, slots = due.T @ effort, []
    longest = min(day_efforts.max() / len(trucks), instance.problem.shift)
    for day in np.flatnonzero(day_efforts).tolist():
        jobs, working = np.flatnonzero(due[:, day]), open_trucks(instance, trucks, day)
        own = assignment.trucks[jobs]
        light = day_efforts[day] / len(working) < instance.params.fleet_size.light_day * longest
        if light and not instance.problem.fleet.use_all:
            working.sort(key=lambda truck: -effort[jobs][own == truck].sum())
            del working[math.ceil(day_efforts[day] / longest / LIGHT_DAY_FILL) :]
        own = shared_out(instance, day, jobs, own, working, effort, all_work=True)
        slots += [(day, truck, jobs[own == truck]) for truck in np.unique(own).tolist()]

    def route(slot: tuple[int, int, Ints]) -> Route:
        day, truck, jobs = slot
        passes, states = order(instance, passes_of(instance, jobs))
        return split(instance, day, passes, states, assignment.days, 0)[0]._replace(truck=truck)

    return instance.in_threads(route, slots)


def passes_of(instance: Instance, jobs: Ints) -> Ints:
    """All passes of some jobs."""
    counts = instance.passes[jobs]
    return np.repeat(instance.first_pass[jobs] - counts.cumsum() + counts, counts) + np.arange(
        counts.sum()
    )


def open_trucks(instance: Instance, trucks: list[int], day: int) -> list[int]:
    """Those of some trucks that are not locked on a day, or else one further truck."""
    locked = instance.problem.fleet.locked
    return [t for t in trucks if (t, day) not in locked] or [next(other_trucks(instance, trucks))]


def other_trucks(instance: Instance, trucks: list[int]) -> Iterator[int]:
    """The numbers that further trucks get."""
    taken = instance.problem.fleet.retired | set(trucks)
    return (number for number in count() if number not in taken)


def shared_out(
    instance: Instance,
    day: int,
    jobs: Ints,
    own: Ints,
    working: list[int],
    effort: Floats,
    *,
    all_work: bool,
) -> Ints:
    """The truck for each of a day's jobs: the given one, or its `own` if that truck is working.

    Other jobs follow the nearest. If that leaves a truck idle, `all_work` divides the day anew.
    """
    given, points = instance.given[jobs, day], instance.middles[jobs]
    own = np.where(given != NO_TRUCK, given, own)
    placed = np.isin(own, working) | (given != NO_TRUCK)
    own = like_nearest(points, own, placed)
    if not placed.any() or (all_work and not np.isin(working, own).all()):
        part = divide(points, effort[jobs], np.ones(len(working)))
        if len(np.unique(part)) < min(len(working), len(jobs)):  # a few jobs of unequal effort
            part = divide(points, np.ones(len(jobs)), np.ones(len(working)))
        overlap = [np.bincount(part, own == truck, len(working)) for truck in working]
        own = np.array(working)[linear_sum_assignment(np.transpose(overlap), maximize=True)[1]][
            part
        ]
    return np.where(given != NO_TRUCK, given, own)


def made_valid(instance: Instance, plan: list[Route]) -> list[Route]:
    """Cut routes back to their limits. What falls off goes to routes with room, or new trucks."""
    job_days, shift = Assignment.of(instance, plan).days, instance.problem.shift
    valid: list[Route] = []
    loose: dict[int, list[Route]] = defaultdict(list)
    for route in plan:
        if within_limits(instance, route, job_days):
            valid.append(route)
            continue
        passes, states = route.served, route.served_states
        most, *rest = split(instance, route.day, passes, states, job_days, shift)
        given = instance.given[instance.problem.pass_job[passes], route.day] != NO_TRUCK
        if given[len(most.served) :].any():  # given visits go first, so that others fall off
            order = np.argsort(~given, kind="stable")
            most, *rest = split(instance, route.day, passes[order], states[order], job_days, shift)
        valid.append(most._replace(truck=route.truck))
        loose[route.day] += rest
    trucks = trucks_of(instance, plan)
    for day, pieces in loose.items():
        on_day = [n for n, route in enumerate(valid) if route.day == day]
        for n in sorted(on_day, key=lambda n: valid[n].time)[:MOST_HELPERS]:
            if pieces and valid[n].time < ROOMY * shift:
                here = _middle(instance, valid[n])
                pieces.sort(key=lambda piece: np.hypot(*(_middle(instance, piece) - here)))
                fuller, *rest = _rejoined(instance, [valid[n], *pieces[:MOST_HELPERS]], job_days)
                if len(fuller.served) > len(valid[n].served):
                    valid[n], pieces[:MOST_HELPERS] = fuller._replace(truck=valid[n].truck), rest
        if pieces:  # close pieces follow each other
            place = curve_position(np.array([_middle(instance, piece) for piece in pieces]))
            pieces[:] = [pieces[n] for n in np.argsort(place, kind="stable")]
        busy, locked = {valid[n].truck for n in on_day}, instance.problem.fleet.locked
        idle = [truck for truck in trucks if truck not in busy and (truck, day) not in locked]
        free = chain(idle, other_trucks(instance, trucks))
        valid += [r._replace(truck=next(free)) for r in _rejoined(instance, pieces, job_days)]
    return valid


def _middle(instance: Instance, route: Route) -> Floats:
    return instance.middles[instance.problem.pass_job[route.served]].mean(axis=0)


def _rejoined(instance: Instance, pieces: list[Route], job_days: Ints) -> list[Route]:
    """The visits of some routes of one day, one after another, cut into shifts."""
    if not pieces:
        return []
    passes = np.concatenate([piece.served for piece in pieces])
    states = np.concatenate([piece.served_states for piece in pieces])
    return split(instance, pieces[0].day, passes, states, job_days, instance.problem.shift)
