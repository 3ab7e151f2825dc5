import networkx as nx
import numpy as np
import osmnx
import pytest
from shapely import LineString

from prpp.model.errors import InputError
from prpp.sources.osm.file import read_osm
from prpp.sources.streets.graph import read_graph
from tests.osm_xml import GRID, document, way


def graph_of(kind, *edges, **attributes):
    graph = kind(**attributes)
    graph.add_nodes_from((name, {"x": x / 1000, "y": 0.0}) for x, name in enumerate("abc"))
    graph.add_edges_from(edges)
    return graph


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
def test_an_undirected_graph(kind):
    project = read_graph(graph_of(kind, ("a", "b", {"frequency": 2.0}), ("b", "c")))
    assert project.marks.frequency.tolist() == [2, 0]
    assert project.network.direction.tolist() == [0, 0]
    assert project.network.credit == ""


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiDiGraph])
def test_opposite_edges_are_one_street_with_the_higher_frequency(kind):
    project = read_graph(graph_of(kind, ("a", "b"), ("b", "a", {"frequency": 3}), ("c", "b")))
    assert project.marks.frequency.tolist() == [3, 0]
    assert project.network.direction.tolist() == [0, 1]
    assert project.network.line(2)[:, 0].tolist() == [0.002, 0.001]


def test_opposite_edges_on_different_lines_stay_two_streets():
    bend = LineString([(0.001, 0), (0.0005, 0.001), (0, 0)])
    network = read_graph(graph_of(nx.DiGraph, ("a", "b"), ("b", "a", {"geometry": bend}))).network
    assert network.direction.tolist() == [1, 1]


def test_lists_give_the_strictest_rule():
    merged = {"osmid": [9, 4], "name": ["B", "A"], "access": ["yes", "no"], "ref": np.nan}
    merged |= {"maxheight": ["4", "3"], "frequency": [1, 2]}
    project = read_graph(graph_of(nx.Graph, ("a", "b", merged)))
    network = project.network
    assert (network.names, network.no_access, network.way_id[0]) == (("A",), ("access=no",), 4)
    assert (network.max_size[0, 1], project.marks.frequency[0]) == (3, 2)


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    path = tmp_path_factory.mktemp("graph") / "town.osm"
    ways = [
        way(1, [100, 101, 102, 103], name="Long"),
        way(2, [131, 121, 111, 101], oneway="-1"),
        way(3, [102, 112, 122, 123, 113, 112]),
    ]
    path.write_bytes(document(*GRID, *ways))
    return path


@pytest.mark.parametrize("simplify", [False, True])
@pytest.mark.parametrize(
    "change", [nx.MultiDiGraph, osmnx.project_graph, osmnx.convert.to_undirected]
)
def test_osmnx_graphs_give_the_streets_of_their_file(town, simplify, change):
    def legal_moves(network):
        arcs = [a for a in range(2 * len(network)) if network.direction[a >> 1] != 2 * (a & 1) - 1]
        return sorted((network.line(a).tolist(), network.names[a >> 1]) for a in arcs)

    network = read_graph(change(osmnx.graph_from_xml(town, simplify=simplify))).network
    assert legal_moves(network) == legal_moves(read_osm(town))
    assert len(network) == len(read_osm(town))
    assert "OpenStreetMap" in network.credit


def test_all_bad_frequencies_are_listed():
    graph = graph_of(nx.Graph, ("a", "b", {"frequency": "often"}), ("b", "c", {"frequency": 1.5}))
    with pytest.raises(InputError, match=r"(?s)'often'.*1\.5"):
        read_graph(graph)


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        ([1, 2], "not a graph"),
        (nx.Graph(), "no streets"),
        (nx.path_graph(2), "no place on a map"),
        (graph_of(nx.Graph, ("a", "b"), crs="flat"), "no coordinate system"),
        (graph_of(nx.Graph, ("a", "b"), ("a", "a", {"frequency": 1})), "no length"),
    ],
)
def test_refusals(graph, message):
    with pytest.raises(InputError, match=message):
        read_graph(graph)
