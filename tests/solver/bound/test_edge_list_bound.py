import csv
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.solver.bound import Budget, edge_list_bound
from prpp.solver.problem import Problem
from tests.solver.bound.hauls import BOTH, haulage_of, optima
from tests.solver.postman.graphs import optimum, problem_of, problems

BUDGETS = Budget(0), Budget(5)


@given(problems(), st.data())
def test_it_holds_for_one_route_a_day_with_one_way_edges(problem, data):
    ways = st.sampled_from([(True, True)] * 3 + [(True, False), (False, True)])
    open_arcs = np.array([data.draw(ways) for _ in problem.u]).ravel()
    if (best := optimum(problem, open_arcs)) == float("inf"):
        open_arcs[: 2 * problem.nodes] = True
        best = optimum(problem, open_arcs)
    for budget in BUDGETS:
        assert edge_list_bound(problem, budget, open_arcs=open_arcs) <= best


@given(problems(periods=(1,), most_served=4), st.data())
def test_it_holds_with_a_capacity(problem, data):
    demand = np.array([data.draw(st.integers(0, 5)) for _ in problem.u])
    streets = [(*edge, 0, BOTH) for edge in zip(problem.u, problem.v, problem.length, strict=True)]
    passes = [
        (edge, BOTH, (1,), 0, demand[edge] / 5) for edge in np.flatnonzero(problem.choice >= 0)
    ]
    depot = max(problem.depot, 0)
    best = optima(haulage_of(streets, passes, depot=depot, tips=(depot,)))[0]
    for budget in BUDGETS:
        assert edge_list_bound(problem, budget, demand=demand, capacity=5) <= best


@pytest.mark.parametrize("budget", BUDGETS)
def test_capacity_cuts_and_odd_cuts_add_up(budget):
    # Three loads lie beyond a road of 100, on three parallel edges whose ends are both odd.
    problem = problem_of([(0, 1, 100, 0), *[(1, 2, 10, 1)] * 3], depot=0)
    demand = np.array([0, 1, 1, 1])
    assert edge_list_bound(problem, budget, demand=demand, capacity=3) == 200 + 30 + 10
    assert edge_list_bound(problem, budget, demand=demand, capacity=1) == 600 + 30 + 30
    assert edge_list_bound(replace(problem, depot=-1), budget, demand=demand, capacity=1) == 40


def test_no_published_cost_beats_it(real_data):
    folder = real_data / "instances"
    with (folder / "index.csv").open(newline="", encoding="utf-8") as file:
        instances = [row for row in csv.DictReader(file) if row["capacity"]]
    assert instances
    for row in instances:
        table = np.genfromtxt(folder / row["file"], np.int64, delimiter=",", names=True)
        problem = Problem(
            nodes=int(max(table["u"].max(), table["v"].max())) + 1,
            u=table["u"],
            v=table["v"],
            length=table["cost"],
            days=1,
            choice=table["frequency"] - 1,
            patterns=((1,),),
            depot=int(row["depot"]),
        )
        capacity = int(row["capacity"])
        bound = edge_list_bound(problem, Budget(0.1), demand=table["demand"], capacity=capacity)
        assert 0.8 * int(row["best"]) < bound <= int(row["best"]), row["file"]
