"""Postman mode: one closed walk a day, of least total length. docs/postman.md has the method."""

from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.bound import lower_bound
from prpp.solver.bound.parity import quick_bound
from prpp.solver.control import Control, Progress
from prpp.solver.graph import Graph
from prpp.solver.postman.paper.heuristic import paper_heuristic
from prpp.solver.postman.search.params import PostmanParams
from prpp.solver.postman.starts import earlier_days, holding, taking_turns, with_earlier_tours
from prpp.solver.postman.timetable import Timetable, first_patterns, quick_timetable
from prpp.solver.problem import Days, Problem, Solution
from prpp.solver.sample import triangle

_DEFAULT_ITERATIONS = 5000  # for a control that sets no limit
_MANY_PARALLEL = 0.05  # the share of edges from which a start of their own is worth its time
_PAPER_BOUND_STEPS = 12
_SECONDS_PER_PASS = 8e-6  # set aside to put the passes in driving order


def solve(
    problem: Problem,
    control: Control,
    *,
    method: str = "search",
    start: Ints | None = None,
    routes: Days | None = None,
    keep: bool = False,
) -> Solution:
    """Plan the period by the "paper" heuristic alone, or with the "search" that goes on from it.

    `start` holds each edge's days in an earlier plan, or 0: the search then goes on from those.
    `routes` may add that plan's routes, whose negative arcs are skipped. With `keep`, days that
    are still open may not change. The bound ignores `keep`.
    """
    if not (problem.choice >= 0).any():
        return Solution([[] for _ in range(problem.days)], 0)
    graph = Graph.of(problem)
    rules = holding(problem, start) if keep and start is not None else problem
    served = first_patterns(problem) if start is None else earlier_days(problem, start)
    timetable = quick_timetable(problem, graph, served)
    if routes is not None:
        timetable = with_earlier_tours(problem, graph, timetable, routes)
    control.report(Progress(control.done(), timetable.distance(graph.length)))
    if control.seconds is not None:
        reserve = _SECONDS_PER_PASS * int(timetable.total_passes().sum())
        control = replace(control, seconds=max(0.0, control.seconds - reserve))
    elif control.iterations is None:
        control = replace(control, iterations=_DEFAULT_ITERATIONS)

    if method == "paper":
        timetable = paper_heuristic(rules, graph, control) or timetable
        bound = lower_bound(problem, replace(control, iterations=_PAPER_BOUND_STEPS))
    else:
        bound = quick_bound(problem, graph)
        if start is None:
            timetable = _best_start(problem, graph, timetable, bound, control)
        if timetable.distance(graph.length) > bound and control.done() < 1:
            from prpp.solver.postman.proof import Proof
            from prpp.solver.postman.search.improve import improve

            proof = Proof(problem, bound)
            timetable = improve(rules, graph, timetable, proof, control, PostmanParams())
            bound = proof.bound
    distance = timetable.distance(graph.length)
    control.report(Progress(1.0, distance))
    return Solution(timetable.walks(problem), distance, bound)


def warm_up() -> None:
    """Compile the search, or load it from the cache."""
    from prpp.solver.postman.search.windows import WindowSearch

    problem = triangle()
    graph = Graph.of(problem)
    graph.t_join(np.arange(3) > 0)
    wasteful = Timetable.of(first_patterns(problem), [np.full(3, 2)])
    WindowSearch(problem, graph, wasteful, Control(), PostmanParams()).step(Executor())


def _best_start(
    problem: Problem, graph: Graph, first: Timetable, bound: int, control: Control
) -> Timetable:
    """The paper's plan, unless a simpler one is shorter or is already optimal."""
    timetables = [first]
    served = taking_turns(problem, graph)
    if np.count_nonzero(served != first.served) >= _MANY_PARALLEL * np.count_nonzero(served):
        timetables.append(quick_timetable(problem, graph, served))
    if all(timetable.distance(graph.length) > bound for timetable in timetables):
        timetables.append(paper_heuristic(problem, graph, control) or first)
    return min(timetables, key=lambda timetable: timetable.distance(graph.length))
