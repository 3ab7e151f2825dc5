"""The bound on the deadhead: first by dual ascent, then by a linear programme if work is left."""

from prpp.solver.bound.ascent import charge_entries, closing_bound
from prpp.solver.bound.budget import Budget
from prpp.solver.bound.entries import EntryFinder
from prpp.solver.bound.patterns import frequencies
from prpp.solver.bound.problem import BoundProblem
from prpp.solver.bound.relaxation import Relaxation
from prpp.solver.control import Control
from prpp.solver.graph import Graph

# With more edges than this for each unit of work, the programme does not overtake the ascent.
_EDGES_PER_UNIT = 2000
# Up to this size the ascent is so brief that even a stop waits for it.
_BRIEF_EDGES = 15_000


def deadhead_bound(problem: BoundProblem, budget: Budget) -> int:
    """A cost of the passes that serve nothing, which no plan can beat."""
    problem = problem.tidied()
    streets, visits = problem.streets, frequencies(problem.streets)
    if not visits.any():
        return 0

    def stop() -> bool:
        return len(visits) > _BRIEF_EDGES and budget.stop()

    charged = charge_entries(problem, stop)
    if stop():
        return charged.proven
    bound = charged.proven + closing_bound(problem.priced(charged.left), visits)
    if len(visits) > _EDGES_PER_UNIT * budget.work or budget.stop():
        return bound
    model = Relaxation(
        streets,
        Graph.of(streets),
        problem.open_arcs,
        connected=problem.connected,
        finder=EntryFinder(problem).lacking if problem.limits else None,
    )
    limit = Control(stop=lambda: model.work >= budget.work or budget.stop())
    return max([bound, *(total - model.service for total in model.bounds(limit))])
