import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.solver import mixed
from prpp.solver.control import Control
from prpp.solver.mixed.cycles import (
    BARRED,
    NO_DAY,
    MoveDays,
    cheapest_step,
    close_cycle,
    push,
    step_price,
)
from prpp.solver.mixed.flows import Flows, MixedGraph, days_driven, total_length
from prpp.solver.mixed.routes import first_passes
from prpp.solver.problem import Problem
from prpp.solver.random import generator

NODES, EDGES = 8, 20
PATTERNS = ((1, 2, 4), (3, 6), (7,))


def random_problem(seed):
    """A ring with random chords, of which most are one-way."""
    random = np.random.default_rng(seed)
    u, v = random.integers(NODES, size=(2, EDGES))
    u[:NODES], v[:NODES] = np.arange(NODES), np.roll(np.arange(NODES), 1)
    length, choice = random.integers(10, size=EDGES), random.integers(-1, 3, EDGES)
    problem = Problem(
        nodes=NODES, u=u, v=v, length=length, days=3, choice=choice, patterns=PATTERNS, depot=0
    )
    return problem, (np.arange(2 * EDGES) % 2 == 0) | (random.random(2 * EDGES) < 0.3)


def priced_length(graph, flows):
    missing = graph.missing[graph.choice, days_driven(flows.passes)]
    return total_length(graph, flows.passes) + missing @ flows.penalty


@given(st.integers(0, 10**6), st.sampled_from([NO_DAY, 1]), st.integers(0, 2 * EDGES - 1))
def test_a_cycle_costs_what_a_recount_finds_and_can_be_taken_back(seed, back, arc):
    problem, open_arcs = random_problem(seed)
    graph, days = MixedGraph.of(problem, open_arcs), MoveDays(0, back)
    flows = Flows.of(graph, np.arange(3), first_passes(problem, graph), 2.0)
    price, kind = cheapest_step(graph, flows, days, arc)
    flows.cycle[0] = arc, kind
    steps = close_cycle(graph, flows, days, 999.0, 1.0, generator(seed)) if price < BARRED else 0
    predicted = sum(step_price(graph, flows, days, *step) for step in flows.cycle[:steps])
    before = priced_length(graph, flows)
    assert push(graph, flows, days, steps, 1)[2] == pytest.approx(predicted)
    assert priced_length(graph, flows) == pytest.approx(before + predicted)
    assert flows.passes.min() >= 0 and not flows.passes[:, ~open_arcs].any()
    for passes in flows.passes:
        leaving = np.bincount(graph.tail, passes)
        assert (leaving == np.bincount(graph.tail, passes[np.arange(2 * EDGES) ^ 1])).all()
    push(graph, flows, days, steps, -1)
    assert (flows.passes == flows.best).all() and (flows.driven == days_driven(flows.best)).all()


@settings(max_examples=5)
@given(st.integers(0, 10**6))
def test_the_search_shortens_the_first_plan_the_same_way_every_time(seed):
    first, one, again = (
        mixed.solve(*random_problem(seed), Control(iterations=count, workers=2, seed=seed))
        for count in (0, 200, 200)
    )
    assert one.distance < first.distance
    assert repr(one) == repr(again)
