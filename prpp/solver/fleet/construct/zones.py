"""The first choice of days and trucks: the town is cut into territories, and each into days' zones.

Where all trucks can do all the work alike, each gets one of those territories. Otherwise the
territories only settle the days, and each day is then divided among the trucks by itself.
"""

import math
from functools import lru_cache

import numpy as np
from scipy.optimize import linear_sum_assignment

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.fleet.construct.allotment import allotment
from prpp.solver.fleet.construct.estimates import least_effort, spans_of
from prpp.solver.fleet.geometry import divide, like_nearest
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.patterns import NO_PICK
from prpp.solver.fleet.routes import Assignment
from prpp.solver.fleet_problem import NEVER, NO_TRUCK

RESIZINGS, RESIZING_DAMPING = 6, 0.7  # a territory's zones are resized until its days are even
EVEN_ENOUGH = 0.02  # the standard deviation of the days, as a share of their mean
MOSTLY_FIXED = 0.3  # with this share of the work on fixed days, no territory has its share of each
GIVEN_WEIGHT = 100  # a given visit counts as so many jobs when areas are matched to trucks
SLIVER = 0.06  # of a route; a truck is not given a second stream for less
FULL_DAY = 0.92  # of a shift is what a day is filled to, where short days are paid in full


def first_assignment(instance: Instance, trucks: list[int], effort: Floats) -> Assignment:
    """Compact areas of equal effort."""
    picks, own = held_picks(instance, instance.keep_days), least_effort(instance, effort)
    weekly, locked = own * instance.visits, instance.problem.fleet.locked
    fixed = (picks != NO_PICK) & (instance.visits < instance.days)
    alike = len(instance.types) == 1 == len(np.unique(_zone_groups(instance)))
    if not alike or instance.streams > 1 or weekly[fixed].sum() > MOSTLY_FIXED * weekly.sum():
        days = completed_days(instance, picks, own, len(trucks))
        return Assignment(days, _matched(instance, _by_day(instance, days, trucks, effort), trucks))
    area = divide(_road_middles(instance), weekly, np.ones(len(trucks)))
    owners = _matched(instance, np.array(trucks)[area], trucks)
    for number, truck in enumerate(trucks):
        working = np.array([(truck, day) not in locked for day in range(instance.days)])
        _cut_zones(instance, np.flatnonzero(owners == truck), picks, own, working, number)
    return Assignment(instance.patterns.days_of(picks), owners)


def held_picks(instance: Instance, days: Ints) -> Ints:
    """The picks that give jobs these days, or their only ones. Other jobs get NO_PICK."""
    picks = instance.patterns.picks(days)
    # If nothing asks for even days, all jobs take the same ones, since they then share driving.
    uneven = instance.wishes.balance >= 1 and (instance.shifts == NEVER).all()
    return np.where((picks == NO_PICK) & (uneven | ~instance.patterns.flexible), 0, picks)


def completed_days(instance: Instance, picks: Ints, effort: Floats, trucks: int) -> Ints:
    """Days for the jobs without a pick: a few follow the nearest others, and many get zones."""
    picks, patterns, group = picks.copy(), instance.patterns, _zone_groups(instance)
    free, guides = picks == NO_PICK, (picks != NO_PICK) & (instance.visits < instance.days)
    if free.sum() <= guides.sum():
        days, jobs = patterns.days_of(picks), np.flatnonzero(free)
        zone = instance.bits(like_nearest(instance.middles, days, guides)[jobs]).argmax(axis=1)
        picks[jobs] = _picks(instance, jobs, zone, effort, instance.bits(days).T @ effort, 0)
        return patterns.days_of(picks)
    weekly, every_day = effort * instance.visits, np.ones(instance.days, bool)
    for number in np.unique(group[free]):
        jobs = np.flatnonzero(group == number)
        # A zone is to hold about one route's work for each stream that is collected there.
        routes = trucks * weekly[jobs].sum() / weekly.sum()
        if (span := spans_of(instance).holds[jobs[0]]).any():
            longest = weekly.sum() / trucks / instance.days
            routes *= max(1, longest / spans_of(instance).time[0, span].min())
        days = patterns.days_of(np.maximum(picks, 0))[jobs]
        ties, tie = np.unique(patterns.tie[jobs], return_inverse=True)
        visited = np.zeros(len(ties), np.int64)
        np.bitwise_or.at(visited, tie, days)
        routes *= np.bitwise_count(visited).sum() / np.bitwise_count(days).sum()
        count = int(np.clip(round(routes), 1, trucks))
        tie_effort = np.bincount(tie, weekly[jobs]).astype(float)
        area = divide(_road_middles(instance)[ties], tie_effort, np.ones(count))[tie]
        for territory in range(count):
            _cut_zones(instance, jobs[area == territory], picks, effort, every_day, territory)
    return patterns.days_of(picks)


