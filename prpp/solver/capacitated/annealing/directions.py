"""The best directions for a route's segments in their present order, by dynamic programming."""

from prpp.solver.capacitated.annealing.routes import Move, Routes, Segments, between, recount
from prpp.solver.jit import compiled


@compiled
def best_directions(segments: Segments, routes: Routes, move: Move, route: int) -> None:
    """Turn those segments round whose turning shortens the route."""
    arcs, last = routes.arcs[route], routes.size[route] + 1
    turn_before = move.spare  # for an arc kept or turned: whether the one before is best turned
    kept = turned = present = 0  # the least gaps so far, if the last arc is kept or turned
    for before in range(last):
        left, arc, gap = arcs[before], arcs[before + 1], routes.gap[route, before + 1]
        kept_kept, turned_kept = kept + gap, turned + between(segments, left ^ 1, arc)
        kept_turned = kept + between(segments, left, arc ^ 1)
        turned_turned = turned + between(segments, left ^ 1, arc ^ 1)
        turn_before[0, before + 1] = turned_kept < kept_kept
        turn_before[1, before + 1] = turned_turned < kept_turned
        kept, turned = min(kept_kept, turned_kept), min(kept_turned, turned_turned)
        present += gap
    if kept < present:
        turn = 0
        for place in range(last, 1, -1):
            turn = turn_before[turn, place]
            arcs[place - 1] ^= turn
        recount(segments, routes, route)
