"""The way to a single street and back, for a route that does nothing else."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network
from prpp.planning import effort
from prpp.planning.survey.access import Access
from prpp.planning.survey.moves import link_sources
from prpp.planning.trucks import costs


class Legs(NamedTuple):
    """The time or the length of the cheapest paths. The pass along a state's street is left out."""

    out: Floats  # per state: from the depot to its start
    back: Floats  # per state: from its end by a tip to the depot
    from_tip: Floats  # per junction that is a tip: from there to the depot


def legs_in_ticks(network: Network, settings: Settings, access: Access) -> Legs:
    """How long the legs take."""
    drive = effort.ticks(effort.drive_seconds(network, settings))
    return _legs(network, settings, access, drive, access.turns.time)


def legs_in_length(network: Network, settings: Settings, access: Access) -> Legs:
    """How long the legs are, in the solvers' units."""
    return _legs(network, settings, access, effort.lengths(network), np.zeros_like(access.turns.to))


def open_states(network: Network, access: Access, closed: Bools) -> Bools:
    """The states that a route can get to and back from while some streets are closed."""
    turns = access.turns
    free, source = ~closed[turns.arc >> 1], link_sources(turns)
    kept = free[source] & free[turns.to]
    links = csr_array((np.ones(kept.sum()), (source[kept], turns.to[kept])), (len(free),) * 2)
    leave = turns.fresh & (network.tail[turns.arc] == access.depot)
    for graph, roots in ((links, leave), (links.T, network.head[turns.arc] == access.depot)):
        free = free & np.isfinite(dijkstra(graph, indices=np.flatnonzero(roots), min_only=True))
    return free


def _legs(
    network: Network, settings: Settings, access: Access, per_street: Ints, per_turn: Ints
) -> Legs:
    turns = access.turns
    street = turns.arc >> 1
    passing, drive = costs.drive_costs(network, settings)[street], per_street[street]
    source, target = link_sources(turns), turns.to
    cost, time = turns.cost + passing[target], per_turn + drive[target]
    head, tail = network.head[turns.arc], network.tail[turns.arc]

    def to_end(states: Ints, end_cost: Floats, end_time: Floats) -> tuple[Floats, Floats]:
        return _cheapest(len(street), (target, source, cost, time), states, end_cost, end_time)

    leave = np.flatnonzero(turns.fresh & (tail == access.depot))
    _, out = _cheapest(
        len(street), (source, target, cost, time), leave, passing[leave], drive[leave]
    )
    arrive = np.flatnonzero(head == access.depot)
    home_cost, home_time = to_end(arrive, np.zeros(len(arrive)), np.zeros(len(arrive)))

    from_tip = np.zeros((len(network.node_id), 2))
    for tip in set(access.tips) - {access.depot}:
        leave = np.flatnonzero(turns.fresh & (tail == tip))
        best = leave[(passing[leave] + home_cost[leave]).argmin()]
        from_tip[tip] = passing[best] + home_cost[best], drive[best] + home_time[best]
    arrive = np.flatnonzero(np.isin(head, access.tips))
    _, back = to_end(arrive, *from_tip[head[arrive]].T)

    return Legs(out - drive, back, from_tip[:, 1])


def _cheapest(
    states: int,
    links: tuple[Ints, Ints, Ints, Ints],
    roots: Ints,
    root_cost: Floats | Ints,
    root_time: Floats | Ints,
) -> tuple[Floats, Floats]:
    """The cost, and the time or length, of the cheapest path from any root to each state."""
    start = (np.full(len(roots), states), roots, root_cost, root_time)
    source, target, cost, time = (np.concatenate(pair) for pair in zip(links, start, strict=True))
    graph = csr_array((cost.astype(float), (source, target)), (states + 1,) * 2)
    distance, parent = dijkstra(graph, indices=states, return_predecessors=True)
    total = np.zeros(states + 1)
    on_tree = parent[target] == source
    total[target[on_tree]] = time[on_tree]
    parent[parent < 0] = states
    while (parent != states).any():  # each round doubles the stretch of path that is summed
        total, parent = total + total[parent], parent[parent]
    return distance[:-1], total[:-1]
