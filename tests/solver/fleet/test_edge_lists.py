"""Bare multigraphs, where only the cost counts."""

from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from prpp.model.edges import EdgeRules
from prpp.model.errors import RulesError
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


# The instance gdb1 of Golden, DeArmon and Baker (1983): each node's higher neighbours, with costs.
GDB1 = {
    1: {2: 13, 4: 17, 7: 19, 10: 19, 12: 4},
    2: {3: 18, 4: 9, 9: 2},
    3: {4: 20, 5: 5},
    5: {6: 7, 11: 20, 12: 11},
    6: {7: 4, 12: 3},
    7: {8: 8, 12: 18},
    8: {10: 3, 11: 10},
    9: {10: 16, 11: 14},
    10: {11: 12},
}


@pytest.fixture
def solved(tmp_path):
    def solve(rows, capacity=None, seed=0, **rules):
        path = tmp_path / "edges.csv"
        path.write_text("\n".join(rows), encoding="utf-8")
        edges, control = read_edge_list(path), Control(iterations=5000, seed=seed)
        rules = EdgeRules(**rules)
        return solve_edges(
            edges, days=1, depot="1", capacity=capacity, rules=rules, control=control
        )

    return solve


@pytest.mark.parametrize("seed", range(3))
def test_the_published_optimum_of_gdb1_is_reached(solved, seed):
    rows = [f"{u},{v},{cost},1,1" for u, ends in GDB1.items() for v, cost in ends.items()]
    assert solved(["u,v,cost,frequency,demand", *rows], 5, seed)["cost"] == 316


TRIANGLE = ["u,v,cost,frequency,demand,service_cost", "1,2,1,1,1,4", "2,3,1,1,1,4", "3,1,1,0,0,"]


def test_each_trip_ends_at_a_tip_and_the_route_comes_home_empty(solved):
    found = solved(TRIANGLE, 1, tips=("2", "3"), tip_cost=10, routes=1)
    ((route,),) = found["days"]
    assert found["cost"] == 4 + 10 + 4 + 10 + 1
    assert sorted(step["tip"] for step in route if "tip" in step) in (["2", "3"], ["2", "2"])
    assert found["lower_bound"] == found["cost"]


def test_a_dear_turn_is_avoided_by_going_the_other_way_round(solved):
    found = solved(TRIANGLE, turns={(0, 1, 1): 5.0})
    assert (found["cost"], [step["edge"] for step in found["days"][0][0]]) == (9, [2, 1, 0])


def test_windows_set_the_order_and_waiting_is_free(solved):
    rows = ["u,v,cost,frequency,earliest,latest", "1,2,1,1,50,60", "2,3,1,1,0,10", "3,1,1,0,,"]
    found = solved(rows)
    assert (found["cost"], [step["edge"] for step in found["days"][0][0]]) == (3, [2, 1, 0])


def test_a_route_limit_takes_more_routes_or_is_refused(solved):
    assert len(solved(TRIANGLE, route_limit=6)["days"][0]) == 2
    with pytest.raises(RulesError, match="1 route a day; 2 would do"):
        solved(TRIANGLE, route_limit=6, routes=1)
    with pytest.raises(RulesError, match="by a route of its own"):
        solved(TRIANGLE, route_limit=5)
