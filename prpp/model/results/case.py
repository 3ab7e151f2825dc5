"""The case for change as a table: three plans side by side, and what each further step saves."""

from collections.abc import Mapping
from itertools import pairwise
from typing import NamedTuple

from prpp.model.messages import notes
from prpp.model.plans.plan import Plan
from prpp.model.results.comparison import NOISE_IN_HOURS, unequal_work_note, within_noise
from prpp.model.results.figures import figures, overruns
from prpp.model.results.measures import spread_minutes
from prpp.model.results.money import in_currency, per_year
from prpp.model.results.today import changed_homes, households_unserved, left_out_note
from prpp.model.words import METRES_PER_MILE, count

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
    homes_left_out: float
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
                homes_left_out=households_unserved(plan),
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
    homes = "Homes that change day" if last.counts_homes else "Homes that change day (estimated)"
    cells = [
        {
            "Trucks": f"{step.trucks}",
            f"Hours {period}": f"{step.hours:,.1f}",
            f"{unit} {period}": f"{step.km * per_km:,.0f}",
            "CO₂ a year": f"{step.co2_kg_a_year / 1000:,.1f} t",
            "Longest less shortest shift": f"{step.spread_minutes:,.0f} min",
            "Routes over the shift": f"{step.overruns}",
            homes: f"{step.changed_homes:,.0f}",
            "Homes left out": f"{step.homes_left_out:,.0f}",
            "Cost a year": in_currency(step.cost_a_year, currency),
            "This step saves a year": (
                "" if step.saving_a_year is None else in_currency(step.saving_a_year, currency)
            ),
        }
        for step in steps(plans)
    ]
    return {heading: [column[heading] for column in cells] for heading in cells[0]}


def headline(plans: Mapping[str, Plan]) -> str:
    """What the case comes to, in one sentence."""
    first, *later = steps(plans)
    best = min(later, key=lambda step: round(step.cost_a_year))
    saving, currency = first.cost_a_year - best.cost_a_year, plans[best.name].settings.currency
    if round(saving) <= 0:
        return f"No plan was found that costs less than '{first.name}'."
    change = "New rounds and days" if first.name == TODAY else "New days"
    if not best.changed_homes:
        change = "New rounds on today's days"
    return (
        f"{change} would save about {in_currency(saving, currency)} a year "
        f"({saving / first.cost_a_year:.1%})."
    )


def warnings(plans: Mapping[str, Plan]) -> list[str]:
    """Every reason to doubt the case's figures. The page, the report and the terminal give all."""
    first, *_, last = plans.values()
    found: list[str] = [note for note in first.notes if notes.UNSETTLED.made(note)]
    if any(notes.UNSEARCHED.made(note) for plan in plans.values() for note in plan.notes):
        found.append("The time ran out before every plan was searched. Allow more time.")
    for (before, after), step in zip(pairwise(plans.values()), steps(plans)[1:], strict=True):
        saving = round(step.saving_a_year or 0)
        if saving < 0:
            found.append(_why_dearer(before, after, step))
        elif saving and _is_close(before, after):
            found.append(
                f"What '{step.name}' saves is too little to rely on: two searches of the same "
                f"town can differ by {NOISE_IN_HOURS:.1%} in hours. Search for longer."
            )
    found += [note for note in last.notes if notes.DAYS_KEPT.made(note)]
    found.append(unequal_work_note(first, last) or left_out_note(last))
    found.append(_guessed_places(last))
    # The town's own notes may speak of the rounds, such as that the demo's are invented.
    found += [note for note in last.network.notes if "today's rounds" in note]
    return [sentence for sentence in found if sentence]


def caveats(plans: Mapping[str, Plan]) -> list[str]:
    """The small print: what every such table rests on."""
    last = list(plans.values())[-1]
    found = ["Prices, speeds and waste are assumptions, and are the same in every plan."]
    if records := last.settings.fitted_records:
        fitted = notes.FITTED(records=records)
        found = [f"{fitted} Prices are assumptions. All are the same in every plan."]
    if TODAY in plans:
        found.append(
            "The order within each of today's rounds is ours. The real rounds are likely longer, "
            "so the real saving is likely larger."
        )
    if not last.counts_homes:
        found.append("Homes were not counted, so those that change day are estimated from waste.")
    return found


def _is_close(before: Plan, after: Plan) -> bool:
    """Whether luck could explain the difference. It cannot explain a truck."""
    same_fleet = figures(before).trucks == figures(after).trucks
    return same_fleet and "hours" in within_noise(before, after)


def _why_dearer(before: Plan, after: Plan, step: Step) -> str:
    """A sentence on a step that costs more than the one before it."""
    gains = []
    if late := len(overruns(before)):
        gains.append(f"keeps the shift, which {count(late, 'route')} overran")
    if "hours" in before.waived:
        gains.append("keeps the streets' and tips' hours")
    if "range" in before.waived:
        gains.append("keeps the trucks' range")
    if (was := spread_minutes(before)) > step.spread_minutes + 1:
        gains.append(
            f"brings a day's shifts within {step.spread_minutes:.0f} minutes, from {was:.0f}"
        )
    if before.settings.as_is and after.settings.territories:
        gains.append("gives each crew an area of its own")
    more = in_currency(-(step.saving_a_year or 0), after.settings.currency)
    if (trucks := step.trucks - figures(before).trucks) > 0:
        more = f"{count(trucks, 'truck')} and {more}"
    cause = f"For that it {', and '.join(gains)}." if gains else "A longer search may mend that."
    return f"'{step.name}' costs {more} a year more than the plan before it. {cause}"


def _guessed_places(plan: Plan) -> str:
    own = [
        plan.settings_of(route.truck.type, stream)
        for route in plan.routes
        for stream in set(route.stream.tolist())
    ]
    lacks_tip = any(not settings.tips for settings in own)
    if any(settings.depot is None for settings in own):
        places = "depot and tip" if lacks_tip else "depot"
        return f"These figures rest on a guessed {places}, and are likely too low."
    if lacks_tip:
        return "These figures rest on a guessed tip: none was given, so trucks unload at the depot."
    return ""
