"""Both libraries give a matching as cheap as the one that networkx finds."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.solver import matching
from tests.towns import grid


@pytest.fixture(params=["pymatching", "fusion_blossom"])
def kind(request):
    pytest.importorskip(request.param)
    return matching._PyMatching if request.param == "pymatching" else matching._FusionBlossom


def test_a_path_may_end_outside(kind):
    u, v = np.array([0, 1, 0, 0, 2]), np.array([1, 2, *[matching.OUTSIDE] * 3])
    matcher = kind(3, u, v, np.array([5, 1, 4, 2, 9]))
    assert matcher.join(np.ones(3, bool)).tolist() == [False, True, False, True, False]


@given(st.integers(0, 10_000), st.sampled_from([3, 1000, 2**24]))
def test_a_matching_is_the_cheapest(kind, seed, heaviest):
    town, random = grid(4, 4), np.random.default_rng(seed)
    weights = random.integers(0, heaviest, len(town))
    odd = np.isin(np.arange(16), random.choice(16, 2 * random.integers(0, 8), replace=False))
    graph = nx.Graph()
    graph.add_weighted_edges_from(
        zip(*(c.tolist() for c in (town.u, town.v, weights)), strict=True)
    )
    apart = dict(nx.all_pairs_dijkstra_path_length(graph))
    ends = nx.complete_graph(np.flatnonzero(odd).tolist())
    nx.set_edge_attributes(ends, {(a, b): apart[a][b] for a, b in ends.edges}, "weight")
    cheapest = sum(apart[a][b] for a, b in nx.min_weight_matching(ends))

    matcher = kind(16, town.u, town.v, weights)
    join, pairs = matcher.join(odd), matcher.pairs(odd)
    assert weights[join].sum() == sum(apart[a][b] for a, b in pairs.tolist()) == cheapest
    assert (np.bincount(np.r_[town.u[join], town.v[join]], minlength=16) % 2 == odd).all()
    assert sorted(pairs.ravel()) == np.flatnonzero(odd).tolist()
