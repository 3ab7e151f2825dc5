"""Which jobs lie near each other: for the moves, and for the wishes about areas."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.dijkstra import NO_LINK, UNREACHED, Labels, Links, offer, relax, restart, settle
from prpp.solver.jit import compiled
from prpp.solver.problem import Problem


class Neighbours(NamedTuple):
    """The pairs of jobs that should share their days or their truck. Each is listed both ways."""

    first: Ints  # job j has the entries first[j]:first[j + 1]
    job: Ints  # per entry
    other: Ints  # per entry
    meet: Bools  # whether their streets meet at a junction
    alike: Bools  # whether they also have as many visits, and are not daily
    nearest: Ints  # for how many of the two the other is among the nearest with as many visits


def nearest_alike(middles: Floats, visits: Ints, days: int, count: int) -> Ints:
    """Per job, the nearest with as many visits. A daily job, or one with too few, gets itself."""
    nearest = np.repeat(np.arange(len(visits))[:, None], count, axis=1)
    for frequency in np.unique(visits[visits < days]):
        if len(jobs := np.flatnonzero(visits == frequency)) > count:
            nearest[jobs] = jobs[KDTree(middles[jobs]).query(middles[jobs], count + 1)[1][:, 1:]]
    return nearest


def neighbours_of(streets: Problem, edges: Ints, visits: Ints, nearest: Ints) -> Neighbours:
    """From each job's edge, its number of visits and its nearest alike."""
    count = len(edges)
    jobs, junctions = np.tile(np.arange(count), 2), np.r_[streets.u[edges], streets.v[edges]]
    ends = csr_array((np.ones(2 * count, bool), (jobs, junctions)), (count, streets.nodes))
    owners = np.repeat(np.arange(count), nearest.shape[1])
    near = csr_array((np.ones(len(owners), np.int64), (owners, nearest.ravel())), (count, count))
    # One matrix holds both facts: twice the count of `nearest`, plus 1 where the two meet.
    pairs = (2 * (near + near.T) + ends @ ends.T).tocsr().tocoo()
    job, other, facts = (
        a[pairs.row != pairs.col].astype(np.int64) for a in (*pairs.coords, pairs.data)
    )
    meet = facts % 2 == 1
    alike = meet & (visits[job] == visits[other]) & (visits[job] < streets.days)
    return Neighbours(
        np.searchsorted(job, np.arange(count + 1)), job, other, meet, alike, facts // 2
    )


def near_jobs(streets: Problem, drivable: Ints, edges: Ints, count: int) -> NDArray[np.int32]:
    """Per job, itself and then the closest jobs along the drivable edges, directions aside."""
    u, v = streets.u, streets.v
    links = Links.both_ways(streets.nodes, u[drivable], v[drivable], streets.length[drivable])
    jobs = np.tile(np.arange(len(edges)), 2)
    at = Links.of(streets.nodes, np.r_[u[edges], v[edges]], jobs, jobs)
    near = np.repeat(np.arange(len(edges), dtype=np.int32)[:, None], min(count, len(edges)), axis=1)
    ends = np.column_stack([u[edges], v[edges]]).astype(np.int64)
    _find_near(links, Labels.blank(streets.nodes), at, ends, np.full(len(edges), -1), near)
    return near


@compiled
def _find_near(
    links: Links, labels: Labels, at: Links, ends: Ints, listed_for: Ints, near: NDArray[np.int32]
) -> None:
    """`at` leads from each junction to the jobs that begin or end there."""
    for job in range(len(near)):
        restart(labels)
        for junction in ends[job]:
            offer(labels, junction, 0, NO_LINK)
        listed_for[job], count, junction = job, 1, settle(labels)
        while junction >= 0 and count < near.shape[1]:
            for link in range(at.first[junction], at.first[junction + 1]):
                other = at.head[link]
                if listed_for[other] != job and count < near.shape[1]:
                    listed_for[other], near[job, count], count = job, other, count + 1
            relax(links, labels, junction, UNREACHED)
            junction = settle(labels)
