"""Sharing the jobs among truck types, by an estimate of their hours and costs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.measures import middles
from prpp.model.money import WEEKS_A_YEAR
from prpp.planning import effort
from prpp.planning.survey import Survey

NO_TYPE = -1

# The figures of the estimate. They only have to rank the types, as each choice is then searched.
DEADHEAD_SHARE = 0.6  # driven without collecting, per metre collected
TURN_SECONDS = 15.0  # lost per pass
DETOUR = 1.3  # by road, per metre in a straight line
HAUL_SPEED_FACTOR = 1.4  # on the way to a depot or tip, over the speed on residential streets
USABLE_SHIFT = 0.92  # the share of a shift that routes fill
MOST_OVERHEAD = 0.8  # the share of a shift that the way out and home is taken to cost at most
SCATTER_PRICE = 0.05  # the extra cost of work that lies a town's width from a type's own streets
SQUARES = 24  # across the town; the jobs of a square go to one type


class Estimate(NamedTuple):
    """Per truck type and job, over the period."""

    hours: Floats
    cost: Floats


def allotments(found: Survey) -> Iterator[Ints]:
    """Ways to give each served job an entry of `found.reaches`, the likeliest first.

    After the cheapest mix by the estimate, each type in turn takes all that it is able to.
    """
    able, served = found.able, found.served
    if (able.sum(axis=0) <= 1).all():
        yield np.where(served, able.argmax(axis=0), NO_TYPE)
        return
    guess = estimate(found)
    mix = cheapest_mix(found, guess, np.ones(len(able)))
    yield mix
    cheapest = np.where(served, np.where(able, guess.cost, np.inf).argmin(axis=0), NO_TYPE)
    for kind in np.argsort((guess.cost * able).sum(axis=1) / (1 + able.sum(axis=1))).tolist():
        if hours_available(found)[kind] >= guess.hours[kind, able[kind]].sum():
            yield np.where(able[kind], kind, cheapest)


def estimate(found: Survey) -> Estimate:
    """What each job would take on each truck type."""
    blank, work, network = found.blank, found.work, found.blank.network
    places, junctions = middles(network, work.street), network.to_metres(network.node_points)
    passes, length = work.visits * work.passes, network.length_m[work.street]
    hours, cost = np.zeros((2, *found.able.shape))

    def metres_to(junction: int) -> Floats:
        return DETOUR * np.hypot(*(places - junctions[junction]).T)

    for kind, reach in enumerate(found.reaches):
        for stream in np.unique(work.stream[found.able[kind]]).tolist():
            name, jobs = reach.kind.name, work.stream == stream
            own, depot = blank.settings_of(name, stream), reach.sites[0].junction
            haul_speed = own.drive_kmh / 3.6 * HAUL_SPEED_FACTOR
            to_tip = np.min(
                [metres_to(tip.junction) for tip in blank.tips_of(name, stream)], axis=0
            )
            trips = work.weekly_kg * blank.settings.calendar.weeks / own.payload_kg
            drive = effort.drive_seconds(network, own)[work.street]
            collect = effort.pass_seconds(network, blank.marks, own, work)
            seconds = passes * (collect + DEADHEAD_SHARE * drive + TURN_SECONDS)
            seconds += trips * (own.unload_minutes * 60 + 2 * to_tip / haul_speed)
            # Each route also drives out and home, rests, and ends with a trip that is not full.
            overhead = 2 * metres_to(depot) / haul_speed + 60 * own.break_minutes
            overhead += 30 * own.unload_minutes
            shift = own.shift_hours * 3600
            seconds /= 1 - np.minimum(overhead / shift, MOST_OVERHEAD)
            metres = passes * length * (1 + DEADHEAD_SHARE) + 2 * trips * to_tip
            metres += 2 * metres_to(depot) * seconds / shift
            price = seconds / 3600 * own.crew_cost_per_hour + metres / 1000 * own.cost_per_km
            hours[kind, jobs], cost[kind, jobs] = seconds[jobs] / 3600, price[jobs]
    return Estimate(hours, cost * (1 + SCATTER_PRICE * _remoteness(found, places)))


def hours_available(found: Survey) -> Floats:
    """Per truck type, the hours that its trucks can work in the period."""
    counts = [found.blank.settings_of(reach.kind.name).trucks or np.inf for reach in found.reaches]
    return _hours_a_truck(found) * counts


def cheapest_mix(found: Survey, guess: Estimate, caution: Floats) -> Ints:
    """Choose the number of trucks of each type and their squares, in one small integer programme.

    `caution` multiplies each type's hours, where an earlier estimate proved too low.
    """
    from scipy import sparse
    from scipy.optimize import Bounds, LinearConstraint, milp

    jobs, types = np.flatnonzero(found.served), len(found.reaches)
    places = middles(found.blank.network, found.work.street[jobs])
    square = ((places - places.min(axis=0)) / (1 + np.ptp(places, axis=0).max()) * SQUARES).astype(
        int
    )
    keys = np.column_stack([square, found.work.stream[jobs], found.able[:, jobs].T])
    kinds, group = np.unique(keys, axis=0, return_inverse=True)
    hours, cost = (np.array([np.bincount(group, row[jobs]) for row in table]) for table in guess)

    # The variables: each type's share of each group, its trucks, and its trucks over the count.
    own = [found.blank.settings_of(reach.kind.name) for reach in found.reaches]
    years = found.blank.settings.calendar.weeks / WEEKS_A_YEAR
    truck_cost = np.array([settings.truck_cost_per_year * years for settings in own])
    excess_cost = np.full(types, 1 + 10 * (cost.sum() + truck_cost.sum()))
    a_truck = sparse.diags(-_hours_a_truck(found))
    worked = sparse.block_diag(list((hours * caution[:, None])[:, None]))
    shared_out = sparse.hstack(
        [*[sparse.eye(len(kinds))] * types, sparse.csr_array((len(kinds), 2 * types))]
    )
    fleet = np.concatenate([np.zeros(cost.size), np.ones(types), np.zeros(types)])
    counts = [settings.trucks or np.inf for settings in own]
    result = milp(
        np.concatenate([cost.ravel(), truck_cost, excess_cost]),
        integrality=fleet,
        bounds=Bounds(0, np.concatenate([kinds[:, 3:].T.ravel(), counts, np.full(types, np.inf)])),
        constraints=[
            LinearConstraint(shared_out, 1, 1),
            LinearConstraint(sparse.hstack([worked, a_truck, a_truck]), -np.inf, 0),
            LinearConstraint(fleet, 0, found.blank.settings.trucks or np.inf),
        ],
    )
    chosen = np.full(len(found.work), NO_TYPE)
    chosen[jobs] = result.x[: cost.size].reshape(cost.shape).argmax(axis=0)[group]
    return chosen


def _hours_a_truck(found: Survey) -> Floats:
    shifts = [found.blank.settings_of(reach.kind.name).shift_hours for reach in found.reaches]
    return np.array(shifts) * USABLE_SHIFT * found.blank.settings.days


def _remoteness(found: Survey, places: Floats) -> Floats:
    """Per type and job, the distance from the work that only this type can do, in towns' widths.

    A type without such work measures from its depot.
    """
    network, only = found.blank.network, found.able & (found.able.sum(axis=0) == 1)
    distances = np.zeros(found.able.shape)
    for kind, reach in enumerate(found.reaches):
        if reach.sites:
            depot = network.to_metres(network.node_points[reach.sites[0].junction])
            middle = places[only[kind]].mean(axis=0) if only[kind].any() else depot
            distances[kind] = np.hypot(*(places - middle).T)
    return distances / (1 + np.ptp(places, axis=0).max())
