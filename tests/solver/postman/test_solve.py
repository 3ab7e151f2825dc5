from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings

from benchmarks.paper_instances import optimum as optimum_by_construction
from benchmarks.paper_instances import paper_instance
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman import solve
from prpp.solver.postman.search.params import PostmanParams
from prpp.solver.postman.search.windows import WindowSearch
from prpp.solver.postman.timetable import first_patterns, quick_timetable
from prpp.solver.problem import Solution
from tests.solver.postman.graphs import grid_problem, judge, optimum, problem_of, problems

QUICK = Control(iterations=20)
TOWN = grid_problem(9, depot=5)


def arcs_of(solution):
    return [[walk.arcs.tolist() for walk in walks] for walks in solution.days]


@settings(max_examples=100)
@given(problems())
def test_bound_optimum_search_and_paper_are_in_order(problem):
    search, paper = solve(problem, QUICK), solve(problem, QUICK, method="paper")
    judge(problem, search)
    judge(problem, paper)
    assert max(search.lower_bound, paper.lower_bound) <= optimum(problem)
    assert optimum(problem) <= search.distance <= paper.distance


@settings(max_examples=100)
@given(problems(most_served=10))
def test_annealing_keeps_the_plan_valid_and_counts_its_length(problem):
    graph = Graph.of(problem)
    table = quick_timetable(problem, graph, first_patterns(problem))
    search = WindowSearch(problem, graph, table, Control(workers=2), PostmanParams())
    lengths = [search.distance]
    with ThreadPoolExecutor(1) as threads:
        for _ in range(5):
            search.step(threads)
            lengths.append(search.distance)
    assert lengths == sorted(lengths, reverse=True)
    assert search.timetable().distance(graph.length) == lengths[-1]
    table = search.timetable().without_idle_days()
    judge(problem, Solution(table.walks(problem), table.distance(graph.length)))


@pytest.mark.parametrize("workers", [1, 2])
def test_the_search_beats_the_paper_and_repeats_itself(workers):
    control = Control(iterations=60, seed=3, workers=workers)
    solution = solve(TOWN, control)
    judge(TOWN, solution)
    assert solution.distance < solve(TOWN, control, method="paper").distance
    again = solve(TOWN, control)
    assert (arcs_of(again), again.lower_bound) == (arcs_of(solution), solution.lower_bound)


@pytest.mark.parametrize("p", [0.1, 0.4])
def test_the_papers_instances_are_solved_and_end_the_search(p):
    rows = paper_instance(100, p, seed=1)
    problem = problem_of(rows, days=6)
    solution = solve(problem, Control(iterations=10**9))
    judge(problem, solution)
    assert solution.distance == solution.lower_bound == optimum_by_construction(rows)


def test_one_day_ends_when_it_is_proven_optimal():
    problem = grid_problem(7, days=1, frequencies=(0, 0, 0, 1))
    solution = solve(problem, Control(seconds=10**6))
    judge(problem, solution)
    assert solution.distance == solution.lower_bound


def test_a_stop_returns_the_best_that_was_reported():
    reports = []
    control = Control(seconds=10**6, report=reports.append, stop=lambda: len(reports) > 5)
    solution = solve(TOWN, control)
    judge(TOWN, solution)
    distances = [report.distance for report in reports]
    assert distances == sorted(distances, reverse=True)
    assert reports[-1][:2] == (1.0, solution.distance)


@pytest.mark.parametrize("method", ["search", "paper"])
def test_no_time_at_all_still_gives_a_plan(method):
    judge(TOWN, solve(TOWN, Control(seconds=0), method=method))


@pytest.mark.parametrize("method", ["search", "paper"])
def test_sixty_days(method):
    problem = grid_problem(4, days=60, frequencies=(0, 1, 4, 30, 60))
    judge(problem, solve(problem, Control(iterations=20), method=method))


def test_a_day_without_service_has_no_walk_even_with_a_depot():
    solution = solve(problem_of([(0, 1, 5, 0), (1, 2, 1, 1)], days=3, depot=0), QUICK)
    assert (sorted(map(len, solution.days)), solution.distance) == ([0, 0, 1], 12)


def test_nothing_to_serve():
    assert solve(problem_of([(0, 1, 5, 0)], days=2), QUICK) == ([[], []], 0, 0)


def test_going_on_from_a_plan_never_lengthens_it():
    earlier = solve(TOWN, QUICK)
    later = solve(TOWN, Control(iterations=0), start=judge(TOWN, earlier), routes=earlier.days)
    assert later.distance <= earlier.distance


@pytest.mark.parametrize("method", ["search", "paper"])
def test_keep_holds_the_days_that_are_still_open(method):
    start = np.array([options[-1] for options in TOWN.patterns] + [0])[TOWN.choice]
    moved = np.flatnonzero(TOWN.choice >= 0)[:5]
    choice = TOWN.choice.copy()
    choice[moved] = len(TOWN.patterns)
    problem = replace(TOWN, choice=choice, patterns=(*TOWN.patterns, (0b000011,)))
    served = judge(problem, solve(problem, QUICK, method=method, start=start, keep=True))
    assert np.flatnonzero(served != start).tolist() == moved.tolist()


def test_a_city_is_planned_by_districts(monkeypatch):
    monkeypatch.setattr("prpp.solver.graph._MOST_NODES", 40)
    monkeypatch.setattr("prpp.solver.graph._DISTRICT_NODES", 30)
    judge(TOWN, solve(TOWN, QUICK))
