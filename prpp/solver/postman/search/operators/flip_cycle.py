"""Flip the parity of every edge of a cycle on a set of days, which keeps all degrees even.

Each of these edges then takes the days of service that cost least. On the days that two patterns do
not share, this moves a path's service to other days. On one day, it sends deadhead another way.
"""

from prpp.model.arrays import Ints
from prpp.solver.jit import compiled, inline
from prpp.solver.postman.search.plan import (
    WorkingPlan,
    added_length,
    change,
    days_at,
    driven,
    link_days,
)
from prpp.solver.postman.search.streets import Streets, any_day, any_pattern, best_pattern
from prpp.solver.random import below, uniform


@compiled
def flip_cycle(streets: Streets, plan: WorkingPlan, cycle: Ints, allowance: int) -> bool:
    """Flip a cycle on some random days, unless that alone adds more than `allowance`."""
    days = _days_to_flip(streets, plan, cycle[below(plan.random, len(cycle))])
    added = 0
    for edge in cycle:
        _, once, twice = _flipped(streets, plan, edge, days)
        added += added_length(streets, plan, edge, once, twice)
    if added > allowance or not days:
        return False
    for edge in cycle:
        served, once, twice = _flipped(streets, plan, edge, days)
        change(streets, plan, edge, served, once, twice)
    return True


@compiled
def _days_to_flip(streets: Streets, plan: WorkingPlan, edge: int) -> int:
    draw = uniform(plan.random)
    if draw < plan.params.pattern_share:
        days = plan.served[edge] ^ any_pattern(streets, edge, plan.random)
        if days:
            return days
    passing = days_at(streets, plan, streets.u[edge]) | days_at(streets, plan, streets.v[edge])
    day = any_day(plan.random, driven(plan, edge) or passing)
    if draw < 1 - plan.params.two_day_share:
        return day
    return day | any_day(plan.random, passing & ~day)


@inline
def _flipped(streets: Streets, plan: WorkingPlan, edge: int, days: int) -> tuple[int, int, int]:
    """An edge's days served, driven once and driven twice after the flip."""
    served, once, links = plan.served[edge], plan.once[edge] ^ days, link_days(plan, edge)
    if served & ~once:
        served = best_pattern(streets, edge, once | links, served, 0)
    return served, once, (served | links) & ~once
