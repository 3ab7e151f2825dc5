"""From OpenStreetMap's nodes, ways and relations to a network, for files and downloads alike."""

from array import array
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.errors import InputError
from prpp.model.limits import MAX_STREETS
from prpp.model.town.network import OSM_CREDIT, Network
from prpp.sources.osm import tags as rules
from prpp.sources.osm.access import Tags
from prpp.sources.osm.addresses import Address, address, place_addresses
from prpp.sources.osm.households import Home, count_households, home, middles
from prpp.sources.osm.landmarks import Landmarks, Locate
from prpp.sources.osm.limits import limits
from prpp.sources.osm.restrictions import Member, Restriction, forbidden_runs
from prpp.sources.streets.builder import NO_LIMITS, Limits, Way, build, require_street_count


class Extract:
    """Collects what matters to a truck from elements that come in any order."""

    def __init__(self, title: str) -> None:
        self.title = title
        self._ways: dict[int, Way] = {}  # their nodes are still OSM ids
        self._driveways: set[int] = set()
        self._barriers: set[int] = set()
        self._turning_circles: set[int] = set()
        self._landmarks = Landmarks()
        self._limits: dict[int, Limits] = {}
        self._restrictions: dict[tuple[int, str], Restriction] = {}
        self._homes: dict[tuple[str, int], tuple[Home, array[int]]] = {}
        self._addresses: dict[tuple[str, int], Address] = {}

    def add_node(self, node: int, tags: Tags) -> None:
        """Take a node's tags. Its place is asked for later, if it is needed."""
        if rules.blocks(tags):
            self._barriers.add(node)
        if rules.is_turning_circle(tags):
            self._turning_circles.add(node)
        self._landmarks.add(("n", node), tags, [node])
        if (limited := limits(tags)) != NO_LIMITS:
            self._limits[node] = limited
        self._add_home(("n", node), tags, [node])

    def add_way(self, way: int, tags: Tags, nodes: Iterable[int]) -> None:
        """Take a way, if it is a street, a home, a school or a ferry."""
        if rules.is_street(tags):
            self._ways[way] = rules.tagged_way(f"w{way}", array("q", nodes), tags, way)
            if len(self._ways) > MAX_STREETS:
                require_street_count(len(self._ways), self.title)
        elif rules.is_driveway(tags):
            self._driveways.add(way)
        else:
            outline = array("q", nodes)
            self._add_home(("w", way), tags, outline)
            self._landmarks.add(("w", way), tags, outline)

    def add_relation(self, relation: int, tags: Tags, members: Iterable[Member]) -> None:
        """Take a relation, if it is a turn restriction that holds for trucks."""
        if turn_rules := rules.turn_rules(tags):
            roles = [member for member in members if member.role in ("from", "via", "to")]
            for rule in turn_rules:
                self._restrictions[relation, rule] = Restriction(relation, rule, roles)

    def network(self, locate: Locate) -> Network:
        """Build the streets. The order in which the elements came makes no difference."""
        require_street_count(len(self._ways), self.title)
        ways = [self._ways[way] for way in sorted(self._ways)]
        refs = np.concatenate([way.nodes for way in ways])
        node_ids, nodes = np.unique(refs, return_inverse=True)
        points = locate(node_ids)
        known = ~np.isnan(points[:, 0])
        if not known.any():
            raise InputError(
                f"'{self.title}' has streets but none of their nodes. Export it again, with nodes."
            )
        pieces, notes = _known_pieces(ways, nodes, known)
        network, _, junction = build(
            pieces,
            points,
            title=self.title,
            credit=OSM_CREDIT,
            node_ids=node_ids,
            barriers=list(_positions(node_ids, self._barriers).values()),
            turning_circles=list(_positions(node_ids, self._turning_circles).values()),
            node_limits={
                at: self._limits[n] for n, at in _positions(node_ids, self._limits).items()
            },
        )
        restrictions = list(self._restrictions.values())
        via = _positions(node_ids, (n for each in restrictions for n in each.refs("via", "n")))
        junction_of = {node: int(junction[at]) for node, at in via.items()}
        forbidden, left_out = forbidden_runs(network, restrictions, junction_of, self._driveways)
        network = replace(
            network,
            forbidden=forbidden,
            notes=(*notes, *left_out),
            schools=self._landmarks.schools(locate),
            ferries=self._landmarks.ferries(locate),
        )
        return self._with_homes(network, locate)

    def _add_home(self, key: tuple[str, int], tags: Tags, nodes: Iterable[int]) -> None:
        if found := home(tags):
            self._homes[key] = found, array("q", nodes)
            if numbered := address(tags):
                self._addresses[key] = numbered

    def _with_homes(self, network: Network, locate: Locate) -> Network:
        """The network with its households counted and its addresses placed."""
        if not self._homes:
            return network
        keys = sorted(self._homes)
        homes, outlines = zip(*(self._homes[key] for key in keys), strict=True)
        owner = np.repeat(np.arange(len(homes)), [len(outline) for outline in outlines])
        corners = locate(np.frombuffer(b"".join(outlines), np.int64))
        known = ~np.isnan(corners[:, 0])
        if not known.any():
            return network
        corners, owner = corners[known], owner[known]
        present = [keys[at] for at in np.unique(owner).tolist()]
        numbered = np.array([key in self._addresses for key in present])
        addresses = [self._addresses[key] for key in present if key in self._addresses]
        points = middles(network, corners, owner)[numbered]
        return replace(
            network,
            households=count_households(network, list(homes), corners, owner),
            addresses=place_addresses(network, addresses, points),
        )


def _positions(node_ids: Ints, nodes: Iterable[int]) -> dict[int, int]:
    """Where some nodes stand in the sorted `node_ids`, if they do."""
    wanted = np.fromiter(nodes, np.int64)
    at = np.searchsorted(node_ids, wanted).clip(max=len(node_ids) - 1)
    found = node_ids[at] == wanted
    return dict(zip(wanted[found].tolist(), at[found].tolist(), strict=True))


def _known_pieces(ways: list[Way], nodes: Ints, known: Bools) -> tuple[list[Way], list[str]]:
    """Ways on the builder's nodes. A clipped way falls into the stretches that the source has."""
    marked = np.where(known[nodes], nodes, -1).tolist()
    pieces, clipped, start = [], 0, 0
    for way in ways:
        path = marked[start : start + len(way.nodes)]
        start += len(path)
        clipped += -1 in path
        pieces += [way._replace(nodes=stretch) for stretch in _stretches(path)]
    note = f"Roads that run past the edge of the map, and end there: {clipped:,}."
    return pieces, [note] if clipped else []


def _stretches(path: list[int]) -> Iterator[list[int]]:
    if -1 not in path:
        yield path
        return
    for present, stretch in groupby(path, lambda node: node >= 0):
        if present:
            yield list(stretch)
