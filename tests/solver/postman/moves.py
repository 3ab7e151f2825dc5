"""A plan for an operator to work on, and a full recount of what it has done."""

import numpy as np

from prpp.solver.graph import Graph
from prpp.solver.postman.search.mend import mend
from prpp.solver.postman.search.params import CycleParams
from prpp.solver.postman.search.plan import WorkingPlan, finish
from prpp.solver.postman.search.streets import Streets
from prpp.solver.postman.timetable import first_patterns, quick_timetable
from prpp.solver.problem import Solution
from tests.solver.postman.graphs import judge

ALLOWANCE = 150


def moves_kept(problem, operator):
    """Apply an operator at each edge a few times, and hold its figures against a recount."""
    graph, edges, kept = Graph.of(problem), len(problem.u), 0
    streets, timetable = (
        Streets.of(problem, graph),
        quick_timetable(problem, graph, first_patterns(problem)),
    )
    plan = WorkingPlan.of(streets, timetable, problem.days, CycleParams())
    for edge in list(range(edges)) * 3:
        before = plan.timetable(edges)
        tried = operator(streets, plan, edge)
        predicted = plan.journal.added[0]
        assert predicted <= ALLOWANCE
        assert predicted == plan.timetable(edges).distance(graph.length) - before.distance(
            graph.length
        )
        keep = tried and mend(streets, plan, ALLOWANCE)
        added, after = finish(plan, keep), plan.timetable(edges)
        assert added == after.distance(graph.length) - before.distance(graph.length) <= ALLOWANCE
        assert keep or np.array_equal(before, after)
        kept += keep
    timetable = plan.timetable(edges).without_idle_days()
    judge(problem, Solution(timetable.walks(problem), timetable.distance(graph.length)))
    return kept
