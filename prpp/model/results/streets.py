"""Whether a plan finishes its streets, as a crew in the cab and the residents see it."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route
from prpp.model.results.measures import meeting_pairs
from prpp.model.service.work import NO_CONTAINER

COME_BACK_MINUTES = 20.0
SHORT_STREET_M = 1000.0


class StreetMeasures(NamedTuple):
    """Shares run from 0 to 1, and are 0 where there is nothing to count."""

    # Of the pairs of blocks that meet, have one name and are collected by one route, the share
    # with over COME_BACK_MINUTES between them. Breaks, waiting and unloading do not count.
    come_backs: float
    # The collected length over the number of unbroken runs of collecting.
    metres_in_one_go: float
    # Of the named streets of two or more blocks and up to SHORT_STREET_M, with one frequency,
    # the share whose blocks have different days.
    split_streets: float
    block_pairs: int  # that were counted for `come_backs`
    short_streets: int  # that were counted for `split_streets`


def street_measures(plan: Plan) -> StreetMeasures:
    """The measures of a whole plan. Blocks are compared within one stream."""
    gaps = np.concatenate([np.zeros(0), *(_gaps(plan, route) for route in plan.routes)])
    metres = sum(float(plan.network.length_m[r.arcs[r.collect] >> 1].sum()) for r in plan.routes)
    runs = sum(int((np.diff(r.collect.astype(int), prepend=0) > 0).sum()) for r in plan.routes)
    split = _split_streets(plan)
    return StreetMeasures(
        come_backs=float((gaps > COME_BACK_MINUTES).mean()) if len(gaps) else 0.0,
        metres_in_one_go=metres / max(runs, 1),
        split_streets=sum(split) / max(len(split), 1),
        block_pairs=len(gaps),
        short_streets=len(split),
    )


def block_pairs(plan: Plan, jobs: Ints) -> Ints:
    """The pairs of some jobs that are blocks of one named street and meet, in one stream."""
    work, names = plan.work, plan.network.names
    pairs = meeting_pairs(plan.network, work, jobs[work.container[jobs] == NO_CONTAINER])
    named_alike = [
        one != other and names[one] == names[other] != ""
        for one, other in work.street[pairs].tolist()
    ]
    pairs = pairs[np.array(named_alike, bool)]
    return pairs[work.stream[pairs[:, 0]] == work.stream[pairs[:, 1]]]


def _gaps(plan: Plan, route: Route) -> np.ndarray:
    """For each pair of blocks in a route, the minutes between their nearest two passes."""
    minutes = np.where(route.arcs == TIP, 0.0, route.minutes)
    ends = np.cumsum(minutes)
    begins, passes = (ends - minutes).tolist(), defaultdict(list)
    for step in np.flatnonzero(route.collect).tolist():
        passes[int(plan.jobs(route)[step])].append(step)
    jobs = np.array([job for job in passes if job >= 0], np.int64)
    return np.array(
        [
            min(begins[max(a, b)] - ends[min(a, b)] for a in passes[one] for b in passes[other])
            for one, other in block_pairs(plan, jobs).tolist()
        ]
    )


def _split_streets(plan: Plan) -> list[bool]:
    """For each short street, whether its blocks have different days.

    A street is a connected run of blocks with one name, since a name may occur twice in a town.
    """
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    work, days = plan.work, plan.job_days
    # Kerbs with days of their own differ on purpose.
    pairs = block_pairs(plan, np.flatnonzero((days > 0) & (work.side == 0)))
    if not len(pairs):
        return []
    links = coo_array((np.ones(len(pairs), bool), tuple(pairs.T)), (len(work), len(work)))
    street_of = connected_components(links, directed=False)[1]
    blocks = defaultdict(list)
    for job in np.unique(pairs).tolist():
        blocks[street_of[job]].append(job)
    return [
        len(set(days[jobs].tolist())) > 1
        for jobs in blocks.values()
        if plan.network.length_m[work.street[jobs]].sum() <= SHORT_STREET_M
        and len(set(work.visits[jobs].tolist())) == 1
    ]
