"""The first choice of trucks and days: a territory for each truck, and in it a zone for each day.

`effort` is each job's estimated time on one of its days, with its share of the driving.
"""

import numpy as np
from scipy.optimize import linear_sum_assignment

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.fleet.geometry import divide, like_nearest
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Assignment
from prpp.solver.problem import NO_TRUCK

RESIZING_DAMPING = 0.7
EVEN_ENOUGH = 0.02  # the standard deviation of the days, as a share of their mean
GIVEN_WEIGHT = 100  # a given visit counts as so many jobs when areas are matched to trucks


def first_assignment(instance: Instance, trucks: list[int], effort: Floats) -> Assignment:
    """Compact areas of equal effort."""
    held, weekly = held_days(instance, instance.keep_days), effort * instance.visits
    fixed = (held != 0) & (instance.visits < instance.days)
    if weekly[fixed].sum() > instance.params.zoning.fixed_share * weekly.sum():
        days = completed_days(instance, held, effort)
        area = _areas_by_day(instance, days, len(trucks), effort)
        return Assignment(days, _matched(instance, area, trucks))
    area, days = divide(instance.middles, weekly, np.ones(len(trucks))), held.copy()
    owners, locked = _matched(instance, area, trucks), instance.problem.fleet.locked
    for truck in trucks:
        working = np.array([(truck, day) not in locked for day in range(instance.days)])
        _cut_zones(instance, np.flatnonzero(owners == truck), days, effort, working)
    return Assignment(days, owners)


def held_days(instance: Instance, days: Ints) -> Ints:
    """These days for the jobs that have a choice, and its only days for every other job."""
    first = np.array([patterns[0] for patterns in instance.patterns])[instance.choice]
    if not instance.problem.shift and instance.wishes.balance >= 1:
        # Nothing asks for even days, and jobs that share a day share their driving.
        return np.where(days != 0, days, first)
    return np.where(instance.flexible, days, first)


def completed_days(instance: Instance, held: Ints, effort: Floats) -> Ints:
    """Days for the jobs that hold none: a few follow the nearest others, and many get zones."""
    days, free = held.copy(), np.flatnonzero(held == 0)
    guides = (held != 0) & (instance.visits < instance.days)
    if len(free) > guides.sum():
        _cut_zones(instance, np.arange(instance.jobs), days, effort, np.ones(instance.days, bool))
    elif len(free):
        zone = instance.bits(like_nearest(instance.middles, held, guides)[free]).argmax(axis=1)
        days[free] = _patterns(instance, free, zone, effort, instance.bits(held).T @ effort)
    return days


def _cut_zones(
    instance: Instance, members: Ints, days: Ints, effort: Floats, working: Bools
) -> None:
    """Give the members without days a zone's day. The zones are resized until the days are even."""
    free, count = members[days[members] == 0], instance.days
    if not len(free):
        return
    fixed, weight = instance.bits(days[members]).T @ effort[members], effort[free]
    usable = instance.open_days(free)
    usable &= working if (usable & working).any() else True
    # Days half a period apart lie side by side, as a job with two visits has both.
    order = np.argsort(np.arange(count) % -(-count // 2), kind="stable")
    order = order[usable[order]]
    shares, least = np.full(len(order), 1 / len(order)), np.inf
    for _ in range(instance.params.zoning.resizings):
        zone = order[divide(instance.middles[free], weight, shares)]
        chosen = _patterns(instance, free, zone, effort, fixed)
        times = (fixed + instance.bits(chosen).T @ weight)[order]
        if times.std() < least:
            least, days[free] = times.std(), chosen
        if least < EVEN_ENOUGH * times.mean():
            break
        shares = np.maximum(1e-6, shares + RESIZING_DAMPING * (times.mean() - times) / weight.sum())


def _patterns(instance: Instance, jobs: Ints, zone: Ints, effort: Floats, fixed: Floats) -> Ints:
    """For each kind of job in each zone, the lightest pattern; with the zone's day if any."""
    groups, group = np.unique(instance.choice[jobs] * instance.days + zone, return_inverse=True)
    options = []
    for choice, day in (divmod(key, instance.days) for key in groups.tolist()):
        patterns = instance.patterns[choice]
        options.append(np.array([days for days in patterns if days >> day & 1] or patterns))
    times, amount = fixed.astype(float), np.bincount(group, effort[jobs])
    chosen = np.zeros(len(groups), np.int64)
    for i in sorted(range(len(groups)), key=lambda i: len(options[i])):
        bits = instance.bits(options[i])
        lightest = (bits @ times).argmin()
        chosen[i] = options[i][lightest]
        times += amount[i] * bits[lightest]
    return chosen[group]


def _areas_by_day(instance: Instance, days: Ints, count: int, effort: Floats) -> Ints:
    """Where the days are settled, no territory can hold a fair share of each. So divide each day.

    A job keeps the area of its first day, and the day's other jobs fill the room that is left.
    """
    area, points = np.full(instance.jobs, -1), instance.middles
    territory = divide(points, effort * instance.visits, np.ones(count))
    homes = _centres(points, territory, count)
    for day in np.argsort(-(instance.bits(days).T @ effort), kind="stable").tolist():
        due = days >> day & 1 == 1
        placed, new = due & (area >= 0), due & (area < 0)
        if not new.any():
            continue
        taken = np.bincount(area[placed], effort[placed], count)
        room = np.maximum(effort[due].sum() / count - taken, 1e-9)
        parts = _centres(points[new], divide(points[new], effort[new], np.ones(count)), count)
        owner = linear_sum_assignment(((parts[:, None] - homes) ** 2).sum(axis=2))[1]
        area[new] = owner[divide(points[new], effort[new], room[owner])]
    return area


def _centres(points: Floats, part: Ints, count: int) -> Floats:
    return np.array([points[(part == n) | (n not in part)].mean(axis=0) for n in range(count)])


def _matched(instance: Instance, area: Ints, trucks: list[int]) -> Ints:
    """Give each area the truck that had most of it in the earlier plan, or was given work there."""
    overlap = np.eye(len(trucks)) / 2
    for column, truck in enumerate(trucks):
        claim = (instance.start_truck == truck) + GIVEN_WEIGHT * (instance.given == truck).sum(
            axis=1
        )
        overlap[:, column] += np.bincount(area, claim, len(trucks))
    matched = np.array(trucks)[linear_sum_assignment(overlap, maximize=True)[1]][area]
    given = instance.given.max(axis=1)
    return np.where(given != NO_TRUCK, given, matched)
