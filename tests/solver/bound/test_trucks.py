import math

import numpy as np
import pytest
from hypothesis import assume, given, settings

from prpp.solver.bound import Budget
from prpp.solver.bound.trucks import truck_bounds
from tests.solver.bound.hauls import BACKWARD, BOTH, FORWARD, haulage_of, haulages, optima

ASCENT_ONLY, AMPLE = Budget(0), Budget(5)
ANY_OF_TWO_DAYS = (0b01, 0b10)


@settings(max_examples=60, deadline=None)
@given(haulages())
def test_no_plan_beats_the_bounds(haulage):
    best = optima(haulage)
    assume(math.isfinite(best[0]))
    for budget in (ASCENT_ONLY, AMPLE):
        assert (np.array(truck_bounds(haulage, budget)) <= best + 1e-6).all()


def far_loops(fill, seconds=10, day_sets=(1,), **rules):
    """Three loops of 10 m to serve, at the end of a road of 100 m and 20 s from the depot."""
    streets = [(0, 1, 100, 20, BOTH), *[(1, 1, 10, 2, BOTH)] * 3]
    return haulage_of(streets, [(s, BOTH, day_sets, seconds, fill) for s in (1, 2, 3)], **rules)


@pytest.mark.parametrize("budget", [ASCENT_ONLY, AMPLE])
@pytest.mark.parametrize(
    ("haulage", "expected"),
    [
        pytest.param(far_loops(0.1, unload=5), (230, 75, 1), id="one trip"),
        pytest.param(far_loops(0.5, unload=5), (430, 120, 1), id="the payload asks for two trips"),
        pytest.param(far_loops(1, tips=(1,), unload=5), (230, 85, 1), id="a tip near the work"),
        pytest.param(far_loops(0, 50, shift=150, unload=5), (430, 240, 2), id="two shifts"),
        pytest.param(
            far_loops(0, 50, ANY_OF_TWO_DAYS, days=2, shift=150), (430, 230, 1), id="a shift a day"
        ),
        pytest.param(far_loops(0, 50, days=2, shift=150), (430, 230, 2), id="all on one day"),
        pytest.param(far_loops(0.5, 10, (0b11,), days=2), (860, 220, 1), id="whole trips each day"),
    ],
)
def test_each_rule_counts(haulage, expected, budget):
    assert tuple(optima(haulage)) == expected
    assert truck_bounds(haulage, budget) == pytest.approx(expected)


@pytest.mark.parametrize("budget", [ASCENT_ONLY, AMPLE])
def test_kerbs_are_served_in_their_own_directions(budget):
    def metres(*ways):
        passes = [(0, way, (1,), 1, 0) for way in ways]
        return truck_bounds(haulage_of([(0, 1, 10, 1, BOTH)], passes), budget).metres

    assert metres(FORWARD, BACKWARD) == 20
    assert metres(FORWARD, FORWARD) == 40


def test_a_tip_beyond_the_work_must_be_reached():
    streets = [(0, 1, 10, 1, BOTH), (1, 2, 100, 10, BOTH)]
    haulage = haulage_of(streets, [(0, BOTH, (1,), 1, 0.1)], tips=(2,))
    assert truck_bounds(haulage, ASCENT_ONLY).metres == optima(haulage)[0] == 220
