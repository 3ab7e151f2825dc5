"""Take from a trial only the parts that are no worse."""

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.graph import Graph
from prpp.solver.jit import compiled
from prpp.solver.postman.search.mend import mend
from prpp.solver.postman.search.plan import WorkingPlan, change, finish
from prpp.solver.postman.search.streets import Streets
from prpp.solver.postman.timetable import Timetable


def graft(streets: Streets, plan: WorkingPlan, base: Timetable, trial: Timetable) -> int:
    """Carry over to `plan` what a trial changed in `base`. Returns the length that this adds.

    If the whole does not save, changes that share no node are judged one by one: each of them
    keeps all degrees even.
    """
    edges = np.flatnonzero((base.once != trial.once) | (base.twice != trial.twice))
    if not len(edges):
        return 0
    added = _take_parts(streets, plan, base, trial, edges, np.zeros_like(edges))
    if added < 0:
        return added
    nodes, ends = np.unique(np.r_[streets.u[edges], streets.v[edges]], return_inverse=True)
    u, v = ends.reshape(2, -1)
    part = Graph(len(nodes), u, v, streets.length[edges]).pieces(np.ones(len(edges), bool))[u]
    order = np.argsort(part, kind="stable")
    return added + _take_parts(streets, plan, base, trial, edges[order], part[order])


@compiled
def _take_parts(
    streets: Streets, plan: WorkingPlan, base: Timetable, trial: Timetable, edges: Ints, part: Ints
) -> int:
    """Try the changes of each run of `edges` that has the same `part` as one move."""
    added, fits = 0, True
    for at in range(len(edges)):
        edge = edges[at]
        fits &= plan.once[edge] == base.once[edge]  # or else another change has come first
        change(streets, plan, edge, trial.served[edge], trial.once[edge], trial.twice[edge])
        if at + 1 == len(edges) or part[at + 1] != part[at]:
            fits &= plan.journal.added[0] <= 0
            added += finish(plan, fits and mend(streets, plan, 0))
            fits = True
    return added
