from itertools import product

from hypothesis import given

from prpp.solver.capacitated.annealing.directions import best_directions
from prpp.solver.capacitated.annealing.routes import Move, Routes
from tests.solver.capacitated.cases import assert_counted_rightly, length_of, random_window, seeds


@given(seeds)
def test_no_choice_of_directions_is_shorter(seed):
    segments, routes, _ = random_window(seed)
    first, *others = routes.listed()
    arcs = first[:6]
    routes = Routes.of(segments, [arcs, first[6:], *others])
    best_directions(segments, routes, Move.blank(routes), 0)
    turnings = product([0, 1], repeat=len(arcs))
    assert routes.length[0] == min(length_of(segments, arcs ^ turns) for turns in turnings)
    assert_counted_rightly(segments, routes)
