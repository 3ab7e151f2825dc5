"""The part of the town that routes can use, with its depot and tips."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.service.settings import Settings
from prpp.model.town.marks import AS_MAPPED, CLOSED, OPENED, Marks
from prpp.model.town.network import Network
from prpp.model.town.signs import MEASURES, Effect
from prpp.planning import effort
from prpp.planning.survey import places
from prpp.planning.survey.moves import legal_moves, link_sources
from prpp.planning.survey.signs import NOT_LOCAL, concerning, signed_arcs
from prpp.planning.trucks import costs
from prpp.solver.problem import TurnGraph

# Driving a road for local traffic costs as much as this detour, so only work brings a truck in.
LOCAL_ROAD_TOLL_M = 5000
_OPEN_IT = "Open it if yours may use it."


class Access(NamedTuple):
    """Where routes can go. Without any closed route, `turns` is empty and there is no depot."""

    usable: Bools  # per arc: open to the truck, whether or not it can get there
    turns: TurnGraph
    depot: int | None
    tips: tuple[int, ...]
    walked: tuple[int, ...] = ()  # the streets whose states the crew walks while the truck stands


def find_access(
    network: Network, marks: Marks, settings: Settings, earlier_depot: int | None = None
) -> Access:
    """Take the piece of the town at the depot, or else the one with the most marked streets."""
    truck = settings.mode == "truck"
    usable = _usable_arcs(network, marks, settings)
    stops = np.ones(len(network.node_id), bool)
    if truck:
        blocked = network.barrier[network.head] & np.repeat(marks.access != OPENED, 2)
        moves = legal_moves(network.tail, usable, blocked, network.forbidden)
        # A truck leaves a depot or tip in any direction, so neither may sit where turns are barred.
        stops[network.head[blocked]] = False
        stops[network.head[[arc for run in network.forbidden for arc in run[:-1]]]] = False
    else:
        moves = legal_moves(network.tail, usable)

    loop = moves.loops()
    street = moves.arc >> 1
    can_stop = (loop >= 0) & stops[network.head[moves.arc]]
    candidates = can_stop
    if settings.depot is not None:
        among = _streets(network, street[can_stop])
        candidates = can_stop & places.streets_near(network, settings.depot, among, "depot")[street]
    if not candidates.any():
        return Access(usable, moves.turn_graph(candidates, len(usable)), None, ())

    work = network.length_m * (1e-9 + (marks.frequency > 0) * network.collectable)
    members = np.unique(loop[loop >= 0] * len(network) + street[loop >= 0])
    size = np.bincount(members // len(network), work[members % len(network)])
    kept = loop == loop[candidates][size[loop[candidates]].argmax()]
    turns = moves.turn_graph(kept, len(usable))
    junctions = np.unique(network.head[moves.arc[kept & can_stop]])
    reached = _streets(network, street[kept])

    depot = None
    if settings.depot is not None:
        depot = places.nearest_junction(network, settings.depot, junctions)
    if not truck:
        return Access(usable, turns, depot, ())
    if depot is None and earlier_depot is not None and earlier_depot in junctions:
        depot = earlier_depot
    if depot is None:
        depot = places.central_junction(network, work * reached, junctions)
    for tip in settings.tips:
        places.streets_near(network, tip, reached, "tip")
    tips = [places.nearest_junction(network, tip, junctions) for tip in settings.tips]
    turns = _with_turn_prices(network, marks, settings, turns)
    return Access(usable, turns, depot, tuple(dict.fromkeys(tips or [depot])))


def directions(network: Network, marks: Marks) -> Ints:
    """Each street's direction after the planner's corrections."""
    return np.where(marks.direction == AS_MAPPED, network.direction, marks.direction)


def why_barred(network: Network, marks: Marks, settings: Settings, street: int) -> str:
    """Why neither arc of a street is usable."""
    if marks.access[street] == CLOSED:
        return "You closed the street. Open it again to use it."
    if tag := network.no_access[street]:
        return f"The map bars trucks from the street ({tag}). {_OPEN_IT}"
    for words, limit, size in zip(
        MEASURES.values(), network.max_size[street], _truck_size(settings), strict=False
    ):
        if limit < size:
            return f"The truck is over the street's {words.format(limit)}. {_OPEN_IT}"
    direction = network.direction[street]
    signs = [
        sign
        for signed, sign in concerning(network, marks, settings)
        if signed == street and sign.effect != Effect.CAUTION
    ]
    sign = min(signs, key=lambda s: (s.direction * direction < 0, s.effect != Effect.BAN))
    if sign.effect == Effect.LOCAL:
        return f"The street admits only trucks that have work in it ({sign.tag}). {_OPEN_IT}"
    if sign.measure:
        limit = MEASURES[sign.measure].format(sign.limit)
        return f"The truck is over the street's {limit} ({sign.tag}). {_OPEN_IT}"
    return f"The map bars trucks from the street ({sign.tag}). {_OPEN_IT}"


def _truck_size(settings: Settings) -> list[float]:
    return [settings.weight_t, settings.height_m, settings.width_m, settings.length_m]


def _usable_arcs(network: Network, marks: Marks, settings: Settings) -> Bools:
    is_open = marks.access != CLOSED
    if settings.mode == "postman":
        return np.repeat(is_open, 2)
    fits = (network.max_size >= _truck_size(settings)).all(axis=1)
    public = np.array([not tag for tag in network.no_access], bool)
    is_open &= (fits & public) | (marks.access == OPENED)
    direction = directions(network, marks)
    usable = np.column_stack([is_open & (direction >= 0), is_open & (direction <= 0)]).ravel()
    return usable & ~signed_arcs(network, marks, settings).shut


def _streets(network: Network, streets: Ints) -> Bools:
    return np.bincount(streets, minlength=len(network)) > 0


def _with_turn_prices(
    network: Network, marks: Marks, settings: Settings, turns: TurnGraph
) -> TurnGraph:
    """Give each turn its time and its cost."""
    before, after = turns.arc[link_sources(turns)], turns.arc[turns.to]
    seconds = effort.turn_seconds(network, settings, before, after)
    cost = costs.turn_costs(settings, before, after, seconds)
    # Half is due at each end of the road, since a truck makes no turn as it leaves a depot or tip.
    road = signed_arcs(network, marks, settings).local_road
    ends = np.count_nonzero([road[before] != NOT_LOCAL, road[after] != NOT_LOCAL], axis=0)
    cost += ends * (road[before] != road[after]) * (LOCAL_ROAD_TOLL_M * effort.PER_METRE // 2)
    return turns._replace(cost=cost, time=effort.ticks(seconds))