@lru_cache(maxsize=1)
def _road_middles(instance: Instance) -> Floats:
    """Each job's place. The blocks of a road that should stay whole share one."""
    wishes, middles = instance.wishes, instance.middles.copy()
    if (
        wishes.road is None
        or wishes.whole_roads is None
        or not any(s.split_road_price for s in wishes.streams)
    ):
        return middles
    jobs = np.flatnonzero(wishes.whole_roads[instance.edge])
    road = np.unique(wishes.road[instance.edge[jobs]], return_inverse=True)[1]
    for axis in range(2):
        middles[jobs, axis] = (np.bincount(road, middles[jobs, axis]) / np.bincount(road))[road]
    return middles


def _zone_groups(instance: Instance) -> Ints:
    """Jobs get zones apart if their ties' first jobs differ in stream or in their time of day."""
    facts = np.column_stack([instance.stream, spans_of(instance).holds])[instance.patterns.tie]
    return np.unique(facts, axis=0, return_inverse=True)[1]


def _cut_zones(
    instance: Instance, members: Ints, picks: Ints, effort: Floats, working: Bools, territory: int
) -> None:
    """Give the members without a pick a zone's day. Zones are resized until the days are even."""
    free, count, patterns = members[picks[members] == NO_PICK], instance.days, instance.patterns
    if not len(free):
        return
    fixed = instance.bits(patterns.days_of(picks)[members]).T @ effort[members]
    usable = patterns.open_days(free)
    if (usable & working).any():
        usable &= working
    usable = _paid_days(
        instance, usable, float(effort[members] @ instance.visits[members]), territory
    )
    # Days half a period apart lie side by side, as a job with two visits has both.
    order = np.argsort(np.arange(count) % -(-count // 2), kind="stable")
    order = order[usable[order]]
    ties, tie = np.unique(patterns.tie[free], return_inverse=True)
    weight, shares, least = (
        np.bincount(tie, effort[free]).astype(float),
        np.full(len(order), 1 / len(order)),
        np.inf,
    )
    for _ in range(RESIZINGS):
        zone = order[divide(_road_middles(instance)[ties], weight, shares)][tie]
        chosen = _picks(instance, free, zone, effort, fixed + NEVER * ~usable, territory)
        days = patterns.table[patterns.choice[free], chosen]
        times = (fixed + instance.bits(days).T @ effort[free])[order]
        if times.std() < least:
            least, picks[free] = times.std(), chosen
        if least < EVEN_ENOUGH * times.mean():
            break
        shares = np.maximum(1e-6, shares + RESIZING_DAMPING * (times.mean() - times) / times.sum())


def _paid_days(instance: Instance, usable: Bools, effort: float, territory: int) -> Bools:
    """As few of the usable days as hold a territory's effort, if all would leave paid time idle."""
    kind, days = instance.types[0], np.flatnonzero(usable)
    if effort / len(days) >= kind.paid_time:
        return usable
    count = min(len(days), math.ceil(effort / (FULL_DAY * kind.shift)))
    chosen = days[(np.arange(count) * len(days) // count + territory) % len(days)]
    return np.isin(np.arange(instance.days), chosen)


def _picks(
    instance: Instance, jobs: Ints, zone: Ints, effort: Floats, fixed: Floats, territory: int
) -> Ints:
    """For each kind of tie in each zone, the lightest pick, with the zone's day if possible.

    Picks that visit a street on the same days, such as either of two alternating streams first,
    take turns from one territory to the next. Each route then carries one of the streams.
    """
    patterns = instance.patterns
    if not len(jobs):
        return jobs
    ties, first, tie = np.unique(patterns.tie[jobs], return_index=True, return_inverse=True)
    member, choices = jobs - ties[tie], np.full((len(ties), (jobs - ties[tie]).max() + 1), -1)
    choices[tie, member] = patterns.choice[jobs]
    kinds, kind = np.unique(np.column_stack([zone[first], choices]), axis=0, return_inverse=True)
    amounts = np.zeros((len(kinds), choices.shape[1]))
    np.add.at(amounts, (kind[tie], member), effort[jobs])
    options = []
    for day, *own in kinds.tolist():
        table = patterns.table[[choice for choice in own if choice >= 0], : patterns.sizes[own[0]]]
        visited = np.bitwise_or.reduce(table)
        turns = [np.flatnonzero(visited == mask) for mask in dict.fromkeys(visited.tolist())]
        picks = np.array([alike[territory % len(alike)] for alike in turns])
        on_day = picks[visited[picks] >> day & 1 == 1]
        options.append((on_day if len(on_day) else picks, table))
    days = np.arange(instance.days)
    times, chosen = fixed.astype(float), np.zeros(len(kinds), np.int64)
    for i in sorted(range(len(kinds)), key=lambda i: len(options[i][0])):
        picks, table = options[i]
        added = np.einsum("j,jpd->pd", amounts[i, : len(table)], table[:, picks, None] >> days & 1)
        lightest = (added @ times).argmin()
        chosen[i], times = picks[lightest], times + added[lightest]
    return chosen[kind[tie]]


def _by_day(instance: Instance, days: Ints, trucks: list[int], effort: Floats) -> Ints:
    """Divide each day among the trucks. A job keeps the truck of its first day.

    The day's other jobs fill the room that is left, stream after stream, so that most trucks carry
    one stream. Each group of the allotment is spread over all the trucks that carry its stream.
    """
    (group, share), kinds = allotment(instance, trucks, effort), instance.types_of(trucks)
    points, own, owner = (
        instance.middles,
        least_effort(instance, effort),
        np.full(instance.jobs, -1),
    )
    stream, locked = np.zeros(len(share), np.int64), instance.problem.fleet.locked
    stream[group], days = instance.stream, days & ~instance.done
    territory = divide(points, own * instance.visits, np.ones(len(trucks)))
    homes = _centres(points, territory, len(trucks))
    for day in np.argsort(-(instance.bits(days).T @ own), kind="stable").tolist():
        due = days >> day & 1 == 1
        placed, new = np.flatnonzero(due & (owner >= 0)), due & (owner < 0)
        taken = np.bincount(owner[placed], effort[kinds[owner[placed]], placed], len(trucks))
        is_open = np.array([(truck, day) not in locked for truck in trucks])
        quota = np.zeros((len(share), len(trucks)))  # in shares of each group's new jobs
        for kind in np.unique(kinds):
            amounts = share[:, kind] * np.bincount(group, effort[kind] * new)
            crew = kinds == kind
            if (crew & is_open).any():
                crew &= is_open
            parts = _laid_in_a_row(
                np.bincount(stream, amounts).astype(float), taken[crew].astype(float)
            )
            quota[:, crew] = share[:, [kind]] * parts[stream]
        for number in np.unique(group[new]):
            jobs, crew = (
                np.flatnonzero(new & (group == number)),
                np.flatnonzero(quota[number] > 1e-6),
            )
            even = divide(points[jobs], own[jobs], np.ones(len(crew)))
            apart = _centres(points[jobs], even, len(crew))[:, None] - homes[crew]
            crew = crew[linear_sum_assignment((apart**2).sum(axis=2))[1]]
            owner[jobs] = crew[divide(points[jobs], own[jobs], quota[number, crew])]
        for truck in np.unique(owner[new]):
            homes[truck] = points[owner == truck].mean(axis=0)
    # A job whose visits all lie on locked routes needs no truck, but must name one that could.
    return np.array(trucks)[np.where(owner < 0, instance.able[kinds].argmax(axis=0), owner)]


def _laid_in_a_row(amounts: Floats, taken: Floats) -> Floats:
    """Per amount and truck, its share, if the amounts fill one truck after another to one level."""
    level = (amounts.sum() + taken.sum()) / len(taken)
    room = np.maximum(level - taken, 1e-9)
    truck_ends = np.r_[0, room.cumsum()] / room.sum()
    ends = np.r_[0, amounts.cumsum()] / max(amounts.sum(), 1e-9)
    parts = np.minimum(ends[1:, None], truck_ends[1:]) - np.maximum(
        ends[:-1, None], truck_ends[:-1]
    )
    largest = parts == parts.max(axis=1, keepdims=True)
    parts = np.where(largest | (parts * amounts.sum() > SLIVER * level), np.maximum(parts, 1e-9), 0)
    return parts / parts.sum(axis=1, keepdims=True)


def _centres(points: Floats, part: Ints, count: int) -> Floats:
    return np.array([points[(part == n) | (n not in part)].mean(axis=0) for n in range(count)])


def _matched(instance: Instance, owners: Ints, trucks: list[int]) -> Ints:
    """Swap alike trucks' areas, so that each has most of its earlier one and of its given work."""
    area, kinds = np.searchsorted(trucks, owners), instance.types_of(trucks)
    overlap = np.where(kinds[:, None] == kinds, np.eye(len(trucks)) / 2, -np.inf)
    for column, truck in enumerate(trucks):
        given = (instance.given == truck).sum(axis=1)
        claim = (instance.start_truck == truck) + GIVEN_WEIGHT * given
        overlap[:, column] += np.bincount(area, claim, len(trucks))
    matched = np.array(trucks)[linear_sum_assignment(overlap, maximize=True)[1]][area]
    given = instance.given.max(axis=1)
    return np.where(given != NO_TRUCK, given, matched)
