from prpp.solver.capacitated.annealing.tails import exchange_tails
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.random import generator
from tests.solver.capacitated.cases import assert_counted_rightly, random_window


def test_an_exchange_keeps_every_segment_and_nearly_the_capacity():
    params, routes_changed = RuinRepairParams(longest_string=2), set()
    for seed in range(60):
        segments, routes, move = random_window(seed)
        exchange_tails(segments, routes, move, 1, params, generator(seed))
        assert_counted_rightly(segments, routes)
        assert routes.load.max() <= segments.capacity * (1 + params.tails_excess)
        routes_changed.add(move.changed.sum())
    assert routes_changed >= {1, 2}
