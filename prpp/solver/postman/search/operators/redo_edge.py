"""Change one edge where it is driven twice, which leaves all degrees even."""

from prpp.solver.jit import compiled
from prpp.solver.postman.search.plan import WorkingPlan, added_length, change, link_days
from prpp.solver.postman.search.streets import Streets, any_day, any_pattern
from prpp.solver.random import uniform


@compiled
def redo_edge(streets: Streets, plan: WorkingPlan, edge: int, allowance: int) -> bool:
    """Drop a link, or serve the edge on other days if that adds at most `allowance`."""
    served, once, twice = plan.served[edge], plan.once[edge], plan.twice[edge]
    links = link_days(plan, edge)
    if links and uniform(plan.random) < plan.params.drop_share:
        change(streets, plan, edge, served, once, twice ^ any_day(plan.random, links))
        return True
    pattern = any_pattern(streets, edge, plan.random)
    doubled = (pattern | links) & ~once
    if (
        not twice
        or pattern == served
        or added_length(streets, plan, edge, once, doubled) > allowance
    ):
        return False
    change(streets, plan, edge, pattern, once, doubled)
    return True
