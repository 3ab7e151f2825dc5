"""Which routes collect each street of a plan."""

import numpy as np

from prpp.model.plans.plan import Plan
from prpp.web.town import tabulate

# A route's position in the plan, the stream, the side of the street, and whether it was given.
Visit = tuple[int, int, int, int]


def street_visits(plan: Plan) -> tuple[list[tuple[Visit, ...]], list[int]]:
    """The distinct lists of visits, and the position of each street's list among them."""
    found: list[tuple[Visit, ...]] = [()] * len(plan.network)
    for position, route in enumerate(plan.routes):
        steps = np.column_stack([route.arcs >> 1, route.stream, route.side, route.given])
        for street, stream, side, given in steps[route.collect].tolist():
            if (visit := (position, stream, side, given)) not in found[street]:
                found[street] += (visit,)
    return tabulate(found)
