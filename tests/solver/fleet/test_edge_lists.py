"""Bare multigraphs, where the turns are free and only the cost counts."""

from itertools import permutations, product

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from prpp.planning.edge_lists.solve import solve_edges
from prpp.solver.control import Control
from prpp.sources.streets.edge_list import read_edge_list

NODES = 4
node, cost = st.integers(0, NODES - 1), st.integers(0, 9)
edge = st.tuples(node, node, cost, st.booleans(), st.integers(0, 5))


def optimum(ring, required, capacity):
    """Try every order, every direction, and every choice of returns to the depot."""
    direct = np.full((NODES, NODES), np.inf)
    for u, v, length, oneway, _ in ring + required:
        for a, b in [(u, v)] if oneway else [(u, v), (v, u)]:
            direct[a, b] = min(direct[a, b], length)
    apart = shortest_path(csgraph_from_dense(direct, null_value=np.inf)).tolist()
    best = np.inf
    for order in permutations(required):
        steps = [list(product([False] if e[3] else [False, True], [False, True])) for e in order]
        for choices in product(*steps):
            at = load = total = 0
            for (u, v, length, _, demand), (turned, home) in zip(order, choices, strict=True):
                if home or load + demand > capacity:
                    total, at, load = total + apart[at][0], 0, 0
                u, v = (v, u) if turned else (u, v)
                total, at, load = total + apart[at][u] + length, v, load + demand
            best = min(best, total + apart[at][0])
    return best


@given(st.lists(edge, min_size=1, max_size=4), st.sampled_from([5, 8, None]))
def test_the_search_meets_the_optimum_of_small_graphs(tmp_path_factory, required, capacity):
    ring = [(n, (n + 1) % NODES, 5, True, 0) for n in range(NODES)]
    rows = [
        f"{u},{v},{length},{int(i >= NODES)},{int(oneway)},{demand}"
        for i, (u, v, length, oneway, demand) in enumerate(ring + required)
    ]
    path = tmp_path_factory.mktemp("edges") / "edges.csv"
    path.write_text("\n".join(["u,v,cost,frequency,oneway,demand", *rows]), encoding="utf-8")
    control = Control(iterations=1000)
    found = solve_edges(read_edge_list(path), days=1, depot="0", capacity=capacity, control=control)
    assert found["cost"] == optimum(ring, required, capacity or np.inf)
