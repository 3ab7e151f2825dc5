"""Each transfer on a graph where it alone saves distance."""

import pytest

from prpp.solver.bound.patterns import frequencies
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman import solve
from prpp.solver.postman.paper.component_transfers import component_transfers
from prpp.solver.postman.paper.cycle_transfers import cycle_transfers, disjoint_paths
from prpp.solver.postman.paper.partial_plan import PartialPlan
from prpp.solver.postman.paper.path_transfers import path_transfers
from tests.solver.postman.graphs import judge, problem_of


def lanes(count, frequency=1):
    """Paths of length 2 from node 0 to node 1, by way of the nodes 2, 3, ..."""
    return [(end, 2 + lane, 1, frequency) for lane in range(count) for end in (0, 1)]


# A daily street of length 3 and two lanes. Day 1 drives both lanes and one again (9), and day 2
# returns by a lane (5). With one lane each, both days drive 5.
PATH = problem_of([(0, 1, 3, 2), *lanes(2)], days=2)

# With three lanes and three days, day 1 has no deadhead (9) and the others return by a lane (5
# each). Two lanes must leave together, and then each day drives 5.
CYCLE = problem_of([(0, 1, 3, 3), *lanes(3)], days=3)

# Two streets of length 1 lie 10 apart: 24 on one day, or 2 on each of two.
COMPONENT = problem_of([(0, 1, 1, 1), (1, 2, 10, 0), (2, 3, 1, 1)], days=2)


def inserted(problem):
    plan, visits = PartialPlan(problem, Graph.of(problem), Control()), frequencies(problem)
    for frequency in sorted(set(visits) - {0}, reverse=True):
        plan.insert(visits == frequency)
    return plan


def distance(plan):
    return sum(passes @ plan.graph.length for passes in plan.passes)


@pytest.mark.parametrize("transfers", [path_transfers, cycle_transfers, component_transfers])
@pytest.mark.parametrize(
    ("problem", "saver", "before", "after"),
    [
        (PATH, path_transfers, 14, 10),
        (CYCLE, cycle_transfers, 19, 15),
        (COMPONENT, component_transfers, 24, 4),
    ],
)
def test_only_one_transfer_saves(problem, saver, before, after, transfers):
    plan = inserted(problem)
    assert distance(plan) == before
    assert transfers(plan) == (transfers is saver)
    assert distance(plan) == (after if transfers is saver else before)


@pytest.mark.parametrize(("problem", "expected"), [(PATH, 10), (CYCLE, 15), (COMPONENT, 4)])
def test_the_heuristic_makes_each_transfer(problem, expected):
    solution = solve(problem, Control(), method="paper")
    judge(problem, solution)
    assert solution.distance == expected


def test_a_transfer_may_not_cut_a_day_in_two():
    loops_on_day_one = [(2, 2, 1, (0b01,)), (3, 3, 1, (0b01,))]
    plan = inserted(problem_of([(0, 1, 3, 2), *lanes(2), *loops_on_day_one], days=2))
    deadheads = {day: plan.path(0, 1, plan.deadhead(day)) for day in (0, 1)}
    assert all(deadheads.values())
    assert not plan.transfer([(deadheads[0], 0b10)], deadheads)
    assert distance(plan) == 16


def test_a_transfer_keeps_to_the_open_patterns():
    plan = inserted(problem_of([(0, 1, 3, 3), *lanes(3, frequency=(0b001, 0b010))], days=3))
    assert not cycle_transfers(plan)


def test_the_first_path_of_a_cycle_may_not_block_the_second():
    # The fewest edges from 0 to 1 are 0-2-3-1, which cuts across both sides of the only cycle.
    ring = [(0, 2), (2, 4), (4, 5), (5, 1), (1, 3), (3, 6), (6, 7), (7, 0)]
    plan = inserted(problem_of([(u, v, 1, 1) for u, v in [(2, 3), *ring]]))
    paths = disjoint_paths(plan, 0, 1, plan.newest)
    assert sorted(map(sorted, paths)) == [[1, 2, 3, 4], [5, 6, 7, 8]]
