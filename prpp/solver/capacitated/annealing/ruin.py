"""Take strings of segments out of neighbouring routes (Christiaens and Vanden Berghe 2020)."""

from prpp.solver.capacitated.annealing.routes import (
    REMOVED,
    Move,
    Routes,
    Segments,
    between,
    place_of,
)
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.jit import compiled
from prpp.solver.random import Generator, below, uniform


@compiled
def ruin(
    segments: Segments,
    routes: Routes,
    move: Move,
    seed: int,
    params: RuinRepairParams,
    random: Generator,
) -> int:
    """Remove strings around a seed segment, list them in `move.removed`, and count them."""
    longest = min(params.longest_string, len(segments.demand) // len(routes.size) + 1)
    strings = 1 + int(uniform(random) * (4 * params.mean_removed / (1 + longest) - 1))
    count = ruined = 0  # `ruined` has a bit for each route; past 64, some share one
    for segment in segments.neighbours[seed]:
        route = routes.route_of[segment]
        if route == REMOVED:
            continue
        if ruined >> (route & 63) & 1 and uniform(random) >= params.same_route_share:
            continue
        ruined |= 1 << (route & 63)
        size = routes.size[route]
        taken, kept = 1 + below(random, min(size, longest)), 0
        if 1 < taken < size and uniform(random) < params.split_share:
            kept = 1 + below(random, min(size - taken, longest))
        place = place_of(routes, segment)
        earliest, latest = max(1, place - taken - kept + 1), min(place, size - taken - kept + 1)
        first = earliest + below(random, latest - earliest + 1)
        if kept:
            front = 1 + below(random, taken - 1)
            count = remove(segments, routes, move, route, first, front, count)
            first, taken = first + kept, taken - front
        count = remove(segments, routes, move, route, first, taken, count)
        strings -= 1
        if strings == 0:
            break
    return count


@compiled
def remove(
    segments: Segments, routes: Routes, move: Move, route: int, first: int, taken: int, count: int
) -> int:
    """Remove `taken` segments from the place `first` on. Returns the new count of removed ones."""
    arcs, gap = routes.arcs[route], routes.gap[route]
    saved = gap[first + taken]
    for place in range(first, first + taken):
        segment = arcs[place] >> 1
        move.removed[count], routes.route_of[segment] = segment, REMOVED
        count += 1
        saved += gap[place] + segments.span[segment]
        routes.load[route] -= segments.demand[segment]
    routes.size[route] -= taken
    for place in range(first, routes.size[route] + 2):
        arcs[place], gap[place] = arcs[place + taken], gap[place + taken]
    gap[first] = between(segments, arcs[first - 1], arcs[first])
    routes.length[route] += gap[first] - saved
    move.changed[route] = True
    return count
