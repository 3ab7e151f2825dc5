"""Join two trips crosswise, and then ruin and recreate them there.

Where trips are full, crossing them nearly always overloads one, and is refused by itself.
"""

from prpp.solver.fleet.operators.ruin_recreate import ruin_recreate
from prpp.solver.fleet.operators.two_opt_star import two_opt_star
from prpp.solver.fleet.search.objective import insertions_value
from prpp.solver.fleet.search.state import SearchState
from prpp.solver.jit import compiled


@compiled
def cross_and_mend(state: SearchState, visit: int, threshold: float) -> int:
    """Make a 2-opt* that may be dear, and rebuild the routes near its cut."""
    value, cost = insertions_value(state), state.totals.cost
    two_opt_star(state, visit, threshold + state.params.crossing_slack * state.rules.street_cost)
    if state.move.saved > 1:
        ruin_recreate(state, visit, threshold + value - insertions_value(state))
    return state.totals.cost - cost
