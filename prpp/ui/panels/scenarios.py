"""Named plans, and two of them side by side."""

from functools import partial
from itertools import count

import streamlit as st

from prpp.model.comparison import noise_note
from prpp.model.errors import InputError
from prpp.model.money import per_year
from prpp.model.plan import Plan
from prpp.model.words import METRES_PER_MILE
from prpp.ui.jobs import searches
from prpp.ui.panels import results
from prpp.ui.state.memo import totals
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import action, bound, heading, note, small, table

CURRENT = "Present plan"


def show(work: Workspace) -> None:
    """Draw the scenarios in the panel."""
    if names := compared(work):
        _comparison(work, names)
    else:
        small("Keep this plan under a name, change something, plan again, and compare the two.")
    with (
        st.form("scenario", border=False, clear_on_submit=True),
        st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
    ):
        st.text_input("Keep the present plan as", key="scenario-name", max_chars=80)
        submit = action(work, lambda: keep(work, st.session_state["scenario-name"]))
        st.form_submit_button("Keep", on_click=submit)
    for number, kept in enumerate(work.project.scenarios):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            small(kept)
            st.button("Open", key=f"open-{number}", on_click=action(work, restore, work, kept))
            with st.popover("Delete", key=f"delete-{number}-{len(work.project.scenarios)}"):
                remove = action(work, _remove, work, kept)
                st.button("Delete for good", key=f"remove-{number}", on_click=remove)
    offer_baseline(work)


def offer_baseline(work: Workspace) -> None:
    """Offer to compare the pinned days, taken as today's, with freely chosen ones."""
    if work.project.marks.pinned.any():
        with st.container(border=True):
            small(
                "If the pinned days are today's, prpp can plan the week with them (today's days "
                "with our routes) and without them."
            )
            st.button(
                "See what changing days would save",
                disabled=work.busy,
                on_click=action(work, searches.compare_with_today, work),
                width="stretch",
            )


def plans(work: Workspace) -> dict[str, Plan]:
    """Every plan that can be compared, by name."""
    project = work.project
    return {**project.scenarios, CURRENT: project.plan} if project.plan else dict(project.scenarios)


def compared(work: Workspace) -> tuple[str, str] | None:
    """The names of the two plans to compare, once there are two."""
    names = list(plans(work))
    if work.view.compared and set(work.view.compared) <= set(names):
        return work.view.compared
    return (names[-2], names[-1]) if len(names) > 1 else None


def keep(work: Workspace, name: str) -> None:
    """Keep the present plan as a scenario. Without a name, it gets a number."""
    scenarios = work.project.scenarios
    name = " ".join(name.split()) or next(
        free for number in count(1) if (free := f"Scenario {number}") not in scenarios
    )
    if name in plans(work):
        raise InputError(f"There is already a scenario '{name}'. Choose another name.")
    work.keep(scenarios={**scenarios, name: work.project.plan})


def restore(work: Workspace, name: str) -> None:
    """Go on from a scenario's plan, marks and settings. A plan that it replaces is kept."""
    chosen, present = work.project.scenarios[name], work.project.plan
    words = f"'{name}' is now the present plan, with its marks and settings."
    if present and all(totals(present) != totals(p) for p in work.project.scenarios.values()):
        keep(work, "")
        words += f" The plan before it is kept as '{list(work.project.scenarios)[-1]}'."
    work.edit_plan("opening of a scenario", chosen)
    work.notice = Notice("info", words)


def _remove(work: Workspace, name: str) -> None:
    work.keep(scenarios={other: p for other, p in work.project.scenarios.items() if other != name})


def _comparison(work: Workspace, names: tuple[str, str]) -> None:
    known, miles = plans(work), work.view.miles
    heading("Compare")

    def choose(side: int, name: str) -> None:
        work.view.compared = (names[0], name) if side else (name, names[1])

    for side, column in enumerate(st.columns(2)):
        change = partial(choose, side)
        column.selectbox("AB"[side], list(known), **bound(work, "AB"[side], names[side], change))
    first, second = (known[name] for name in names)
    table(("", *names, "Change"), comparison_rows(first, second, miles))
    if noise := noise_note(first, second):
        note(noise, "warning")
    note(results.day_changes(first, second, miles), "plain")
    if first.settings.calendar.weeks != second.settings.calendar.weeks:
        note("The two periods differ in length, so these figures are per week.")


def comparison_rows(first: Plan, second: Plan, miles: bool) -> list[list[str]]:
    """Each figure of two plans and its change; per week if their periods differ."""
    per_week = first.settings.calendar.weeks != second.settings.calendar.weeks

    def values(plan: Plan) -> dict[str, float]:
        total, weeks = totals(plan), plan.settings.calendar.weeks if per_week else 1
        unit, per_km = ("Miles", 1000 / METRES_PER_MILE) if miles else ("Kilometres", 1)
        return {
            "Trucks": total.trucks,
            "Hours": round(total.hours / weeks, 1),
            unit: round(total.km * per_km / weeks, 1),
            "Fuel (L)": round(total.fuel_l / weeks),
            "CO₂ (kg)": round(total.co2_kg / weeks),
            f"Cost a year ({second.settings.currency})": int(round(per_year(plan, total.cost), -2)),
            "Streets left out": len(plan.unserved),
        }

    before, after = values(first), values(second)
    changes = {name: round(after[name] - before[name], 1) for name in before}
    return [
        [name, f"{before[name]:,}", f"{after[name]:,}", f"{change:+,}" if change else "–"]
        for name, change in changes.items()
    ]
