import networkx as nx
import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.solver.dijkstra import UNREACHED, Labels, Links, fill_rows, path_back, search

VERTICES = 12
vertices = st.integers(0, VERTICES - 1)
graphs = st.lists(st.tuples(vertices, vertices, st.integers(0, 9)), min_size=1, max_size=50)


def built(arcs):
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(VERTICES))
    graph.add_weighted_edges_from(arcs)
    known = dict(nx.all_pairs_dijkstra_path_length(graph))
    return Links.of(VERTICES, *np.array(arcs).T), Labels.blank(VERTICES), known


@settings(deadline=None)
@given(graphs, st.lists(vertices, min_size=1))
def test_a_table_holds_the_shortest_distances(arcs, targets):
    links, labels, known = built(arcs)
    table = np.zeros((VERTICES, len(targets)), np.int64)
    fill_rows(links, labels, np.arange(VERTICES), np.array(targets), table)
    expected = [[known[a].get(b, UNREACHED) for b in targets] for a in range(VERTICES)]
    assert table.tolist() == expected


@settings(deadline=None)
@given(graphs, vertices, st.integers(0, 20))
def test_a_search_finds_a_path_only_within_its_limit(arcs, source, limit):
    links, labels, known = built(arcs)
    path = np.zeros(VERTICES, np.int64)
    for target in range(VERTICES):
        distance = known[source].get(target, UNREACHED)
        found = search(links, labels, source, target, limit)
        assert found == (distance if distance <= limit else UNREACHED)
        if found < UNREACHED:
            taken = links.label[path[: path_back(links, labels, target, path)]]
            assert sum(arcs[arc][2] for arc in taken) == distance
