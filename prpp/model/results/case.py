"""The case for change as a table: three plans side by side, and what each further step saves."""

from collections.abc import Mapping
from typing import NamedTuple

from prpp.model.plans.plan import Plan
from prpp.model.results.figures import figures, overruns
from prpp.model.results.measures import spread_minutes
from prpp.model.results.money import in_currency, per_year
from prpp.model.results.today import changed_homes
from prpp.model.words import METRES_PER_MILE

# A project keeps the plans as scenarios under these names.
TODAY = "Today's rounds"
SAME_DAYS = "New rounds, today's days"
NEW_DAYS = "New rounds, new days"


class Step(NamedTuple):
    """One plan of the case. Hours and kilometres are those of the period."""

    name: str
    trucks: int
    hours: float
    km: float
    co2_kg_a_year: float
    cost_a_year: float
    spread_minutes: float  # the longest route less the shortest, on the worst day
    overruns: int  # routes that are longer than the shift
    changed_homes: float
    saving_a_year: float | None  # beside the step before; None for the first


def case_plans(scenarios: Mapping[str, Plan]) -> dict[str, Plan]:
    """The plans of the case among some scenarios, in order; none unless there are two or three."""
    plans = {name: scenarios[name] for name in (TODAY, SAME_DAYS, NEW_DAYS) if name in scenarios}
    return plans if len(plans) > 1 else {}


def steps(plans: Mapping[str, Plan]) -> list[Step]:
    """The figures of each plan."""
    found: list[Step] = []
    for name, plan in plans.items():
        totals = figures(plan)
        cost = per_year(plan, totals.cost)
        found.append(
            Step(
                name=name,
                trucks=totals.trucks,
                hours=totals.hours,
                km=totals.km,
                co2_kg_a_year=per_year(plan, totals.co2_kg),
                cost_a_year=cost,
                spread_minutes=spread_minutes(plan),
                overruns=len(overruns(plan)),
                changed_homes=changed_homes(plan),
                saving_a_year=found[-1].cost_a_year - cost if found else None,
            )
        )
    return found


def table(plans: Mapping[str, Plan], miles: bool = False) -> dict[str, list[str]]:
    """By the heading of each row, one cell of text per plan."""
    last = list(plans.values())[-1]
    weeks, currency = last.settings.calendar.weeks, last.settings.currency
    period = "a week" if weeks == 1 else f"in {weeks} weeks"
    unit, per_km = ("Miles", 1000 / METRES_PER_MILE) if miles else ("Kilometres", 1.0)
    homes = "Homes that change day" + " (estimated)" * (not last.counts_homes)
    cells = [
        {
            "Trucks": f"{step.trucks}",
            f"Hours {period}": f"{step.hours:,.1f}",
            f"{unit} {period}": f"{step.km * per_km:,.0f}",
            "CO₂ a year": f"{step.co2_kg_a_year / 1000:,.1f} t",
            "Longest less shortest shift": f"{step.spread_minutes:,.0f} min",
            "Routes over the shift": f"{step.overruns}",
            homes: f"{step.changed_homes:,.0f}",
            "Cost a year": in_currency(step.cost_a_year, currency),
            "This step saves a year": (
                "" if step.saving_a_year is None else in_currency(step.saving_a_year, currency)
            ),
        }
        for step in steps(plans)
    ]
    return {heading: [column[heading] for column in cells] for heading in cells[0]}


def caveats(plans: Mapping[str, Plan]) -> list[str]:
    """What a reader of the table must know."""
    last = list(plans.values())[-1]
    notes = ["Prices, speeds and waste are assumptions, and are the same in every plan."]
    if TODAY in plans:
        notes.append(
            "The order within each of today's rounds is ours. The real rounds are likely longer, "
            "so the real saving is likely larger."
        )
    if not last.counts_homes:
        notes.append("Homes were not counted, so their number is estimated from the waste.")
    return notes
