"""Turn restrictions: from OpenStreetMap's relations to runs of arcs that may not be driven."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise, product
from typing import NamedTuple

from prpp.model.town.network import Network

Run = tuple[int, ...]
MOST_MEMBERS = 32  # real restrictions have a handful


class Member(NamedTuple):
    """A member of a relation."""

    kind: str  # "n", "w" or "r"
    ref: int
    role: str


class Restriction(NamedTuple):
    """A relation that holds for trucks."""

    relation: int
    rule: str
    members: Sequence[Member]

    def refs(self, role: str, kind: str) -> list[int]:
        """The members of one role and kind."""
        return list(dict.fromkeys(m.ref for m in self.members if (m.role, m.kind) == (role, kind)))


def forbidden_runs(
    network: Network,
    restrictions: Sequence[Restriction],
    junction_of: dict[int, int],
    driveways: set[int],
) -> tuple[tuple[Run, ...], list[str]]:
    """The runs that the restrictions forbid, and notes on those that could not be used.

    `junction_of` gives the junction of each OSM node that a restriction goes via, and
    `driveways` are ways that can be driven but are not in the network.
    """
    if not restrictions:
        return (), []
    roads = _Roads(network, junction_of)
    runs: set[Run] = set()
    elsewhere, broken = 0, []
    for restriction in restrictions:
        known = roads.known_part(restriction)
        lost = {m.role for m in restriction.members} - {m.role for m in known.members}
        into_driveway = lost == {"to"} and driveways.issuperset(restriction.refs("to", "w"))
        if len(restriction.members) > MOST_MEMBERS:
            broken.append(restriction.relation)
        elif into_driveway and restriction.rule.startswith("only_"):
            runs.update(roads.all_turns(known))
        elif lost or known.refs("via", "w") != restriction.refs("via", "w"):
            elsewhere += 1
        elif (found := roads.forbidden_by(known)) is None:
            broken.append(restriction.relation)
        else:
            runs.update(found)

    notes, total = [], len(restrictions)
    if broken:
        some = ", ".join(map(str, sorted(broken)[:5])) + (", …" if len(broken) > 5 else "")
        notes.append(
            f"Turn restrictions left out because they are broken in OpenStreetMap: "
            f"{len(broken):,} of {total:,} (relation {some})."
        )
    if elsewhere:
        notes.append(
            "Turn restrictions left out because they name a driveway, a path or a road outside "
            f"the map: {elsewhere:,} of {total:,}."
        )
    return tuple(sorted(runs)), notes


class _Roads:
    """A network, looked up by OSM way."""

    def __init__(self, network: Network, junction_of: dict[int, int]) -> None:
        self.junction_of = junction_of
        self.tail, self.head = network.tail.tolist(), network.head.tolist()
        self.direction, self.way = network.direction.tolist(), network.way_id.tolist()
        self.along: dict[int, list[int]] = defaultdict(list)  # each way's arcs, as drawn
        for street, way in enumerate(self.way):
            self.along[way].append(2 * street)
        self.leaving: dict[int, list[int]] = defaultdict(list)
        for arc, junction in enumerate(self.tail):
            self.leaving[junction].append(arc)

    def known_part(self, restriction: Restriction) -> Restriction:
        """A restriction without the ways that the network lacks."""
        members = [m for m in restriction.members if m.kind != "w" or m.ref in self.along]
        return restriction._replace(members=members)

    def all_turns(self, restriction: Restriction) -> list[Run]:
        """Every run through a restriction's from and via members and on into a street."""
        return [
            (first, *middle, last)
            for way in restriction.refs("from", "w")
            for first in self._arcs(way)
            for middle, junction in self._via(restriction, self.head[first])
            for last in self.leaving[junction]
        ]

    def forbidden_by(self, restriction: Restriction) -> list[Run] | None:
        """The runs that one restriction forbids, or None if it is broken."""
        pairs = list(product(restriction.refs("from", "w"), restriction.refs("to", "w")))
        found = [self._manoeuvres(restriction, start, end) for start, end in pairs]
        if not found or not all(found):
            return None
        runs = [run for some in found for run in some]
        if restriction.rule.startswith("no_"):
            return runs
        if not restriction.rule.startswith("only_"):
            return None
        # To demand a turn into oncoming traffic would strand every truck that comes this way.
        if any(self._legal(run[:1]) and not self._legal(run) for run in runs):
            return None
        return list(self._departures(runs))

    def _manoeuvres(self, restriction: Restriction, start: int, end: int) -> list[Run]:
        """The run from one way to another; none if they do not meet or it is ambiguous."""
        runs = [
            run
            for run in self.all_turns(restriction)
            if self.way[run[0] >> 1] == start and self.way[run[-1] >> 1] == end
        ]
        if start == end and restriction.rule.endswith("u_turn"):
            return [run for run in runs if run[-1] == run[0] ^ 1] or runs
        if len(runs) > 1:  # a way runs on through the junction, but may be one-way
            runs = [run for run in runs if self._legal(run)]
        return runs if len(runs) == 1 else []

    def _via(self, restriction: Restriction, junction: int) -> Iterator[tuple[Run, int]]:
        """The arcs of the via members, if they can be driven from a junction, and their end."""
        nodes, ways = restriction.refs("via", "n"), restriction.refs("via", "w")
        if not ways:
            if len(nodes) == 1 and self.junction_of.get(nodes[0]) == junction:
                yield (), junction
            return
        middle: list[int] = []
        while ways:  # mappers list them in any order
            onward = [(way, arcs) for way in ways if (arcs := self._whole(way, junction))]
            if not onward:
                return
            way, arcs = onward[0]
            ways.remove(way)
            middle += arcs
            junction = self.head[arcs[-1]]
        if all(self.head[a] == self.tail[b] for a, b in pairwise(middle)):
            yield tuple(middle), junction

    def _whole(self, way: int, junction: int) -> list[int]:
        """A way's arcs from one end to the other, if one end is at the junction."""
        arcs = self.along[way]
        if self.tail[arcs[0]] == junction:
            return arcs
        return [arc ^ 1 for arc in reversed(arcs)] if self.head[arcs[-1]] == junction else []

    def _departures(self, runs: list[Run]) -> Iterator[Run]:
        """Every way to begin one of the runs and then leave them all."""
        allowed = {run[:length] for run in runs for length in range(1, len(run) + 1)}
        for begun in allowed.difference(runs):
            for arc in self.leaving[self.head[begun[-1]]]:
                if (*begun, arc) not in allowed:
                    yield (*begun, arc)

    def _arcs(self, way: int) -> list[int]:
        return [arc | back for arc in self.along[way] for back in (0, 1)]

    def _legal(self, run: Run) -> bool:
        return all(self.direction[arc >> 1] != (1 if arc & 1 else -1) for arc in run)
