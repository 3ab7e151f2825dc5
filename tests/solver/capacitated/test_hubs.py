import networkx as nx
import numpy as np
import pytest

from prpp.solver.capacitated.hubs import Hubs
from prpp.solver.dijkstra import Links
from tests.solver.capacitated.cases import random_problem


@pytest.mark.parametrize(("nodes", "extra"), [(2, 0), (60, 0), (60, 30), (250, 3000)])
def test_hubs_give_every_distance_exactly(nodes, extra):
    problem, *_ = random_problem(0, nodes, extra)
    length = problem.length + 20 * (extra > 100)  # so that few paths are shared, and rows fill up
    graph = nx.MultiGraph()
    graph.add_weighted_edges_from(zip(problem.u, problem.v, length, strict=True))
    every = np.arange(nodes)
    expected = nx.floyd_warshall_numpy(graph, every.tolist())
    hubs = Hubs.of(Links.both_ways(nodes, problem.u, problem.v, length))
    assert (hubs.table(every, every) == expected).all()
    assert (hubs.between(every, every[::-1].copy()) == expected[every, every[::-1]]).all()


def test_a_long_road_needs_few_hubs():
    starts = np.arange(2000)
    assert Hubs.of(Links.both_ways(2001, starts, starts + 1, 1 + 0 * starts)).size.max() < 25
