import numpy as np
from hypothesis import given

from prpp.solver.capacitated.annealing.repair import repair
from prpp.solver.capacitated.annealing.routes import totals
from prpp.solver.capacitated.annealing.ruin import remove
from prpp.solver.capacitated.params import RuinRepairParams
from prpp.solver.random import generator
from tests.solver.capacitated.cases import assert_counted_rightly, length_of, random_window, seeds

PENALTY = 3.0


@given(seeds)
def test_a_repair_finds_the_cheapest_place_within_its_budget(seed):
    segments, routes, move = random_window(seed)
    remove(segments, routes, move, 0, 1, 1, 0)
    segment, prices = int(move.removed[0]), []
    for route, size in enumerate(routes.size):
        arcs = routes.arcs[route, 1 : size + 1].astype(np.int64)
        room = max(segments.capacity - routes.load[route], 0)
        fixed = PENALTY * max(segments.demand[segment] - room, 0) - routes.length[route]
        for arc in 2 * segment, 2 * segment + 1:
            prices += [
                fixed + length_of(segments, np.insert(arcs, p, arc)) for p in range(size + 1)
            ]
    least, before = int(min(prices)), np.array(totals(segments, routes))
    rest = RuinRepairParams(blink_share=0.0), generator(seed)
    assert not repair(segments, routes, move, 1, PENALTY, least - 1, *rest)
    assert repair(segments, routes, move, 1, PENALTY, least + 99, *rest)
    assert (totals(segments, routes) - before) @ [1, PENALTY] == least
    assert_counted_rightly(segments, routes)
