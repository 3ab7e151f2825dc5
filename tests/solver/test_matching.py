"""Both libraries give a matching as cheap as the one that networkx finds."""

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.solver import matching
from tests.towns import grid


@pytest.mark.parametrize("library", ["pymatching", "fusion_blossom"])
@given(st.integers(0, 10_000), st.sampled_from([3, 1000, 2**24]))
def test_a_matching_is_the_cheapest(library, seed, heaviest):
    pytest.importorskip(library)
    kind = matching._PyMatching if library == "pymatching" else matching._FusionBlossom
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
