"""What stands between the routes and a street that they cannot reach."""

from functools import cached_property

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from prpp.model.arrays import Bools, Ints, Objects
from prpp.model.messages import Message, reasons
from prpp.model.service.hours import hours_text
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, OPENED, WALK_OUT, Marks
from prpp.model.town.network import Network
from prpp.model.town.shut import never_open, shut_hours, truck_size
from prpp.model.town.signage import concerning
from prpp.model.town.signs import MEASURES, Effect
from prpp.planning.survey.access import Access
from prpp.planning.survey.places import SLACK_METRES, street_distances

_NO_OBSTACLE, _NOT_JOINED = -1, -2
_BARRED_METRES = 1e8  # more than any detour


class Obstacles:
    """Says why the trucks of one type cannot get to a street."""

    def __init__(self, network: Network, marks: Marks, settings: Settings, access: Access) -> None:
        self._network, self._marks, self._settings, self._access = network, marks, settings, access
        self._unusable = ~(access.usable[0::2] | access.usable[1::2])

    def reason(self, street: int) -> Message:
        """The reason for a street that routes neither drive nor walk."""
        if self._unusable[street]:
            return self.why_barred(street)
        obstacle = int(self._obstacle[street])
        if obstacle == _NOT_JOINED and (ferry := self._ferries.get(self._piece[street])):
            return reasons.BY_FERRY(ferry=ferry)
        if street in self._lost_town:
            if obstacle < 0:
                return reasons.DEPOT_CUT_OFF(street=self._named(self._depot_street))
            first = self._way_out_of_the_depot
            return reasons.DEPOT_SHUT_IN(street=self._named(first), why=self.why_barred(first))
        if obstacle == _NOT_JOINED:
            return reasons.NOT_JOINED()
        if obstacle in (_NO_OBSTACLE, street):
            return reasons.NO_WAY_BACK()
        return reasons.LEADS_THROUGH(street=self._named(obstacle), why=self.why_barred(obstacle))

    def why_barred(self, street: int) -> Message:
        """Why the truck keeps out of a street."""
        network, marks, settings = self._network, self._marks, self._settings
        if marks.access[street] == CLOSED:
            return reasons.CLOSED()
        if not self._unusable[street]:
            return reasons.WALKED()
        if hours := self._hopeless_hours[street]:
            return reasons.NEVER_OPEN(hours=hours_text(hours))
        if tag := network.no_access[street]:
            return reasons.BARRED(sign=reasons.SIGN(tag=tag))
        sizes = zip(MEASURES, network.max_size[street].tolist(), truck_size(settings), strict=False)
        for measure, limit, size in sizes:
            if limit < size and marks.access[street] != OPENED:
                return reasons.OVER_LIMIT(limit=reasons.LIMIT(measure=measure, limit=limit))
        direction = network.direction[street]
        signs = [
            sign
            for signed, sign in concerning(network, marks, settings)
            if signed == street and sign.effect != Effect.CAUTION
        ]
        sign = min(signs, key=lambda s: (s.direction * direction < 0, s.effect != Effect.BAN))
        words = reasons.SIGN(tag=sign.tag, hours=sign.hours)
        if sign.effect == Effect.LOCAL:
            return reasons.LOCAL_ONLY(sign=words)
        if sign.measure:
            over = reasons.LIMIT(measure=sign.measure, limit=sign.limit)
            return reasons.OVER_SIGNED_LIMIT(limit=over, sign=words)
        return reasons.BARRED(sign=words)

    def _named(self, street: int) -> Message:
        return reasons.STREET(name=self._network.names[street], street=self._network.ids[street])

    @cached_property
    def _hopeless_hours(self) -> Objects:
        """The hours of the streets that are shut for the whole shift."""
        town = self._network, self._marks, self._settings
        hours = shut_hours(*town)
        hours[~never_open(*town)] = None
        return hours

    @cached_property
    def _lost_town(self) -> set[int]:
        return set(self._access.lost_town)

    @cached_property
    def _depot_street(self) -> int:
        arcs = self._access.turns.arc
        return int(arcs[self._network.head[arcs] == self._access.depot][0] >> 1)

    @cached_property
    def _way_out_of_the_depot(self) -> int:
        """One obstacle between the depot and the town, so that all its streets share a reason."""
        return int(self._obstacle[list(self._lost_town)].max())

    @cached_property
    def _obstacle(self) -> Ints:
        driven = np.bincount(self._access.turns.arc >> 1, minlength=len(self._network)) > 0
        driven[self._access.walked] = False
        for_walking = (self._marks.turning == WALK_OUT) & (self._settings.mode == "truck")
        return _last_barred(self._network, driven, self._unusable | for_walking)

    @cached_property
    def _piece(self) -> Ints:
        """Per street, a number that it shares with all the streets that it is joined to."""
        network, size = self._network, len(self._network.node_id)
        links = coo_array((np.ones(len(network)), (network.u, network.v)), shape=(size, size))
        return connected_components(links, directed=False)[1][network.u].astype(np.int64)

    @cached_property
    def _ferries(self) -> dict[int, str]:
        """The name of a ferry that lands on each piece, if it does not just lead back to it."""
        found: dict[int, str] = {}
        for ferry in self._network.ferries:
            distances = [street_distances(self._network, end[::-1]) for end in ferry.ends]
            pieces = [int(self._piece[to.argmin()]) for to in distances if to.min() <= SLACK_METRES]
            if len(set(pieces)) == len(pieces):
                found |= dict.fromkeys(pieces, ferry.name or "unnamed")
        return found


def _last_barred(network: Network, reachable: Bools, barred: Bools) -> Ints:
    """Per street, the last barred street on the way to it that has the fewest, in any direction."""
    if reachable.all() or not reachable.any():
        return np.full(len(network), _NO_OBSTACLE)
    # Streets are the first vertices and junctions the rest, so parallel streets stay apart.
    streets, size = len(network), len(network) + len(network.node_id)
    cost = np.repeat(network.length_m + _BARRED_METRES * barred, 2)
    graph = csr_array((cost, (np.arange(2 * streets) >> 1, streets + network.tail)), (size, size))
    distance, parent, _ = dijkstra(
        graph, False, np.flatnonzero(reachable), return_predecessors=True, min_only=True
    )
    ends = np.concatenate([np.flatnonzero(parent < 0), np.flatnonzero(barred)])
    parent[ends] = ends
    while (parent != parent[parent]).any():
        parent = parent[parent]
    last = parent[:streets].astype(np.int64)
    found = np.where(barred[last], last, _NO_OBSTACLE)
    return np.where(np.isinf(distance[:streets]), _NOT_JOINED, found)
