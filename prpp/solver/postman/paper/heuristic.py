"""Algorithm 1."""

import numpy as np

from prpp.solver.bound.patterns import frequencies
from prpp.solver.control import Control
from prpp.solver.graph import Graph
from prpp.solver.postman.paper.component_transfers import component_transfers
from prpp.solver.postman.paper.cycle_transfers import cycle_transfers
from prpp.solver.postman.paper.partial_plan import PartialPlan
from prpp.solver.postman.paper.path_transfers import path_transfers
from prpp.solver.postman.timetable import Timetable
from prpp.solver.problem import Problem


def paper_heuristic(problem: Problem, graph: Graph, control: Control) -> Timetable | None:
    """Add the edges frequency by frequency, highest first, and transfer them while that saves.

    Returns None if the control ends it before all edges are in.
    """
    plan = PartialPlan(problem, graph, control)
    visits = frequencies(problem)
    for k in np.unique(visits[visits > 0])[::-1]:
        if not plan.insert(visits == k):
            return None
        while path_transfers(plan) | cycle_transfers(plan) | component_transfers(plan):
            pass
    return Timetable.of(plan.served, plan.passes)
