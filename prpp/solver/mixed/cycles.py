"""The one move: send a truck round a cycle on one day, and perhaps back round it on another.

A step along an arc either adds a pass over it or cancels a pass in the opposite direction. Either
way, every node of the cycle stays balanced. A step's *kind* says on which days it cancels.
"""

from typing import NamedTuple

from prpp.solver.dijkstra import NO_LINK, offer, restart, settle
from prpp.solver.jit import compiled, inline
from prpp.solver.mixed.flows import Flows, MixedGraph, missing_visits
from prpp.solver.random import Generator, uniform

NO_DAY = -1
CANCELS, CANCELS_BACK = 1, 2  # the bits of a kind
BARRED = 1e30  # the price of a step that cannot be taken
_PER_UNIT = 1000  # Dijkstra's algorithm takes whole numbers: so many for a mean edge


class MoveDays(NamedTuple):
    """The days that a move changes."""

    forth: int  # the cycle is driven on this day
    back: int  # and against its direction on this one, or NO_DAY


@inline
def _driven_after(
    graph: MixedGraph, flows: Flows, day: int, arc: int, cancels: int, driven: int
) -> int:
    """An edge's days after a step along one of its arcs, or -1 if that step cannot be taken."""
    if not cancels:
        return driven | 1 << day if graph.is_open[arc] else -1
    opposite = flows.passes[day, arc ^ 1]
    if opposite == 0:
        return -1
    return driven if opposite + flows.passes[day, arc] > 1 else driven & ~(1 << day)


@inline
def step_price(graph: MixedGraph, flows: Flows, days: MoveDays, arc: int, kind: int) -> float:
    """What a step adds to length and penalties."""
    edge = arc >> 1
    driven = _driven_after(graph, flows, days.forth, arc, kind & CANCELS, flows.driven[edge])
    more = -1 if kind & CANCELS else 1
    if days.back != NO_DAY and driven >= 0:
        driven = _driven_after(graph, flows, days.back, arc ^ 1, kind & CANCELS_BACK, driven)
        more += -1 if kind & CANCELS_BACK else 1
    if driven < 0:
        return BARRED
    missed = missing_visits(graph, edge, driven) - missing_visits(graph, edge, flows.driven[edge])
    return more * graph.length[edge] + missed * flows.penalty[edge]


@inline
def cheapest_step(graph: MixedGraph, flows: Flows, days: MoveDays, arc: int) -> tuple[float, int]:
    """The price and the kind of the best step along an arc."""
    least, best = BARRED, 0
    for kind in range(2 if days.back == NO_DAY else 4):
        price = step_price(graph, flows, days, arc, kind)
        if price <= least:
            least, best = price, kind
    return least, best


@compiled
def close_cycle(
    graph: MixedGraph, flows: Flows, days: MoveDays, reach: float, noise: float, random: Generator
) -> int:
    """Lead the first step of `flows.cycle` back to its start. Returns the count of steps, or 0.

    The path is the cheapest within `reach`, if savings count as nothing and prices are blurred.
    """
    links, labels, first = graph.links, flows.labels, flows.cycle[0, 0]
    scale = _PER_UNIT / graph.unit
    restart(labels)
    offer(labels, graph.tail[first ^ 1], 0, NO_LINK)
    while True:
        node = settle(labels)
        if node < 0:
            return 0
        if node == graph.tail[first]:
            break
        so_far = labels.distance[node]
        for link in range(links.first[node], links.first[node + 1]):
            arc, head = links.label[link], links.head[link]
            if labels.distance[head] <= so_far or arc >> 1 == first >> 1:
                continue
            price, kind = cheapest_step(graph, flows, days, arc)
            if so_far + scale * price <= scale * reach:
                distance = so_far + int(scale * max(price + noise * uniform(random), 0.0))
                if distance < labels.distance[head]:
                    flows.kind[head] = kind
                    offer(labels, head, distance, link)
    steps = 1
    while labels.parent[node] != NO_LINK:
        link = labels.parent[node]
        flows.cycle[steps, 0], flows.cycle[steps, 1] = links.label[link], flows.kind[node]
        node, steps = links.tail[link], steps + 1
    return steps


@inline
def _pass(flows: Flows, day: int, arc: int, cancels: int, times: int) -> int:
    """Take a step on one day, and return the passes that this adds."""
    more = -times if cancels else times
    flows.passes[day, arc ^ 1 if cancels else arc] += more
    if flows.passes[day, arc] + flows.passes[day, arc ^ 1]:
        flows.driven[arc >> 1] |= 1 << day
    else:
        flows.driven[arc >> 1] &= ~(1 << day)
    return more


@compiled
def push(
    graph: MixedGraph, flows: Flows, days: MoveDays, steps: int, times: int
) -> tuple[int, int, float]:
    """Take the cycle's steps, or take them back if `times` is -1.

    Returns the added length, the added missing visits, and the price of both.
    """
    longer, missed, penalties = 0, 0, 0.0
    for step in range(steps):
        arc, kind = flows.cycle[step, 0], flows.cycle[step, 1]
        edge = arc >> 1
        before = missing_visits(graph, edge, flows.driven[edge])
        more = _pass(flows, days.forth, arc, kind & CANCELS, times)
        if days.back != NO_DAY:
            more += _pass(flows, days.back, arc ^ 1, kind & CANCELS_BACK, times)
        lost = missing_visits(graph, edge, flows.driven[edge]) - before
        longer += more * graph.length[edge]
        missed += lost
        penalties += lost * flows.penalty[edge]
    return longer, missed, longer + penalties
