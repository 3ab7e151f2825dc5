"""Reading an osmnx or networkx graph."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from math import isfinite
from numbers import Integral
from typing import Any

import numpy as np
from pyproj import Transformer
from pyproj.exceptions import ProjError

from prpp.model.arrays import Floats
from prpp.model.errors import InputError, listing
from prpp.model.limits import MAX_DAYS
from prpp.model.project import Project
from prpp.model.town.marks import Marks
from prpp.model.town.network import OSM_CREDIT
from prpp.sources.osm import tags as rules
from prpp.sources.osm.limits import limits, way_limits
from prpp.sources.streets.builder import Limits, Way, build
from prpp.sources.streets.graph_edges import (
    Edge,
    Point,
    chains,
    drawn_edges,
    paired,
    tagged_one_way,
    tags_of,
    values_of,
)


def read_graph(graph: Any) -> Project:
    """The streets of a graph, marked from the edge attribute `frequency`.

    Nodes need `x` and `y`, in degrees or in the graph's `crs`. In a directed graph, an edge with no
    opposite is a one-way street.
    """
    if not hasattr(graph, "is_multigraph"):
        raise InputError(f"A {type(graph).__name__} is not a graph. Give one of osmnx or networkx.")
    places = _places(graph)
    edges = _with_frequencies(list(drawn_edges(graph, places)))
    runs = list(chains(paired(edges) if graph.is_directed() else edges))
    position, points = {node: n for n, node in enumerate(places)}, list(places.values())
    ways = [_way(run, _path(run, position, points)) for run in runs]
    node_tags = {position[node]: tags_of(data) for node, data in graph.nodes(data=True)}
    from_osm = any("osmid" in edge.attributes for edge in edges)
    node_ids = np.arange(len(points))
    if all(_is_id(node) for node in places):
        node_ids[: len(places)] = np.array(list(places))
    network, way, _ = build(
        ways,
        _in_degrees(points, graph.graph.get("crs")),
        title=str(graph.graph.get("name") or "Graph"),
        credit=OSM_CREDIT if from_osm else "",
        node_ids=node_ids,
        barriers=[node for node, tags in node_tags.items() if any(map(rules.blocks, tags))],
        turning_circles=[
            node for node, tags in node_tags.items() if any(map(rules.is_turning_circle, tags))
        ],
        node_limits={node: _strictest(map(limits, tags)) for node, tags in node_tags.items()},
    )
    notes = ["A graph holds no turn restrictions. An OSM file or a download does."] * from_osm
    if unknown := sum(tagged_one_way(e.attributes) and not e.one_way for e in edges):
        notes.append(f"One-way edges read as two-way, since the graph is undirected: {unknown:,}.")
    if flat := sorted(set(range(len(runs))).difference(way.tolist())):
        notes.append(_note_no_length([runs[n][0] for n in flat]))
    frequency = np.array([run[0].frequency for run in runs], np.int64)[way]
    marks = replace(Marks.blank(len(network)), frequency=frequency)
    return Project(replace(network, notes=tuple(notes)), marks)


def _places(graph: Any) -> dict[Hashable, Point]:
    places, lacking = {}, []
    for node, data in graph.nodes(data=True):
        pairs = ([data.get(a), data.get(b)] for a, b in (("x", "y"), ("lon", "lat")))
        given = next((pair for pair in pairs if None not in pair), data.get("pos"))
        try:
            x, y = map(float, given[:2])
        except (TypeError, ValueError, LookupError):
            x = y = np.nan
        places[node] = x, y
        if not isfinite(x + y):
            lacking.append(f"node {node!r}")
    if lacking:
        raise InputError(
            "These nodes have no place on a map. Give each `x` (longitude) and `y` (latitude), or "
            f"solve the graph as an edge list:\n{listing(lacking, most=10)}"
        )
    return places


def _with_frequencies(edges: list[Edge]) -> list[Edge]:
    marked, wrong = [], []
    for edge in edges:
        given = edge.attributes.get("frequency")
        try:
            numbers = [float(value) for value in values_of(given)]
        except (TypeError, ValueError, OverflowError):
            numbers = [np.nan]
        if all(number.is_integer() and 0 <= number <= MAX_DAYS for number in numbers):
            marked.append(edge._replace(frequency=int(max(numbers, default=0))))
        else:
            wrong.append(f"edge ({edge.u!r}, {edge.v!r}) has {given!r}")
    if wrong:
        raise InputError(
            f"A frequency is a whole number of visits from 0 to {MAX_DAYS}. Correct these:\n"
            f"{listing(wrong)}"
        )
    return marked


def _path(run: list[Edge], position: dict[Hashable, int], points: list[Point]) -> list[int]:
    """The nodes of a run, with its bends added to `points`."""
    path = [position[run[0].u]]
    for edge in run:
        path += [*range(len(points), len(points) + len(edge.bends)), position[edge.v]]
        points += edge.bends
    return path


def _way(run: list[Edge], nodes: list[int]) -> Way:
    """Where osmnx has merged several ways into an edge, the strictest rule of any holds."""
    edge, tags = run[0], run[0].tags
    way_ids = [way for way in values_of(edge.attributes.get("osmid")) if _is_id(way)]
    return Way(
        edge.key,
        nodes,
        name=rules.name(tags[0]),
        highway=tags[0].get("highway", "residential"),
        direction=int(edge.one_way),
        no_access=max(map(rules.no_access, tags)),
        limits=_strictest(map(way_limits, tags)),
        way_id=min(way_ids, default=0),
        kerbless=any(map(rules.is_kerbless, tags)),
        max_kmh=min(filter(None, map(rules.max_kmh, tags)), default=0.0),
    )


def _is_id(value: Any) -> bool:
    return isinstance(value, Integral) and abs(int(value)) < 2**63


def _strictest(several: Iterable[Limits]) -> Limits:
    sizes, signs = zip(*several, strict=True)
    weight, height, width, length = map(min, zip(*sizes, strict=True))
    # A graph does not tell which way an OSM way was drawn, so every sign holds both ways.
    both_ways = tuple(sign._replace(direction=0) for each in signs for sign in each)
    return Limits((weight, height, width, length), both_ways)


def _in_degrees(points: list[Point], crs: Any) -> Floats:
    given = np.reshape(points, (-1, 2))
    if crs is None:
        return given
    try:
        transformer = Transformer.from_crs(crs, "EPSG:4326", always_xy=True)
    except ProjError:
        raise InputError(
            f"The graph's crs is {crs!r}, which is no coordinate system. Use one like 'EPSG:4326'."
        ) from None
    return np.column_stack(transformer.transform(*given.T))


def _note_no_length(edges: list[Edge]) -> str:
    """An edge whose ends lie on one spot makes no street, and may therefore not be marked."""
    if marked := [f"edge ({edge.u!r}, {edge.v!r})" for edge in edges if edge.frequency]:
        raise InputError(
            "These edges have a frequency but no length. Give each a `geometry`, or a frequency "
            f"of 0:\n{listing(marked)}"
        )
    return f"Edges left out because they have no length: {len(edges):,}."
