"""Which jobs lie near each other: for the moves, and for the wishes about areas."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.spatial import KDTree

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.dijkstra import NO_LINK, UNREACHED, Labels, Links, offer, relax, restart, settle
from prpp.solver.fleet_problem import FleetProblem
from prpp.solver.jit import compiled
from prpp.solver.problem import Problem


class Neighbours(NamedTuple):
    """The pairs of jobs that should share their days or their truck. Each is listed both ways."""

    first: Ints  # job j has the entries first[j]:first[j + 1]
    job: Ints  # per entry
    other: Ints  # per entry
    meet: Bools  # whether their streets meet at a junction
    alike: Bools  # whether they also have as many visits, and are not daily
    one_road: Bools  # whether they also lie in one of the roads that should stay whole
    nearest: Ints  # for how many of the two the other is among the nearest with as many visits


def nearest_alike(middles: Floats, kinds: Ints, count: int) -> Ints:
    """Per job, the nearest of its kind. One of the kind -1, or with too few alike, gets itself."""
    nearest = np.repeat(np.arange(len(kinds))[:, None], count, axis=1)
    for kind in np.unique(kinds[kinds >= 0]):
        if len(jobs := np.flatnonzero(kinds == kind)) > count:
            nearest[jobs] = jobs[KDTree(middles[jobs]).query(middles[jobs], count + 1)[1][:, 1:]]
    return nearest


def neighbours_of(problem: FleetProblem, visits: Ints, nearest: Ints) -> Neighbours:
    """The pairs within each stream, from each job's number of visits and its nearest alike."""
    streets, edges, wishes, count = problem.streets, problem.job_edge, problem.wishes, len(visits)
    jobs = np.tile(np.arange(count), 2)
    junctions = np.r_[streets.u[edges], streets.v[edges]] + streets.nodes * problem.job_stream[jobs]
    ends = csr_array((np.ones(2 * count, bool), (jobs, junctions)))
    owners = np.repeat(np.arange(count), nearest.shape[1])
    near = csr_array((np.ones(len(owners), np.int64), (owners, nearest.ravel())), (count, count))
    # One matrix holds both facts: twice the count of `nearest`, plus 1 where the two meet.
    pairs = (2 * (near + near.T) + ends @ ends.T).tocsr().tocoo()
    job, other, facts = (
        a[pairs.row != pairs.col].astype(np.int64) for a in (*pairs.coords, pairs.data)
    )
    meet = facts % 2 == 1
    alike = meet & (visits[job] == visits[other]) & (visits[job] < streets.days)
    one_road = np.zeros(len(job), bool)
    if wishes.road is not None and wishes.whole_roads is not None:
        road = wishes.road[edges]
        one_road = alike & wishes.whole_roads[edges[job]] & (road[job] == road[other])
    first = np.searchsorted(job, np.arange(count + 1))
    return Neighbours(first, job, other, meet, alike, one_road, facts // 2)


def near_jobs(streets: Problem, drivable: Ints, edges: Ints, count: int) -> NDArray[np.int32]:
    """Per job, itself and then the closest jobs along the drivable edges, directions aside."""
    u, v = streets.u, streets.v
    links = Links.both_ways(streets.nodes, u[drivable], v[drivable], streets.length[drivable])
    jobs = np.tile(np.arange(len(edges)), 2)
    at = Links.of(streets.nodes, np.r_[u[edges], v[edges]], jobs, jobs)
    near = np.repeat(np.arange(len(edges), dtype=np.int32)[:, None], count, axis=1)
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
