import numpy as np
import pytest

from prpp.solver.bound import parity
from prpp.solver.graph import Graph
from tests.solver.postman.graphs import grid_problem


@pytest.mark.parametrize("seed", range(5))
def test_districts_and_hubs_lose_a_little_of_the_exact_matching(seed, monkeypatch):
    problem = grid_problem(20, seed, days=1, frequencies=(0, 1))
    graph = Graph.of(problem)
    graph.length[np.random.default_rng(seed).random(len(graph.u)) < 0.1] = 0
    odd = graph.degree(problem.choice >= 0) % 2 == 1
    exact = graph.t_join_bound(odd)
    assert parity.pairing_bound(graph, odd) == exact
    monkeypatch.setattr(parity, "_DISTRICT_NODES", 80)
    monkeypatch.setattr(parity, "_HUB_DEGREE", 8)
    assert 0.7 * exact < parity.pairing_bound(graph, odd) < exact
