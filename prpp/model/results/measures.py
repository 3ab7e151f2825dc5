"""How acceptable a plan's rounds are to crews and residents. Areas are measured by stream."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import Plan, Route
from prpp.model.service.work import NO_WORK, Work
from prpp.model.town.network import Network

# A stray has the same days as at most so many of its nearest weekly streets.
STRAY_NEAREST, STRAY_ALIKE = 10, 2
_NO_TRUCK = 0


class Measures(NamedTuple):
    """Shares run from 0 to 1. Where there is nothing to count, a measure has its best value."""

    spread_minutes: float  # the longest route less the shortest, on the worst day
    one_truck_junctions: float  # of the streets that meet and share a day, pairs with one truck
    one_truck_repeats: float  # of the streets with several visits, those with one truck
    strays: float  # of the weekly streets
    together: float  # of the streets that meet and have the same frequency, pairs with equal days


def measures(plan: Plan, stream: int | None = None) -> Measures:
    """The measures of one stream, or else the worst of each over all streams."""
    if stream is None:
        each = np.array([measures(plan, n) for n in range(len(plan.settings.streams))])
        worst = np.where([True, False, False, True, False], each.max(axis=0), each.min(axis=0))
        return Measures(*worst.tolist())
    jobs = np.flatnonzero((plan.work.stream == stream) & (plan.job_days > 0))
    trucks = _trucks(plan)
    first, second = (trucks[:, job] for job in meeting_pairs(plan.network, plan.work, jobs).T)
    same_day = (first != _NO_TRUCK) & (second != _NO_TRUCK)
    repeated = trucks[:, jobs[np.bitwise_count(plan.job_days[jobs]) > 1]]
    one_truck = ((repeated == repeated.max(axis=0)) | (repeated == _NO_TRUCK)).all(axis=0)
    days = plan.job_days[neighbour_pairs(plan.network, plan.work, jobs, plan.settings.days)]
    return Measures(
        spread_minutes=spread_minutes(plan),
        one_truck_junctions=_share((first == second)[same_day]),
        one_truck_repeats=_share(one_truck),
        strays=1 - _share(~_strays(plan, jobs)),
        together=_share(days[:, 0] == days[:, 1]),
    )


def spread_minutes(plan: Plan) -> float:
    """The widest gap between the routes of crews that work side by side."""
    return max(map(spread_of, side_by_side(plan)), default=0.0)


def side_by_side(plan: Plan) -> list[list[Route]]:
    """The routes of each day, truck type and shift, whatever their streams."""
    groups = defaultdict(list)
    for route in plan.routes:
        groups[route.day, route.truck.type, route.shift].append(route)
    return list(groups.values())


def spread_of(routes: list[Route]) -> float:
    """The minutes of the longest of some routes, less those of the shortest."""
    return 60 * (max(route.hours for route in routes) - min(route.hours for route in routes))


def meeting_pairs(network: Network, work: Work, jobs: Ints) -> Ints:
    """The pairs of some jobs whose streets meet at a junction."""
    job, streets = np.tile(jobs, 2), work.street[jobs]
    junction = np.concatenate([network.u[streets], network.v[streets]])
    order = np.lexsort((job, junction))
    job, junction = job[order], junction[order]
    keys = [np.zeros(0, np.int64)]
    for apart in range(1, len(job)):
        meet = junction[apart:] == junction[:-apart]
        if not meet.any():
            break
        keys.append(job[:-apart][meet] * len(work) + job[apart:][meet])
    pairs = np.column_stack(np.divmod(np.unique(np.concatenate(keys)), max(len(work), 1)))
    return pairs[pairs[:, 0] != pairs[:, 1]]


def neighbour_pairs(network: Network, work: Work, jobs: Ints, days: int) -> Ints:
    """The pairs of some jobs that meet and have as many visits, daily ones aside."""
    pairs = meeting_pairs(network, work, jobs[work.visits[jobs] < days])
    return pairs[work.visits[pairs[:, 0]] == work.visits[pairs[:, 1]]]


def middles(network: Network, streets: Ints) -> Floats:
    """The point half-way between each street's ends, in the network's metres."""
    junctions = network.to_metres(network.node_points)
    return (junctions[network.u[streets]] + junctions[network.v[streets]]) / 2


def _trucks(plan: Plan) -> Ints:
    """Per day and job, the number of the truck that collects it."""
    trucks = np.full((plan.settings.days, len(plan.work)), _NO_TRUCK, np.int32)
    for route in plan.routes:
        jobs = plan.jobs(route)
        if 1 <= route.day <= plan.settings.days:
            trucks[route.day - 1, jobs[jobs != NO_WORK]] = route.truck.number
    return trucks  # type: ignore[return-value]


def _strays(plan: Plan, jobs: Ints) -> np.ndarray:
    """For each of the jobs that are weekly or rarer, whether it is a stray among its like."""
    from scipy.spatial import KDTree

    visits, found = plan.work.visits[jobs], [np.zeros(0, bool)]
    for count in np.unique(visits[visits <= plan.settings.calendar.weeks]):
        alike = jobs[visits == count]
        if len(alike) > STRAY_NEAREST:
            places, days = middles(plan.network, plan.work.street[alike]), plan.job_days[alike]
            _, nearest = KDTree(places).query(places, STRAY_NEAREST + 1)
            # The nearest of all is the street itself.
            found.append((days[nearest] == days[:, None]).sum(axis=1) - 1 <= STRAY_ALIKE)
    return np.concatenate(found)


def _share(good: np.ndarray) -> float:
    return float(good.mean()) if good.size else 1.0
