"""Named plans, and two of them side by side."""

from functools import partial

import streamlit as st

from prpp.model.plans.plan import Plan
from prpp.model.results.comparison import noise_note
from prpp.model.results.money import paid_hours, per_year
from prpp.model.words import METRES_PER_MILE
from prpp.ui.forms import plans as plan_forms
from prpp.ui.panels import figure_tables, maps, results
from prpp.ui.state.memo import homes_left_out, totals
from prpp.ui.state.scenarios import compared, plans
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, bound, heading, note, small, table


def has_stage(work: Workspace) -> bool:
    """Whether there are two plans to compare."""
    return compared(work) is not None


def stage(work: Workspace) -> None:
    """Draw the streets that change day between the two plans."""
    maps.show(work, "change_map", *(plans(work)[name] for name in compared(work) or ()))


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
        st.text_input("Keep the current plan as", key="scenario-name", max_chars=80)
        submit = action(work, lambda: plan_forms.keep(work, st.session_state["scenario-name"]))
        st.form_submit_button("Keep", on_click=submit)
    plan_forms.show_list(work, work.project.scenarios, deleting=True)


def _comparison(work: Workspace, names: tuple[str, str]) -> None:
    known, miles = plans(work), work.view.miles
    heading("Compare")

    def choose(side: int, name: str) -> None:
        work.view.compared = (names[0], name) if side else (name, names[1])

    for side, column in enumerate(st.columns(2)):
        change = partial(choose, side)
        column.selectbox(
            "AB"[side],
            **bound(work, "AB"[side], names[side], change, options=list(known), of_view=True),
        )
    first, second = (known[name] for name in names)
    table(("", *names, "Change"), comparison_rows(first, second, miles))
    if noise := noise_note(first, second):
        note(noise, "warning")
    note(results.day_changes(first, second, miles), "plain")


def comparison_rows(first: Plan, second: Plan, miles: bool) -> list[list[str]]:
    """Each figure of two plans and its change."""
    with_paid = any(map(figure_tables.pays_whole_days, (first, second)))

    def values(plan: Plan) -> dict[str, float]:
        total, weeks = totals(plan), plan.settings.calendar.weeks
        unit, per_km = ("Miles", 1000 / METRES_PER_MILE) if miles else ("Kilometres", 1)
        return {
            "Trucks": total.trucks,
            "Hours a week": round(total.hours / weeks, 1),
            **({"Hours paid a week": round(paid_hours(plan) / weeks, 1)} if with_paid else {}),
            f"{unit} a week": round(total.km * per_km / weeks, 1),
            "Fuel a week (L)": round(total.fuel_l / weeks),
            "CO₂ a year (t)": round(per_year(plan, total.co2_kg) / 1000, 1),
            f"Cost a year ({second.settings.currency})": int(round(per_year(plan, total.cost), -2)),
            "Homes left out": round(homes_left_out(plan)),
            "Blocks left out": len({street for street, _ in plan.unserved}),
        }

    before, after = values(first), values(second)
    changes = {name: round(after[name] - before[name], 1) for name in before}
    return [
        [name, f"{before[name]:,}", f"{after[name]:,}", f"{change:+,}" if change else "–"]
        for name, change in changes.items()
    ]
