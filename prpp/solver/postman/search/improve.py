"""The search's main loop."""

from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from prpp.solver.control import Control, Progress
from prpp.solver.graph import Graph
from prpp.solver.postman.proof import Proof
from prpp.solver.postman.search.params import PostmanParams
from prpp.solver.postman.search.windows import WindowSearch
from prpp.solver.postman.timetable import Timetable
from prpp.solver.problem import Problem


def improve(
    problem: Problem,
    graph: Graph,
    timetable: Timetable,
    proof: Proof,
    control: Control,
    params: PostmanParams,
) -> Timetable:
    """Anneal until the control ends or the plan meets the bound.

    Each tour that the exact solver finds meanwhile is annealed for a while as a rival. The shorter
    plan then takes the better parts of the other.
    """
    best = search = WindowSearch(problem, graph, timetable, control, params)
    proof.goal, iteration, steps, tried = best.distance, 0, None, None
    if control.iterations is not None:
        steps = params.least_bound_steps + control.iterations // params.iterations_per_bound_step
    with (
        proof.running(replace(control, iterations=steps)),
        ThreadPoolExecutor(control.workers) as threads,
    ):
        while proof.goal > proof.bound and (done := control.done(iteration)) < 1:
            control.report(Progress(done, proof.goal))
            if search is best and (offered := proof.timetable) is not tried and offered:
                search, tried = WindowSearch(problem, graph, offered, control, params), offered
            iteration += search.step(threads)
            proof.goal = min(best.distance, search.distance)
            if search is not best and search.visits() >= params.rival_visits:
                best = search = _merged(best, search)
    timetables = [
        _merged(best, search).timetable().without_idle_days(),
        proof.timetable or timetable,
    ]
    return min(timetables, key=lambda timetable: timetable.distance(graph.length))


def _merged(one: WindowSearch, other: WindowSearch) -> WindowSearch:
    shorter, longer = sorted([one, other], key=lambda search: search.distance)
    shorter.take(shorter.timetable(), longer.timetable())
    return shorter
