"""A graph's edges as streets: the two directions paired, and unsimplified chains joined."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from math import dist
from typing import Any, NamedTuple

from prpp.sources.osm.access import Tags
from prpp.sources.osm.tags import RULE_KEYS

Point = tuple[float, float]


class Edge(NamedTuple):
    """One street of a graph."""

    key: str
    u: Hashable
    v: Hashable
    bends: tuple[Point, ...]  # the points between u and v
    one_way: bool  # from u to v
    frequency: int
    attributes: dict[str, Any]

    @property
    def tags(self) -> list[Tags]:
        """The edge's OSM tags."""
        return tags_of(self.attributes)

    def turned(self) -> "Edge":
        """The same line, drawn from its other end."""
        return self._replace(u=self.v, v=self.u, bends=self.bends[::-1])


def drawn_edges(graph: Any, places: dict[Hashable, Point]) -> Iterator[Edge]:
    """Every edge, not yet with its frequency."""
    multi = graph.is_multigraph()
    for *ends, attributes in graph.edges(keys=True, data=True) if multi else graph.edges(data=True):
        u, v = ends[:2]
        # osmnx notes on an undirected edge which way it ran.
        has_sense = (attributes.get("from"), attributes.get("to")) in ((u, v), (v, u))
        if has_sense and not graph.is_directed():
            u, v = attributes["from"], attributes["to"]
        one_way = graph.is_directed() or (has_sense and tagged_one_way(attributes))
        key = "e" + "".join("_".join(map(str, ends)).split())
        yield Edge(key, u, v, _bends(attributes, places[u], places[v]), one_way, 0, attributes)


def values_of(attribute: Any) -> list[Any]:
    """An attribute's values: osmnx gives a list where it has merged ways, and pandas gives NaN."""
    values = attribute if isinstance(attribute, list | tuple | set) else [attribute]
    return [value for value in values if str(value) not in ("None", "nan", "<NA>", "")]


def tags_of(attributes: dict[str, Any]) -> list[Tags]:
    """Attributes as OSM tags: one set, or enough of them to hold each value of the lists."""
    lists = {
        key: sorted(map(str, values))
        for key in attributes.keys() & RULE_KEYS
        if (values := values_of(attributes[key]))
    }
    count = max(map(len, lists.values()), default=1)
    return [{key: values[i % len(values)] for key, values in lists.items()} for i in range(count)]


def tagged_one_way(attributes: dict[str, Any]) -> bool:
    """Whether the attribute `oneway` says yes."""
    return str(attributes.get("oneway")).lower() in ("true", "yes", "1")


def _bends(attributes: dict[str, Any], start: Point, end: Point) -> tuple[Point, ...]:
    geometry: Any = attributes.get("geometry")
    if getattr(geometry, "geom_type", "") != "LineString" or geometry.is_empty:
        return ()
    line = [(x, y) for x, y, *_ in geometry.coords]
    if dist(line[-1], start) + dist(line[0], end) < dist(line[0], start) + dist(line[-1], end):
        line.reverse()
    return tuple(line[1:-1])


def paired(edges: list[Edge]) -> list[Edge]:
    """Make one two-way street of opposite edges on one line, with the higher frequency."""
    streets: list[Edge] = []
    waiting: dict[tuple[Any, ...], list[int]] = defaultdict(list)
    for edge in edges:
        may_pair = edge.one_way and not tagged_one_way(edge.attributes)
        if may_pair and (opposite := waiting[edge.v, edge.u, edge.bends[::-1]]):
            first = streets[at := opposite.pop(0)]
            frequency = max(first.frequency, edge.frequency)
            streets[at] = first._replace(one_way=False, frequency=frequency)
            continue
        if may_pair:
            waiting[edge.u, edge.v, edge.bends].append(len(streets))
        streets.append(edge)
    return streets


def chains(edges: list[Edge]) -> Iterator[list[Edge]]:
    """Runs of edges that are one OSM way, with one frequency, between two junctions."""
    touching: dict[Hashable, list[int]] = defaultdict(list)
    for number, edge in enumerate(edges):
        touching[edge.u].append(number)
        touching[edge.v].append(number)
    unused = set(range(len(edges)))

    def follow(edge: Edge, backwards: bool) -> Iterator[Edge]:
        while len(touching[edge.v]) == 2 and (rest := unused.intersection(touching[edge.v])):
            number = rest.pop()
            following, turn = edges[number], edges[number].u != edge.v
            if not _alike(edge, following) or (following.one_way and turn != backwards):
                return
            unused.remove(number)
            yield (edge := following.turned() if turn else following)

    for number, edge in enumerate(edges):
        if number in unused:
            unused.remove(number)
            after = list(follow(edge, backwards=False))
            before = [each.turned() for each in follow(edge.turned(), backwards=True)]
            yield [*reversed(before), edge, *after]


def _alike(a: Edge, b: Edge) -> bool:
    same_way = "osmid" in a.attributes and a.attributes["osmid"] == b.attributes.get("osmid")
    return same_way and (a.one_way, a.frequency, a.tags) == (b.one_way, b.frequency, b.tags)
