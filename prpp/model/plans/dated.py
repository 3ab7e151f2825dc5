"""The plan of a single date, which leaves the standing plan as it is."""

from dataclasses import dataclass
from datetime import date

from prpp.model.plans.plan import Plan


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class DatedPlan(Plan):
    """It has the standing plan's calendar and jobs, and routes on one day only.

    `unserved` lists the work of that date that is not done. The rules that span days do not apply.
    """

    day: int  # from 1
    when: date | None = None
    # The jobs that another day could still do, each with the days that its waste has waited.
    left_over: tuple[tuple[int, int], ...] = ()
    usual_cost: float = 0.0  # of running that day as the standing plan has it
