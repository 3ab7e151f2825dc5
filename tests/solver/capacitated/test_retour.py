import numpy as np
from hypothesis import given

from prpp.solver.capacitated.params import CapacitatedParams
from prpp.solver.capacitated.retour import retour
from prpp.solver.capacitated.tasks import Tasks
from tests.solver.capacitated.cases import random_problem, seeds


@given(seeds)
def test_connected_tasks_in_any_order_become_an_optimal_postman_tour(seed):
    problem, demand, _ = random_problem(seed)
    problem.choice[:] = 0
    tasks, random = Tasks.of(problem, demand, 999), np.random.default_rng(seed)
    route = retour(
        tasks, tasks.route(2 * random.permutation(tasks.edges)), CapacitatedParams(), random
    )
    assert sorted(route.arcs >> 1) == tasks.edges.tolist()
    assert route.deadhead == tasks.graph.t_join_bound(
        tasks.graph.degree(problem.choice == 0) % 2 == 1
    )
