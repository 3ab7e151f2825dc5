from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.solver.bound import lower_bound
from prpp.solver.bound.patterns import fewest_odd_days
from prpp.solver.control import Control
from tests.solver.postman.graphs import grid_problem, optimum, problem_of, problems


@settings(max_examples=100)
@given(problems(), st.data())
def test_the_bound_holds_with_one_way_and_closed_edges(problem, data):
    ways = st.sampled_from([(True, True)] * 3 + [(True, False), (False, True), (False, False)])
    open_arcs = np.array([data.draw(ways) for _ in problem.u]).ravel()
    if (best := optimum(problem, open_arcs)) == float("inf"):
        open_arcs[: 2 * problem.nodes] = True
        best = optimum(problem, open_arcs)
    assert lower_bound(problem, Control(), open_arcs=open_arcs) <= best


def test_direction_counts():
    problem = problem_of([(0, 1, 1, 1), (1, 2, 10, 0), (2, 0, 10, 0)])
    assert lower_bound(problem, Control()) == 2
    assert lower_bound(problem, Control(), open_arcs=np.arange(6) != 1) == 21


def test_the_way_from_the_depot_counts_on_every_day_of_service():
    problem = problem_of([(0, 1, 10, 0), (1, 1, 1, 3)], days=6, depot=0)
    assert lower_bound(problem, Control()) == 3 * 21


def test_routes_that_may_lie_apart_need_no_link():
    problem = problem_of([(0, 0, 1, 1), (0, 1, 10, 0), (1, 1, 1, 1)])
    assert lower_bound(problem, Control()) == 22
    assert lower_bound(problem, Control(), connected=False) == 2


def test_patterns_that_cannot_match_count():
    # Three days and two days, equally spaced in six, always differ on three days.
    problem = problem_of([(0, 1, 1, 3), (0, 1, 1, 2)], days=6)
    assert lower_bound(problem, Control()) == optimum(problem) == 8


def test_more_rounds_raise_it():
    problem = grid_problem(8)
    bounds = [lower_bound(problem, Control(iterations=rounds)) for rounds in (0, 3, 20)]
    assert 0 < bounds[0] < bounds[1] < bounds[2]
    assert lower_bound(problem, Control(stop=lambda: True)) == bounds[0]


@pytest.mark.parametrize("counts", [(1, 1), (2, 1), (5, 0), (4, 3), (3, 5)])
def test_fewest_odd_days(counts):
    groups = tuple(zip([(0b001001, 0b010010, 0b100100), (0b010101, 0b101010)], counts, strict=True))
    choices = product(*(options for options, count in groups for _ in range(count)))
    expected = min(int(np.bitwise_xor.reduce(choice)).bit_count() for choice in choices)
    assert fewest_odd_days(groups) == expected
