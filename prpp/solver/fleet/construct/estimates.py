"""What jobs will take before there are routes.

A job's *effort* is its time on one of its days, with its share of all the driving and unloading.
Tables of efforts have a row for each vehicle type.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.dijkstra import UNREACHED
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.legs import TIME_BITS, TIME_MASK
from prpp.solver.fleet.routes import Route
from prpp.solver.fleet_problem import NEVER

DRAFT_DRIVING = 1.5  # a draft drives and turns for about so many times a street's own driving time
MOST_SPANS = 8  # the busiest, which the estimates mind
MOST_WINDOWS = 12  # the commonest, from whose ends those are formed


class Spans(NamedTuple):
    """Parts of the day, each shorter than a shift, in which much of the work must be done."""

    holds: Bools  # per job and span, whether its windows lie within that
    time: Floats  # per vehicle type and span, the effort that one route can spend on such jobs


def via_tip(instance: Instance, kind: int, stream: Ints, source: Ints, target: Ints) -> Ints:
    """Rows of the cheapest legs to a tip, the legs from there on, and those tips."""
    roads, tips = instance.roads, instance.tips
    best = np.full((3, len(source)), UNREACHED)
    for tip in range(tips.first[kind, 0], tips.end[kind, -1]):
        vertex = roads.reach_tip[tip]
        there, onward = roads.to_site(source, vertex), roads.from_site(vertex - 1, target)
        better = (stream == tips.stream[tip]) & (there + onward < best[0] + best[1])
        best[0, better], best[1, better], best[2, better] = there[better], onward[better], tip
    return best


@lru_cache(maxsize=1)
def trip_figures(instance: Instance) -> Floats:
    """Per type and job, the time of a route for it alone, and a further trip's time and cost.

    Lastly, what it yields on a day, in payloads. All are 0 where the type cannot do the job.
    """
    roads, tips = instance.roads, instance.tips
    figures = np.zeros((4, len(instance.types), instance.jobs))
    waited = max(map(sum, instance.problem.gaps.values())) / instance.visits
    load = instance.per_job(instance.problem.pass_rate) * waited
    for kind, able in enumerate(instance.able):
        states, stream = instance.states[kind, instance.first_pass[able], 0], instance.stream[able]
        enter, leave = roads.enter[states], roads.leave[states]
        *legs, tip = via_tip(instance, kind, stream, leave, np.full(len(leave), roads.end[kind]))
        whole = roads.from_site(roads.start[kind], enter) + sum(legs)
        figures[0, kind, able] = (whole & TIME_MASK) + tips.time[tip]
        there, back, tip = via_tip(instance, kind, stream, leave, enter)
        figures[1, kind, able] = (there + back & TIME_MASK) + tips.time[tip]
        figures[2, kind, able] = (there + back >> TIME_BITS) + tips.cost[tip]
        figures[3, kind, able] = load[able] / tips.capacity[tip]
    return figures


def guessed_effort(instance: Instance) -> Floats:
    """The efforts, from the distances to the depots and tips."""
    profiles = instance.problem.profiles
    driving = np.array([profiles[t.profile].drive_time[instance.edge] for t in instance.types])
    whole_route, trip_time, _, payloads = trip_figures(instance)
    # Every route ends with a trip that is half empty on average.
    overhead = np.clip((whole_route - trip_time / 2) / instance.shifts[:, None], 0, 0.75)
    effort = instance.service + DRAFT_DRIVING * driving + 1 + payloads * trip_time
    return effort / (1 - overhead)


def measured_effort(instance: Instance, plan: list[Route]) -> Floats:
    """The guessed efforts, scaled so that they add up to each route's time without its waits."""
    effort, (total, visits) = guessed_effort(instance), np.zeros((2, instance.jobs))
    for route in plan:
        jobs = np.unique(instance.problem.pass_job[route.served])
        guessed = effort[instance.type_of(route.truck), jobs].sum()
        total[jobs] += max(route.time - route.wait, 1) / guessed
        visits[jobs] += 1
    return effort * np.where(visits > 0, total / np.maximum(visits, 1), 1)


def effort_cost(instance: Instance, effort: Floats) -> Floats:
    """What those efforts cost, if all but the service is driving."""
    costs = []
    for kind, own in enumerate(instance.types):
        profile = instance.problem.profiles[own.profile]
        per_time = profile.drive_cost.sum() / max(1, profile.drive_time.sum())
        driving = np.maximum(effort[kind] - instance.service[kind], 0)
        costs.append(instance.per_job(own.pass_cost) + per_time * driving)
    return np.array(costs)


def least_effort(instance: Instance, effort: Floats) -> Floats:
    """Per job, its effort for the quickest type that can do it."""
    return np.where(instance.able, effort, np.inf).min(axis=0)


def job_hours(instance: Instance) -> Ints:
    """Per job, when the first of its windows opens and the last closes, over its possible days."""
    first, end = np.moveaxis(instance.window_rows[instance.problem.job_windows], 2, 0)
    possible = instance.bits(instance.patterns.open) == 1
    opens = np.where(possible, instance.windows[first, 0], NEVER).min(axis=1)
    return np.column_stack([opens, np.where(possible, instance.windows[end - 1, 1], 0).max(axis=1)])


@lru_cache(maxsize=1)
def spans_of(instance: Instance) -> Spans:
    """The spans between an opening and a closing time that have the most work for their length."""
    hours, work = job_hours(instance), instance.service.max(axis=0) * instance.visits
    windows, which = np.unique(hours, axis=0, return_inverse=True)
    common = windows[np.argsort(-np.bincount(which, work))[:MOST_WINDOWS]].tolist()
    longest = min(int(instance.shifts.max()), NEVER // 2)
    spans = sorted({(a, b) for a, _ in common for _, b in common if 0 < b - a < longest})
    opens, closes = np.array(spans, np.int64).reshape(-1, 2).T
    holds = (hours[:, :1] >= opens) & (hours[:, 1:] <= closes)
    density = work @ holds / (closes - opens)
    busiest = np.argsort(-density, kind="stable")[: min(MOST_SPANS, np.count_nonzero(density))]
    # Efforts hold a share of the way out and home, which may lie outside a span.
    outside = trip_figures(instance)[0].sum(axis=1) / np.maximum(instance.able.sum(axis=1), 1)
    stretch = 1 / (1 - np.minimum(outside / instance.shifts, 0.5))
    return Spans(holds[:, busiest], np.outer(stretch, (closes - opens)[busiest]))
