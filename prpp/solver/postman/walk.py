"""Put a day's passes in driving order, going straight on and turning back as little as it can.

Pass ``p`` has the ends ``2 * p`` and ``2 * p + 1``. Pairing the ends at each node gives closed
circuits. Each node first gets its straightest pairing, and then circuits are spliced into one
where that costs least.
"""

import heapq
from collections.abc import Callable
from itertools import combinations

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.problem import Problem, Walk

_TURNING_BACK = 1000  # in degrees, so worse than any other turns that could replace it
_CROWD = 12  # at a node with more ends than this, only some exchanges are tried

Turn = Callable[[int, int], int]


def walk(problem: Problem, passes: Ints, served: Bools) -> Walk:
    """One closed walk over connected passes of even degree, from the depot if there is one."""
    edge = np.repeat(np.arange(len(passes)), passes)
    arc = np.column_stack([2 * edge, 2 * edge + 1]).ravel()  # per end, the arc that leaves by it
    node = np.column_stack([problem.u[edge], problem.v[edge]]).ravel()
    order = np.argsort(node, kind="stable")
    paired = np.empty_like(order)
    paired[order] = order.reshape(-1, 2)[:, ::-1].ravel()
    partner, ends = paired.tolist(), order.tolist()
    degree = np.bincount(node)
    last = np.cumsum(degree)
    spans = zip((last - degree)[degree > 2].tolist(), last[degree > 2].tolist(), strict=True)
    junctions = [ends[a:b] for a, b in spans]

    turn = _turn_price(arc, problem.heading)
    for junction in junctions:
        _straighten(junction, partner, turn)
    _splice(junctions, partner, turn)

    start = ends[0] if problem.depot < 0 else int(np.argmax(node == problem.depot))
    arcs = arc[_circuit(start, partner)]
    serve = np.zeros(len(arcs), bool)
    driven, first = np.unique(arcs >> 1, return_index=True)
    serve[first] = served[driven]
    return Walk(arcs, serve)


def _turn_price(arc: Ints, heading: Ints | None) -> Turn:
    arcs = arc.tolist()
    if heading is None:
        return lambda a, b: arcs[a] == arcs[b]
    angle = heading[arc].tolist()
    return lambda a, b: (
        _TURNING_BACK if arcs[a] == arcs[b] else abs((angle[a] - angle[b]) % 360 - 180)
    )


def _exchanges(junction: list[int]) -> list[tuple[int, int]]:
    if len(junction) == 4:
        return [(junction[0], end) for end in junction[1:]]
    if len(junction) <= _CROWD:
        return list(combinations(junction, 2))
    return [(a, b) for i, a in enumerate(junction) for b in junction[i + 1 : i + _CROWD]]


def _extra(a: int, b: int, partner: list[int], turn: Turn) -> int:
    """The price of pairing a with b, and their partners with each other."""
    return turn(a, b) + turn(partner[a], partner[b]) - turn(a, partner[a]) - turn(b, partner[b])


def _exchange(a: int, b: int, partner: list[int]) -> None:
    c, d = partner[a], partner[b]
    partner[a], partner[b], partner[c], partner[d] = b, a, d, c


def _straighten(junction: list[int], partner: list[int], turn: Turn) -> None:
    exchanges = _exchanges(junction)
    improved = True
    while improved:
        improved = False
        for a, b in exchanges:
            if partner[a] != b and _extra(a, b, partner, turn) < 0:
                _exchange(a, b, partner)
                improved = len(junction) > 4


def _circuit(start: int, partner: list[int]) -> list[int]:
    """The ends by which the circuit through `start` enters its passes."""
    ends = [start]
    while (end := partner[ends[-1] ^ 1]) != start:
        ends.append(end)
    return ends


def _splice(junctions: list[list[int]], partner: list[int], turn: Turn) -> None:
    leader = [-1] * (len(partner) // 2)  # per pass; a forest with one tree for each circuit
    for first in range(len(leader)):
        if leader[first] < 0:
            for end in _circuit(2 * first, partner):
                leader[end >> 1] = first

    def circuit_of(end: int) -> int:
        at = end >> 1
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    offers = [
        (_extra(a, b, partner, turn), a, b)
        for junction in junctions
        for a, b in _exchanges(junction)
        if leader[a >> 1] != leader[b >> 1]
    ]
    heapq.heapify(offers)
    while offers:
        price, a, b = heapq.heappop(offers)
        one, other = circuit_of(a), circuit_of(b)
        if one == other:
            continue
        if (now := _extra(a, b, partner, turn)) > price:
            heapq.heappush(offers, (now, a, b))
        else:
            _exchange(a, b, partner)
            leader[one] = other
