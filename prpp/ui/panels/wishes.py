"""The wishes for the rounds: how strong each is, how the plan meets it, and what it costs."""

import streamlit as st

from prpp.api.wishes import WishCost
from prpp.model.plans.plan import Plan
from prpp.model.results.money import in_currency
from prpp.model.service.ranges import RANGES
from prpp.model.service.settings import Settings
from prpp.model.words import count, distance, short_distance
from prpp.ui.forms import fields
from prpp.ui.jobs import searches
from prpp.ui.state.changes import change_settings
from prpp.ui.state.memo import round_measures, street_measures
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, bound, note, small


def show(work: Workspace) -> None:
    """Draw the wishes."""
    settings = work.project.settings
    st.button(
        "See what each wish costs",
        help="Plans once with all wishes, and once without each of them.",
        disabled=work.busy,
        on_click=action(work, searches.weigh_wishes, work),
        width="stretch",
    )

    def turn_fair(on: bool) -> None:
        change_settings(work, fair_minutes=Settings.fair_minutes if on else None)

    is_fair = settings.fair_minutes is not None
    if st.checkbox("Fair shifts", **bound(work, "fair", is_fair, turn_fair)):
        fields.number(work, "fair_minutes", "A day's routes differ by at most (minutes)")
    _outcome(work, "fair")
    _strength(
        work,
        "territories",
        "An area of its own for each truck",
        "At 1, a street has the same crew on every visit. At 0, trucks may cross each other's "
        "streets.",
    )
    _outcome(work, "territories")
    _strength(
        work,
        "together",
        "Keep neighbourhoods on the same days",
        "0 gives the shortest routes, with days scattered. 1 keeps most neighbours together for a "
        "little more driving. More keeps them closer still.",
    )
    _outcome(work, "together")
    _strength(
        work,
        "finish_streets",
        "Finish a street in one go",
        "At 1, crews seldom come back to a street, and a short street has one day. At 0, only the "
        "hours count.",
    )
    _outcome(work, "finish")

    def set_balance(percent: int) -> None:
        change_settings(work, balance=percent / 100)

    st.slider(
        "Even days: their hours may differ from the mean by",
        0,
        100,
        format="%d%%",
        **bound(work, "balance", round(100 * settings.balance), set_balance),
    )
    _outcome(work, "balance")
    _outcome(work, "hours", "Keeping the streets' and tips' hours")


def _strength(work: Workspace, name: str, label: str, explanation: str) -> None:
    _, low, high = RANGES[name]
    value = float(getattr(work.project.settings, name))
    st.slider(
        label,
        float(low),
        float(high),
        step=0.25,
        format="%g",
        help=explanation,
        **bound(work, name, value, lambda new: change_settings(work, **{name: new})),
    )


def _outcome(work: Workspace, wish: str, subject: str = "This wish") -> None:
    """How the present plan meets a wish, and what the wish costs if that has been weighed."""
    plan = work.project.plan
    if plan is None or plan.settings.mode != "truck":
        return
    if words := _as_met(plan, work.view.miles).get(wish):
        small(f"In this plan, {words}.")
    weighed, costs = work.view.wish_costs
    if weighed is plan and wish in costs:
        note(cost_words(plan, costs[wish], subject, work.view.miles))


def _as_met(plan: Plan, miles: bool) -> dict[str, str]:
    met, streets = round_measures(plan), street_measures(plan)
    return {
        "finish": (
            f"crews come back for {streets.come_backs:.0%} of the blocks that meet, and collect "
            f"{short_distance(streets.metres_in_one_go, miles)} in one go"
        ),
        "fair": f"they differ by up to {met.spread_minutes:.0f} minutes",
        "territories": (
            f"{met.one_truck_junctions:.0%} of junctions have one truck, and "
            f"{met.one_truck_repeats:.0%} of streets with several visits have one crew"
        ),
        "together": (
            f"{met.together:.0%} of neighbouring streets share their days, and {met.strays:.1%} "
            "are strays"
        ),
    }


def cost_words(plan: Plan, cost: WishCost, subject: str, miles: bool) -> str:
    """What a wish costs, in a sentence."""
    if not cost.measurable:
        return f"{subject} costs nothing that can be measured."
    weeks = plan.settings.calendar.weeks
    trucks = f"{count(cost.trucks, 'truck')} more, and " if cost.trucks > 0 else ""
    return (
        f"{subject} costs about {in_currency(cost.cost_per_year, plan.settings.currency)} a year: "
        f"{trucks}{cost.hours / weeks:+.1f} hours and {'+' if cost.km >= 0 else ''}"
        f"{distance(cost.km * 1000 / weeks, miles)} a week."
    )
