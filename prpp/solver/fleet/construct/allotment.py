"""How many trucks of each type the work needs, and which type does what, by estimated efforts.

Jobs that are alike for this purpose form a *group*, and a small linear programme shares each group
among the types. It only starts the search, which is free to give any job to any able truck.
"""

from typing import NamedTuple

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from prpp.model.arrays import Floats, Ints
from prpp.solver.fleet.construct.estimates import effort_cost, spans_of
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet_problem import NO_TRUCK

MOST_DAY_SETS = 20  # of those that jobs are confined to, the commonest are each given a limit
LEAST_TRUCK_COST = 1e-3  # of the whole plan's, so that no truck is taken for nothing
COMFORTABLE = 0.94  # a type is filled beyond this share of its shifts only if all are


class Allotment(NamedTuple):
    """Which type does what."""

    group: Ints  # per job
    share: Floats  # per group and vehicle type


class _Programme(NamedTuple):
    """Each row says that the shifts that some shares take fit into some days of a type's trucks."""

    group: Ints
    able: Floats  # per share: each group's for the first type, then for the second, and so on
    cost: Floats  # per share
    shifts: Floats  # per row and share
    days: Floats  # per row and type
    locked: Floats  # per row, the shifts that locked routes take


def settled_trucks(instance: Instance) -> list[int]:
    """The trucks that have a locked route or a given visit."""
    fleet = instance.problem.fleet
    return sorted({truck for truck, _ in fleet.locked} | set(fleet.given[:, 2].tolist()))


def trucks_for(instance: Instance, effort: Floats) -> Ints:
    """Per type, the trucks of the cheapest fleet that holds these efforts.

    It exceeds the planner's limits only where the work does not fit them.
    """
    programme, fleet, types = _programme(instance, effort), instance.problem.fleet, instance.types
    fixed = np.array([kind.fixed_cost for kind in types], float)
    scale = programme.cost.sum() + fixed.sum() + 1
    settled = np.bincount(instance.types_of(settled_trucks(instance)), minlength=len(types))

    # After the shares come each type's trucks, and then the excess over each of the limits.
    limits = np.vstack([np.eye(len(types)), np.ones(len(types))])
    rows = np.block(
        [
            [-instance.params.fleet_size.fullest * programme.days, _zeros(programme.days, limits)],
            [limits, -np.eye(len(limits))],
            [-limits, _zeros(limits, limits)],
        ]
    )
    least = np.r_[np.maximum(settled, [kind.least for kind in types]), fleet.least]
    costs = np.r_[fixed + LEAST_TRUCK_COST * scale, np.full(len(limits), 100 * scale)] / scale
    found = _solve(
        programme,
        scale,
        rows,
        np.r_[-programme.locked, instance.most_trucks, -least],
        costs,
        whole=True,
    )
    return np.rint(found[len(programme.cost) :][: len(types)]).astype(np.int64)


def allotment(instance: Instance, trucks: list[int], effort: Floats) -> Allotment:
    """The cheapest sharing of the work among some trucks' types, or else the least overfull."""
    programme = _programme(instance, effort)
    counts = np.bincount(instance.types_of(trucks), minlength=len(instance.types))
    groups = programme.group.max() + 1
    if len(counts) == 1:
        return Allotment(programme.group, np.ones((groups, 1)))
    # After the shares comes one variable: by how much the fullest type is filled beyond comfort.
    room = programme.days @ counts
    programme = programme._replace(able=programme.able * np.repeat(counts > 0, groups))
    limit = COMFORTABLE * room - programme.locked
    found = _solve(programme, programme.cost.sum() + 1, -room[:, None], limit, np.array([100.0]))
    return Allotment(programme.group, found[:-1].reshape(-1, groups).T)


def _zeros(rows: Floats, columns: Floats) -> Floats:
    return np.zeros((len(rows), len(columns)))


def _solve(
    programme: _Programme,
    scale: float,
    rows: Floats,
    limit: Floats,
    cost: Floats,
    whole: bool = False,
) -> Floats:
    """Solve a programme with further variables, which have these columns and costs."""
    shares, groups = len(programme.cost), programme.group.max() + 1
    of_shares = np.zeros((len(rows), shares))
    of_shares[: len(programme.shifts)] = programme.shifts
    all_done = np.hstack([*[np.eye(groups)] * (shares // groups), np.zeros((groups, len(cost)))])
    result = milp(
        np.r_[programme.cost / scale, cost],
        integrality=np.repeat([False, whole], [shares, len(cost)]),
        bounds=Bounds(0, np.r_[programme.able, np.full(len(cost), np.inf)]),
        constraints=[
            LinearConstraint(np.hstack([of_shares, rows]), -np.inf, limit),
            LinearConstraint(all_done, 1, 1),
        ],
        options={"mip_rel_gap": 1e-7},
    )
    return result.x


def _programme(instance: Instance, effort: Floats) -> _Programme:
    types, spans, given = len(instance.types), spans_of(instance), instance.given.max(axis=1)
    able = np.where(
        given == NO_TRUCK, instance.able, np.arange(types)[:, None] == instance.types_of(given)
    )
    due = instance.visits - np.bitwise_count(instance.done)
    cost = effort_cost(instance, effort) * due
    cheapest = np.where(able, cost, np.inf).argmin(axis=0)
    facts = np.column_stack([instance.stream, able.T, cheapest, spans.holds])
    _, first, group = np.unique(facts, axis=0, return_index=True, return_inverse=True)
    # Without a shift, one truck can do all.
    shift = np.minimum(instance.shifts, 2 * effort.sum(axis=1))
    limits = [(np.ones(instance.jobs, bool), shift), *zip(spans.holds.T, spans.time.T, strict=True)]
    shifts, days, locked = [], [], []
    for day_set, visits in _confined_visits(instance):
        for kind in range(types):
            for jobs, time in limits:
                row = np.zeros((types, len(first)))
                row[kind] = np.bincount(group, jobs * visits * effort[kind] / time[kind])
                shifts.append(row.ravel())
                days.append(np.eye(types)[kind] * day_set.bit_count())
                slots = instance.problem.fleet.locked
                own = sum(day_set >> day & 1 for t, day in slots if instance.type_of(t) == kind)
                locked.append(own * instance.params.fleet_size.fullest)
    return _Programme(
        group=group,
        able=able[:, first].ravel().astype(float),
        cost=np.concatenate(
            [np.bincount(group, own * can) for own, can in zip(cost, able, strict=True)]
        ),
        shifts=np.array(shifts),
        days=np.array(days),
        locked=np.array(locked, float),
    )


def _confined_visits(instance: Instance) -> list[tuple[int, Ints]]:
    """Sets of days, each with the fewest visits that every job must have within it."""
    patterns, choices = instance.patterns, instance.patterns.table[instance.patterns.choice]
    if instance.wishes.most_changed_homes is None or not instance.changeable_homes:
        choices = np.where(instance.keep_days[:, None] != 0, instance.keep_days[:, None], choices)
    choices = choices & ~instance.done[:, None]
    masks, counts = np.unique(patterns.open, return_counts=True)
    day_sets = {*(1 << day for day in range(instance.days)), int(np.bitwise_or.reduce(masks))}
    day_sets.update(masks[np.argsort(-counts, kind="stable")[:MOST_DAY_SETS]].tolist())
    return [(days, np.bitwise_count(choices & days).min(axis=1)) for days in sorted(day_sets)]
