from hypothesis import given

from prpp.solver.capacitated.annealing.ruin import ruin
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.random import generator
from tests.solver.capacitated.cases import assert_counted_rightly, random_window, seeds


@given(seeds)
def test_a_ruin_saves_what_a_recount_finds(seed):
    segments, routes, move = random_window(seed)
    before = routes.size.copy()
    count = ruin(segments, routes, move, 1, RuinRepairParams(), generator(seed))
    assert count > 0
    assert (move.changed == (routes.size < before)).all()
    assert_counted_rightly(segments, routes, move.removed[:count].tolist())
