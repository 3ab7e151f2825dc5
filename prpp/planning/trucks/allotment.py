"""Sharing the jobs among truck types, by an estimate of their hours and costs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.results.measures import middles
from prpp.model.results.money import WEEKS_A_YEAR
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
PART_OF_A_TRUCK = 0.5  # streams with less work than this can follow one another on one route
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
    yield cheapest_mix(found, guess, np.ones(len(able)))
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

    # Each stream needs whole trucks, except that streams in alternate weeks share theirs. Work for
    # a fraction of one truck joins other streams' routes, so it is pooled too.
    pool = _pools(found, guess)[kinds[:, 2]]
    pools = int(pool.max()) + 1
    in_pool = sparse.csr_array((np.ones(len(pool)), (pool, np.arange(len(pool)))))

    # The variables: each type's share of each group, its trucks in each pool, and of these the
    # trucks that it does not have.
    own = [found.blank.settings_of(reach.kind.name) for reach in found.reaches]
    years = found.blank.settings.calendar.weeks / WEEKS_A_YEAR
    truck_cost = np.repeat([settings.truck_cost_per_year * years for settings in own], pools)
    lacking_cost = np.full(types * pools, 1 + 10 * (cost.sum() + truck_cost.sum()))
    a_truck = sparse.diags(np.repeat(_hours_a_truck(found), pools))
    worked = sparse.block_diag([in_pool * row for row in hours * caution[:, None]])
    fleets = sparse.block_diag([np.ones((1, pools))] * types)
    rules = sparse.bmat(
        [
            [sparse.hstack([sparse.eye(len(kinds))] * types), None, None],
            [worked, -a_truck, -a_truck],
            [None, fleets, None],
            [None, np.ones((1, types * pools)), None],
        ]
    )
    counts = [settings.trucks or np.inf for settings in (*own, found.blank.settings)]
    most = np.concatenate([np.ones(len(kinds)), np.zeros(types * pools), counts])
    least = np.where(np.arange(len(most)) < len(kinds), 1, -np.inf)
    result = milp(
        np.concatenate([cost.ravel(), truck_cost, lacking_cost]),
        integrality=np.repeat([0, 1, 0], [cost.size, types * pools, types * pools]),
        bounds=Bounds(
            0, np.concatenate([kinds[:, 3:].T.ravel(), np.full(2 * types * pools, np.inf)])
        ),
        constraints=LinearConstraint(rules, least, most),
    )
    chosen = np.full(len(found.work), NO_TYPE)
    chosen[jobs] = result.x[: cost.size].reshape(cost.shape).argmax(axis=0)[group]
    return chosen


def _pools(found: Survey, guess: Estimate) -> Ints:
    """For each stream, a number that it has in common with the streams whose trucks it shares."""
    streams = found.blank.settings.streams
    names = [stream.name for stream in streams]
    pool = np.array([names.index(stream.alternates_with or stream.name) for stream in streams])
    trucks = np.where(found.able, guess.hours / _hours_a_truck(found)[:, None], np.inf).min(axis=0)
    needed = np.bincount(pool[found.work.stream], np.where(found.served, trucks, 0), len(streams))
    return np.unique(np.where(needed[pool] < PART_OF_A_TRUCK, -1, pool), return_inverse=True)[1]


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
