"""Small problems, their optima by brute force, and a judge of solutions."""

import heapq
from functools import cache
from itertools import product

import numpy as np
from hypothesis import strategies as st

from prpp.model.service.calendar import Calendar
from prpp.solver.problem import Problem


def problem_of(edges, days=1, **fields):
    """From rows (u, v, length, frequency); a tuple of day masks may stand for the frequency."""
    options = [f if isinstance(f, tuple) else Calendar(days).patterns(f) for *_, f in edges]
    patterns = sorted(set(options) - {()})
    u, v, length = np.array([edge[:3] for edge in edges], np.int64).T.copy()
    return Problem(
        nodes=fields.pop("nodes", int(max(u.max(), v.max())) + 1),
        u=u,
        v=v,
        length=length,
        days=days,
        choice=np.array([patterns.index(o) if o else -1 for o in options]),
        patterns=tuple(patterns),
        **fields,
    )


def grid_problem(side, seed=0, days=6, frequencies=(0, 1, 1, 1, 2, 3, 6), **fields):
    """A square grid with random lengths and frequencies."""
    random = np.random.default_rng(seed)
    ends = [(n, n + 1) for n in range(side * side) if (n + 1) % side]
    ends += [(n, n + side) for n in range(side * side - side)]
    edges = [(u, v, random.integers(20, 200), int(random.choice(frequencies))) for u, v in ends]
    return problem_of(edges, days, **fields)


@st.composite
def problems(draw, periods=(1, 2, 3, 4, 6), most_served=5):
    """Multigraphs with loops, zero lengths, pinned days, a stray piece and perhaps a depot."""
    nodes, days = draw(st.integers(1, 7)), draw(st.sampled_from(periods))
    node = st.integers(0, nodes - 1)
    ends = [(n, draw(st.integers(0, n - 1))) for n in range(1, nodes)]
    ends += draw(st.lists(st.tuples(node, node), min_size=1, max_size=6))
    served = draw(st.sets(st.integers(0, len(ends) - 1), min_size=1, max_size=most_served))
    edges = []
    for index, (u, v) in enumerate(ends):
        options = ()
        if index in served:
            frequency = draw(st.integers(1, days))
            options = Calendar(days).patterns(frequency)
            if draw(st.booleans()):
                masks = [mask for mask in range(1 << days) if mask.bit_count() == frequency]
                options = tuple(
                    sorted(draw(st.sets(st.sampled_from(masks), min_size=1, max_size=3)))
                )
        edges.append((u, v, draw(st.integers(0, 20)), options))
    edges += [(nodes, nodes + 1, 1, 0)] * draw(st.integers(0, 1))
    return problem_of(edges, days, depot=draw(st.just(-1) | node))


def optimum(problem, open_arcs=None):
    """Try all patterns, with a shortest path over (node, edges served) for each day."""
    required = np.flatnonzero(problem.choice >= 0).tolist()
    tails = np.column_stack([problem.u, problem.v]).ravel().tolist()
    arcs = [a for a in range(len(tails)) if open_arcs is None or open_arcs[a]]

    def closed_walk(start, edges):
        heap, seen = [(0, start, edges)], set()
        while heap:
            length, node, left = heapq.heappop(heap)
            if node == start and not left:
                return length
            if (node, left) not in seen:
                seen.add((node, left))
                for arc in (a for a in arcs if tails[a] == node):
                    rest = tuple(edge for edge in left if edge != arc >> 1)
                    step = int(problem.length[arc >> 1])
                    heapq.heappush(heap, (length + step, tails[arc ^ 1], rest))
        return float("inf")

    @cache
    def day(edges):
        start = problem.depot if problem.depot >= 0 or not edges else tails[2 * edges[0]]
        return closed_walk(start, edges)

    return min(
        sum(
            day(tuple(e for e, mask in zip(required, masks, strict=True) if mask >> d & 1))
            for d in range(problem.days)
        )
        for masks in product(*(problem.patterns[problem.choice[e]] for e in required))
    )


def judge(problem, solution):
    """Assert that a solution is valid, and return each edge's days."""
    tails = np.column_stack([problem.u, problem.v]).ravel()
    served, distance = np.zeros(len(problem.u), np.int64), 0
    assert len(solution.days) == problem.days
    for day, walks in enumerate(solution.days):
        assert len(walks) <= 1
        for arcs, serve in walks:
            assert serve.any()
            assert (tails[arcs ^ 1] == np.roll(tails[arcs], -1)).all()
            assert problem.depot in (-1, tails[arcs[0]])
            assert len(set(arcs[serve] >> 1)) == serve.sum()
            served[arcs[serve] >> 1] |= 1 << day
            distance += problem.length[arcs >> 1].sum()
    options = (*problem.patterns, (0,))
    assert all(days in options[c] for days, c in zip(served.tolist(), problem.choice, strict=True))
    assert solution.lower_bound <= solution.distance == distance
    return served
