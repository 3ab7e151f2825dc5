from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given, settings

from prpp.solver import capacitated
from prpp.solver.capacitated.first import split
from prpp.solver.capacitated.params import CapacitatedParams
from prpp.solver.capacitated.tasks import Tasks, deadhead
from prpp.solver.control import Control
from tests.solver.capacitated.cases import random_problem, seeds

IN_WINDOWS = CapacitatedParams(most_small=0, segments=12, sweeps=10, most_routes=5)


@pytest.mark.parametrize("params", [CapacitatedParams(sweeps=5, sweeps_per_plan=5), IN_WINDOWS])
@settings(max_examples=15)
@given(seeds)
def test_routes_are_valid_and_the_same_every_time(params, seed):
    problem, demand, capacity = random_problem(seed)
    control = Control(iterations=600, workers=2, seed=seed)
    one, again = (capacitated.solve(problem, demand, capacity, control, params) for _ in range(2))
    (walks,) = one.days
    assert [walk.arcs.tolist() for walk in walks] == [w.arcs.tolist() for w in again.days[0]]
    tail, served = np.column_stack([problem.u, problem.v]).ravel(), []
    for walk in walks:
        assert [*tail[walk.arcs], 0] == [0, *tail[walk.arcs ^ 1]]
        assert demand[walk.arcs[walk.serve] >> 1].sum() <= capacity
        served += (walk.arcs[walk.serve] >> 1).tolist()
    assert sorted(served) == np.flatnonzero(problem.choice == 0).tolist()
    assert one.distance == sum(problem.length[walk.arcs >> 1].sum() for walk in walks)


@pytest.mark.parametrize("seed", range(4))
def test_a_tiny_problem_is_solved_as_by_trying_every_order(seed):
    problem, demand, _ = random_problem(seed, nodes=4, extra=1)
    problem.choice[:] = 0
    tasks = Tasks.of(problem, demand, 11)
    orders = product(permutations(2 * tasks.edges), product([0, 1], repeat=4))
    least = min(deadhead(split(tasks, np.add(*order))) for order in orders)
    solution = capacitated.solve(problem, demand, 11, Control(iterations=2000))
    assert solution.distance == tasks.service + least


def test_windows_shorten_a_problem_that_is_too_large_to_search_whole():
    given = random_problem(0, nodes=500, extra=200)
    first, later = (capacitated.solve(*given, Control(iterations=n)) for n in (0, 200_000))
    assert later.distance < 0.97 * first.distance
