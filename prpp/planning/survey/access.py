"""The part of the town that routes can use, with its depot and tips."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.service.parts import LatLon, Place
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OPENED, Marks
from prpp.model.town.medians import median_turns
from prpp.model.town.network import Network
from prpp.model.town.shut import usable_arcs
from prpp.model.town.turning import Turning, find_turning
from prpp.model.town.ways_out import far_end
from prpp.planning.survey import places
from prpp.planning.survey.moves import Moves, legal_moves
from prpp.planning.survey.turn_prices import priced
from prpp.planning.survey.walking import with_walks
from prpp.solver.problem import TurnGraph


class Access(NamedTuple):
    """Where routes can go. Without any closed route, `turns` is empty and there is no depot."""

    usable: Bools  # per arc: open to the truck, whether or not it can get there
    turns: TurnGraph
    depot: int | None
    tips: tuple[int, ...]  # the junction of each tip; without any, the depot's
    reversed_into: tuple[int, ...] = ()  # the arcs that are driven backwards
    walk_states: Mapping[int, Ints] = {}  # see `Walks.states`
    # The streets of the piece of town with the most work, if the depot lies in a smaller one.
    lost_town: tuple[int, ...] = ()

    @property
    def walked(self) -> list[int]:
        """The streets that the crew walks while the truck stands."""
        return list(self.walk_states)


def find_access(
    network: Network,
    marks: Marks,
    settings: Settings,
    earlier_depot: int | None = None,
    depot: Place | None = None,
    tips: Sequence[Place] | None = None,
) -> Access:
    """Take the piece of the town at the depot, or else the one with the most marked streets.

    `depot` and `tips` are the settings' places in full, where they are a service's.
    """
    if depot is None and settings.depot is not None:
        depot = Place("", settings.depot)
    if tips is None:
        tips = [Place("", at) for at in settings.tips]
    turning, usable = find_turning(network, marks, settings), usable_arcs(network, marks, settings)
    moves, stops = _moves(turning, usable)
    loop, street = moves.loops(), moves.arc >> 1
    # A truck must be able to set off afresh from a stop, with no memory of how it came.
    stops &= np.isin(np.arange(len(stops)), network.tail[loop[: len(usable)] >= 0])
    can_stop = (loop >= 0) & stops[network.head[moves.arc]] & network.has_kerb[street]
    candidates = can_stop
    if depot is not None:
        among = _streets(network, street[can_stop])
        candidates = can_stop & places.streets_near(network, depot.at, among, "depot")[street]
    if not candidates.any():
        return Access(usable, moves.turn_graph(candidates, len(usable)), None, ())

    work = network.length_m * (1e-9 + (marks.frequency > 0) * network.collectable)
    size = _work_in_loops(loop, street, work)
    kept = loop == loop[candidates][size[loop[candidates]].argmax()]
    lost = _larger_piece(network, street[loop == size.argmax()], street[kept])
    turns = moves.turn_graph(kept, len(usable))
    junctions = np.unique(network.head[moves.arc[kept & can_stop]])
    reached = _streets(network, street[kept])

    start = None if depot is None else _junction(network, depot, junctions, reached)
    if settings.mode != "truck":
        return Access(usable, turns, start, (), lost_town=lost)
    if start is None and earlier_depot is not None and earlier_depot in junctions:
        start = earlier_depot
    if start is None:
        start = places.central_junction(network, work * reached, junctions)
    for tip in tips:
        _require_reached(network, tip.at, reached, depot if lost else None)
    unloading = tuple(_junction(network, tip, junctions, reached) for tip in tips) or (start,)
    backwards = turning.reversing({start, *unloading})
    turns = priced(turning, turns, moves.trails(kept), backwards)
    walks = with_walks(turning, turns, {start, *unloading})
    reversed_into = tuple(np.flatnonzero(backwards).tolist())
    return Access(usable, walks.turns, start, unloading, reversed_into, walks.states, lost)


def _moves(turning: Turning, usable: Bools) -> tuple[Moves, Bools]:
    """The legal moves, and the junctions at which a depot or a tip may be."""
    network = turning.network
    stops = np.ones(len(network.node_id), bool)
    stops[network.tail[np.repeat(np.array(network.highway) == "motorway", 2)]] = False
    if turning.settings.mode != "truck":
        return legal_moves(network.tail, usable), stops
    blocked = network.barrier[network.head] & np.repeat(turning.marks.access != OPENED, 2)
    through_gaps = median_turns(network, turning.settings)
    forbidden = [
        *network.forbidden,
        *((arc, arc ^ 1) for arc in np.flatnonzero(turning.cannot_turn).tolist()),
        *(run for run in through_gaps if any(turning.no_turn[network.head[a]] for a in run[:-1])),
    ]
    # A truck leaves a depot or tip in any direction, so neither may sit where turns are barred.
    stops[network.head[blocked]] = False
    stops[network.head[[arc for run in forbidden for arc in run[:-1]]]] = False
    driven = usable & ~np.repeat(turning.on_foot, 2)
    return legal_moves(network.tail, driven, blocked, forbidden, through_gaps), stops


def _work_in_loops(loop: Ints, street: Ints, work: Floats) -> Floats:
    """For each group of states that reach one another, the work in its streets."""
    members = np.unique(loop[loop >= 0] * len(work) + street[loop >= 0])
    return np.bincount(members // len(work), work[members % len(work)]).astype(float)


def _larger_piece(network: Network, streets: Ints, at_the_depot: Ints) -> tuple[int, ...]:
    """Some streets if they are longer in all than the depot's, which is then the one cut off."""
    theirs, own = np.unique(streets), np.unique(at_the_depot)
    larger = network.length_m[theirs].sum() > network.length_m[own].sum()
    return tuple(theirs.tolist()) if larger else ()


def _junction(network: Network, place: Place, junctions: Ints, reached: Bools) -> int:
    """The junction that stands for a place: the end of its way out, or one of some in town."""
    if place.outside:
        return far_end(network, place, reached)
    return places.nearest_junction(network, place.at, junctions)


def _require_reached(network: Network, tip: LatLon, reached: Bools, stranded: Place | None) -> None:
    """Refuse a tip that routes cannot get to. The fault may be a `stranded` depot's."""
    if stranded and not places.is_near(network, tip, reached):
        raise places.stranded_depot(stranded.at)
    places.streets_near(network, tip, reached, "tip")


def _streets(network: Network, streets: Ints) -> Bools:
    return np.bincount(streets, minlength=len(network)) > 0
