"""Cut at two neighbouring segments and join the ends the other way (2-opt and 2-opt*).

This seldom saves by itself. The ruin and repair that follow it mend the joints and the loads.
"""

from prpp.model.arrays import Ints
from prpp.solver.capacitated.annealing.routes import Move, Routes, Segments, place_of, recount
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.jit import compiled
from prpp.solver.random import Generator, below


@compiled
def exchange_tails(
    segments: Segments,
    routes: Routes,
    move: Move,
    seed: int,
    params: RuinRepairParams,
    random: Generator,
) -> None:
    """Cut beside the seed and beside a segment near it, if a pair is found whose loads suit."""
    one = routes.route_of[seed]
    cut = place_of(routes, seed) - below(random, 2)
    front = _load_until(segments, routes, one, cut)
    most = segments.capacity * (1 + params.tails_excess)
    neighbours = segments.neighbours[seed, : params.tails_neighbours]
    for _ in range(params.tails_tries):
        near = neighbours[below(random, len(neighbours))]
        other, other_cut = routes.route_of[near], place_of(routes, near) - below(random, 2)
        if other == one:
            if abs(cut - other_cut) < params.longest_string:
                continue  # a ruin and repair can do as much
            _reverse(routes.arcs[one], min(cut, other_cut) + 1, max(cut, other_cut))
        else:
            other_front = _load_until(segments, routes, other, other_cut)
            both = routes.load[one] + routes.load[other]
            # One front may go on with the other's tail, or with the other's front backwards.
            crossed, mirrored = front + routes.load[other] - other_front, front + other_front
            crossed, mirrored = max(crossed, both - crossed), max(mirrored, both - mirrored)
            if min(crossed, mirrored) > most:
                continue
            if crossed > most or (mirrored <= most and below(random, 2)):
                _reverse(routes.arcs[other], 1, routes.size[other])
                other_cut = routes.size[other] - other_cut
            _swap(routes, move, one, cut, other, other_cut)
        for route in (one, other):
            recount(segments, routes, route)
            move.changed[route] = True
        return


@compiled
def _load_until(segments: Segments, routes: Routes, route: int, last: int) -> int:
    load = 0
    for place in range(1, last + 1):
        load += segments.demand[routes.arcs[route, place] >> 1]
    return load


@compiled
def _reverse(arcs: Ints, first: int, last: int) -> None:
    while first <= last:
        arcs[first], arcs[last] = arcs[last] ^ 1, arcs[first] ^ 1
        first, last = first + 1, last - 1


@compiled
def _swap(routes: Routes, move: Move, one: int, cut: int, other: int, other_cut: int) -> None:
    """Swap what follows the two cuts."""
    rest, other_rest = routes.size[one] - cut, routes.size[other] - other_cut
    for at in range(1, rest + 1):
        move.spare[0, at] = routes.arcs[one, cut + at]
    for at in range(1, other_rest + 1):
        routes.arcs[one, cut + at] = routes.arcs[other, other_cut + at]
    for at in range(1, rest + 1):
        routes.arcs[other, other_cut + at] = move.spare[0, at]
    routes.size[one], routes.size[other] = cut + other_rest, other_cut + rest
