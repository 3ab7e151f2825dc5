"""Small problems for trucks, and their optima by brute force."""

import heapq
import math
from collections import defaultdict
from functools import cache
from itertools import combinations, product

import numpy as np
from hypothesis import strategies as st

from prpp.solver.bound.haulage import Haulage

BOTH, FORWARD, BACKWARD = (True, True), (True, False), (False, True)


def haulage_of(streets, passes, days=1, depot=0, tips=(0,), shift=math.inf, unload=0.0):
    """From rows (u, v, metres, seconds, ways) and (street, ways, day sets, seconds, fill)."""
    u, v, metres, seconds, is_open = map(np.array, zip(*streets, strict=True))
    street, ways, options, pass_seconds, fill = zip(*passes, strict=True)
    patterns = tuple(sorted(set(options)))
    return Haulage(
        nodes=int(max(u.max(), v.max())) + 1,
        depot=depot,
        tips=np.array(tips),
        days=days,
        patterns=patterns,
        gaps={mask: _gaps(mask, days) for masks in patterns for mask in masks},
        shift_seconds=shift,
        unload_seconds=unload,
        u=u,
        v=v,
        is_open=is_open,
        metres=metres.astype(float),
        drive_seconds=seconds.astype(float),
        turn_seconds=np.zeros(len(u)),
        pass_street=np.array(street),
        pass_is_open=np.array(ways),
        pass_choice=np.array([patterns.index(own) for own in options]),
        pass_seconds=np.array(pass_seconds, float),
        pass_fill=np.array(fill, float),
    )


def _gaps(mask, days):
    def waited(day):
        return next(back for back in range(1, days + 1) if mask >> (day - back) % days & 1)

    return [waited(day) * (mask >> day & 1) for day in range(days)]


@st.composite
def haulages(draw):
    """Connected towns with one-way streets, loops, kerbs, shared streets and tips anywhere."""
    nodes, days = draw(st.integers(1, 6)), draw(st.integers(1, 3))
    node, size = st.integers(0, nodes - 1), st.integers(0, 12)
    way = st.sampled_from([BOTH, BOTH, FORWARD, BACKWARD])
    ring = draw(st.integers(1, nodes))
    ends = [(n, (n + 1) % ring, draw(st.sampled_from([BOTH, FORWARD]))) for n in range(ring)]
    ends += [(n, draw(st.integers(0, n - 1)), BOTH) for n in range(ring, nodes)]
    ends += draw(st.lists(st.tuples(node, node, way), max_size=3))
    streets = [(u, v, draw(size), draw(size), ways) for u, v, ways in ends]
    passes = []
    for _ in range(draw(st.integers(1, 4))):
        street = draw(st.integers(0, len(streets) - 1))
        ways = draw(way) if streets[street][4] == BOTH else streets[street][4]
        options = draw(st.sets(st.integers(1, (1 << days) - 1), min_size=1, max_size=2))
        fill = draw(st.integers(0, 8)) / 8 / days
        passes.append((street, ways, tuple(sorted(options)), draw(st.integers(0, 40)), fill))
    tips = tuple(draw(st.sets(node, min_size=1, max_size=2)))
    shift = draw(st.sampled_from([math.inf, 60, 80, 100, 130]))
    return haulage_of(streets, passes, days, draw(node), tips, shift, draw(size))


def optima(haulage):
    """The least metres, seconds and trucks, each over all plans; infinite if there is no plan."""

    @cache
    def day(loads):
        routes = _best_routes(haulage, dict(loads))

        @cache
        def cover(left):
            best = np.full(3, math.inf if left else 0.0)
            for size in range(len(left)):
                for others in combinations(left[1:], size):
                    if (served := frozenset([left[0], *others])) in routes:
                        rest = cover(tuple(job for job in left if job not in served))
                        best = np.minimum(best, rest + routes[served])
            return best

        return cover(tuple(job for job, _ in loads))

    best = np.full(3, math.inf)
    for masks in product(*(haulage.patterns[entry] for entry in haulage.pass_choice)):
        loads = np.array([haulage.gaps[mask] for mask in masks]).T * haulage.pass_fill
        served = (
            tuple((job, loads[d, job]) for job, mask in enumerate(masks) if mask >> d & 1)
            for d in range(haulage.days)
        )
        metres, seconds, routes = np.array([day(own) for own in served]).T
        best = np.minimum(best, [metres.sum(), seconds.sum(), routes.max()])
    return best


def _best_routes(haulage, loads):
    """For each set of passes that one route can make, its least metres and its least seconds."""
    steps = defaultdict(list)
    for street, ends in enumerate(zip(haulage.u.tolist(), haulage.v.tolist(), strict=True)):
        for way in np.flatnonzero(haulage.is_open[street]):
            choices = [(None, haulage.drive_seconds[street])] + [
                (job, haulage.pass_seconds[job])
                for job in loads
                if haulage.pass_street[job] == street and haulage.pass_is_open[job, way]
            ]
            steps[ends[way]] += [(ends[1 - way], haulage.metres[street], *c) for c in choices]

    # Labels leave the heap by time, so only a shorter one can add anything to its state.
    heap, shortest, routes = [(0.0, 0.0, haulage.depot, (), ())], {}, {}
    while heap:
        seconds, metres, *state = heapq.heappop(heap)
        node, served, aboard = state = tuple(state)
        if seconds > haulage.shift_seconds or metres >= shortest.get(state, math.inf):
            continue
        shortest[state] = metres
        if node == haulage.depot and not aboard:
            found = np.array([metres, seconds, 1])
            routes[frozenset(served)] = np.minimum(routes.get(frozenset(served), found), found)
        if node in haulage.tips and aboard:
            heapq.heappush(heap, (seconds + haulage.unload_seconds, metres, node, served, ()))
        for to, length, job, time in steps[node]:
            if job is None:
                heapq.heappush(heap, (seconds + time, metres + length, to, served, aboard))
            elif job not in served and sum(loads[j] for j in (*aboard, job)) <= 1 + 1e-9:
                more = tuple(sorted((*served, job))), tuple(sorted((*aboard, job)))
                heapq.heappush(heap, (seconds + time, metres + length, to, *more))
    return routes
