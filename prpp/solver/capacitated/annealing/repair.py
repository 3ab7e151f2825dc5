"""Put removed segments back one by one, each where and in the direction that it costs least."""

from prpp.solver.capacitated.annealing.routes import DEPOT, Move, Routes, Segments, between, excess
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.jit import compiled, inline
from prpp.solver.random import Generator, below, uniform

# Of 11 repairs, so many go at random, by falling demand, and from far to near. One goes outwards.
_AT_RANDOM, _BY_DEMAND, _FAR_FIRST, _ORDERS = 4, 8, 10, 11


@compiled
def repair(
    segments: Segments,
    routes: Routes,
    move: Move,
    count: int,
    penalty: float,
    budget: int,
    params: RuinRepairParams,
    random: Generator,
) -> bool:
    """Insert the first `count` removed segments. Fails once their prices add up to over `budget`.

    A price is the added length, plus `penalty` for each unit of added overload.
    """
    _sort(segments, move, count, random)
    for at in range(count):
        segment = move.removed[at]
        price, route, place = _cheapest(
            segments, routes, move, segment, penalty, budget, params, random
        )
        if route < 0:
            return False
        insert(segments, routes, segment, route, place)
        move.changed[route] = True
        budget -= price
    return True


@inline
def _sort(segments: Segments, move: Move, count: int, random: Generator) -> None:
    order = below(random, _ORDERS)
    for at in range(count):
        segment = move.removed[at]
        if order < _AT_RANDOM:
            key = below(random, 1 << 30)
        elif order < _BY_DEMAND:
            key = -segments.demand[segment]
        else:
            key = between(segments, DEPOT, 2 * segment) * (-1 if order < _FAR_FIRST else 1)
        place = at
        while place and move.keys[place - 1] > key:
            move.keys[place], move.removed[place] = move.keys[place - 1], move.removed[place - 1]
            place -= 1
        move.keys[place], move.removed[place] = key, segment


@inline
def _cheapest(
    segments: Segments,
    routes: Routes,
    move: Move,
    segment: int,
    penalty: float,
    budget: int,
    params: RuinRepairParams,
    random: Generator,
) -> tuple[int, int, int]:
    """The price, route and place of the best insertion within the budget; else the route is -1."""
    tail, demand = segments.tail, segments.demand[segment]
    to_start, to_end = (
        segments.distance[tail[2 * segment]],
        segments.distance[tail[2 * segment + 1]],
    )
    best, best_route, best_place = budget, -1, 0
    # The changed routes have room, so after them the penalty alone rules most others out.
    for changed in (True, False):
        for route in range(len(routes.size)):
            if move.changed[route] != changed:
                continue
            overload = min(demand, excess(segments, routes.load[route] + demand))
            fixed = int(penalty * overload)
            if fixed > best:
                continue
            fixed += segments.span[segment]
            arcs, gap = routes.arcs[route], routes.gap[route]
            for before in range(routes.size[route] + 1):
                left, right = tail[arcs[before] ^ 1], tail[arcs[before + 1]]
                detour = min(to_start[left] + to_end[right], to_end[left] + to_start[right])
                price = fixed + detour - gap[before + 1]
                # Streets give many ties, and half of them go to the later place.
                if price <= best and uniform(random) > (
                    params.blink_share if price < best or best_route < 0 else 0.5
                ):
                    best, best_route, best_place = price, route, before + 1
    return best, best_route, best_place


@inline
def insert(segments: Segments, routes: Routes, segment: int, route: int, place: int) -> None:
    """Put a segment before the arc at a place, in the shorter direction."""
    arcs, gap = routes.arcs[route], routes.gap[route]
    left, right, arc = arcs[place - 1], arcs[place], 2 * segment
    forwards = between(segments, left, arc) + between(segments, arc, right)
    backwards = between(segments, left, arc + 1) + between(segments, arc + 1, right)
    arc += backwards < forwards
    routes.length[route] += min(forwards, backwards) + segments.span[segment] - gap[place]
    routes.load[route] += segments.demand[segment]
    routes.size[route] += 1
    for later in range(routes.size[route], place - 1, -1):
        arcs[later + 1], gap[later + 1] = arcs[later], gap[later]
    arcs[place], routes.route_of[segment] = arc, route
    gap[place], gap[place + 1] = between(segments, left, arc), between(segments, arc, right)
