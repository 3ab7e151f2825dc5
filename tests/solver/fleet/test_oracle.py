import numpy as np
from hypothesis import given

from prpp.solver.fleet.paths import oracle
from tests.solver.fleet.cases import case, cases
from tests.towns import grid


def assert_exact(instance):
    roads, states = instance.roads, np.unique(instance.states[0][instance.states[0] >= 0])[:40]
    sources, targets = (a.ravel() for a in np.meshgrid(roads.leave[states], roads.enter[states]))
    distances = oracle.oracle_of(roads, bool)
    for _ in ("worked out", "from the cache"):
        legs = [oracle.leg_between(distances, a, b) for a, b in zip(sources, targets, strict=True)]
        assert legs == roads.paths(sources, targets)[0].tolist()
    home = [oracle.leg_between(distances, a, roads.end[0]) for a in roads.leave[states]]
    assert home == roads.to_site(roads.leave[states], roads.end[0]).tolist()


@given(cases())
def test_every_leg_equals_dijkstras(streets):
    assert_exact(streets.instance())


def test_targets_that_share_a_slot_of_the_cache_are_told_apart(monkeypatch):
    monkeypatch.setattr(oracle, "MOST_SLOT_BITS", 2)
    assert_exact(case(grid(20, 20)).instance())


def test_a_stop_ends_the_preparation():
    assert oracle.oracle_of(case(grid(3, 3)).instance().roads, lambda: True) is None
