"""A plan's results: the headline figures, what they rest on, and what is proven."""

from weakref import ref

import streamlit as st

from prpp.api.searching import BOUND_NOTE
from prpp.model.plans.plan import Plan
from prpp.model.results.figures import USEFUL_GAP, changed_days, gap, quality
from prpp.model.results.money import in_currency, per_year
from prpp.model.words import count, distance
from prpp.ui.editor.frequencies import period_words
from prpp.ui.forms import places
from prpp.ui.jobs import searches
from prpp.ui.panels import case, figure_tables, hours_chart, unserved
from prpp.ui.state.memo import remembered, stream_part, totals
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, figure_tiles, heading, note, small


def show(work: Workspace) -> None:
    """Draw the results in the panel."""
    whole, miles = work.project.plan, work.view.miles
    assert whole is not None
    plan, by_truck = stream_part(whole, work.view.stream), whole.settings.mode == "truck"
    if work.has_draft:
        small("This is a first valid week. The search is improving it.")
    if plan.only_stream:
        heading(f"Only {plan.only_stream}")
    figure_tiles(_headlines(plan, miles))
    if by_truck:
        _guesses(work, whole)
    before, after = work.view.change
    if before and after is whole:
        note(change_report(before, whole, miles))
    notes = [] if work.has_draft else [text for text in whole.notes if text != BOUND_NOTE]
    for missed in notes[: len(whole.waived)]:
        note(missed, "warning")
    unserved.show(plan.network, plan.unserved, miles)
    if by_truck:
        figure_tables.by_truck(plan)
    for text in notes[len(whole.waived) :]:
        note(text)
    _next_step(work, whole)
    if len(plan.settings.streams) > 1 and not plan.only_stream:
        figure_tables.by_stream(plan, miles)
    heading("Hours per day" + " and truck" * by_truck)
    hours_chart.show(plan)
    if not work.has_draft and not whole.settings.as_is:
        _proof(whole, miles)


def _headlines(plan: Plan, miles: bool) -> dict[str, str]:
    total, period = totals(plan), period_words(plan.settings.calendar)
    tiles = {f"Hours {period}": f"{total.hours:,.1f}", "Distance": distance(total.km * 1000, miles)}
    if plan.settings.mode != "truck":
        return tiles | {"Collecting": f"{total.collect_km / total.km:.0%}"}
    return {
        "Trucks": str(total.trucks),
        **tiles,
        "Cost a year": rounded_money(per_year(plan, total.cost), plan.settings.currency),
        "Waste": f"{total.tonnes:,.1f} t",
        "CO₂": f"{total.co2_kg:,.0f} kg",
    }


def rounded_money(amount: float, currency: str) -> str:
    """An amount to three figures, short enough for a tile: '£412k' or '£1.25m'."""
    scale, letter = (1e6, "m") if amount >= 999_500 else (1e3, "k") if amount >= 1e4 else (1, "")
    digits = f"{amount / scale:.3g}" if letter and amount < 999.5e6 else f"{amount / scale:,.0f}"
    return in_currency(0, currency).replace("0", digits + letter, 1)


def _guesses(work: Workspace, plan: Plan) -> None:
    """Say which figures rest on a guess, and offer to replace it."""
    kinds, streams = plan.settings.truck_types, range(len(plan.settings.streams))
    own = [plan.settings_of(kind.name, stream) for kind in kinds for stream in streams]
    missing = {
        "depot": any(settings.depot is None for settings in own),
        "tip": not all(settings.tips for settings in own),
    }
    guessed = [place for place, is_missing in missing.items() if is_missing]
    places_words = f"a guessed {' and '.join(guessed)}, and on " * bool(guessed)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        small(f"These figures rest on {places_words}assumed prices.")
        if guessed:
            places.map_button(work, f"Set the {guessed[0]}")


def _next_step(work: Workspace, plan: Plan) -> None:
    """Lead on from today's rounds to new ones, and from either to the case for change."""
    if plan.settings.as_is:
        plan_anew = action(work, searches.plan_rounds, work, as_is=False)
        st.button("Plan new rounds", disabled=work.busy, on_click=plan_anew, width="stretch")
    if case.has_rounds(work.project) and case.is_possible(work.project):
        case.make_button(work)


def _proof(plan: Plan, miles: bool) -> None:
    fewest = plan.lower_bound_trucks >= totals(plan).trucks
    share = gap(plan)
    loose = plan.settings.mode == "truck" and (share is None or share > USEFUL_GAP)
    words = (
        "The plan keeps every rule. As to how near the best it is, no useful proof was reached."
        if loose
        else f"The plan is {quality(plan)}."
    )
    note(f"{words}{' No plan can do with fewer trucks.' * fewest}", "plain")
    bounds = [
        plan.lower_bound_trucks and count(plan.lower_bound_trucks, "truck"),
        plan.lower_bound_hours and f"{plan.lower_bound_hours:,.1f} hours",
        plan.lower_bound_m and distance(plan.lower_bound_m, miles),
    ]
    if plan.settings.mode == "truck" and share is not None:
        with st.expander("Details of the proof"):
            what = "hours are" if plan.lower_bound_hours else "distance is"
            small(
                f"Every plan needs at least {', '.join(str(b) for b in bounds if b)}. "
                f"This plan's {what} {share:.1%} above that.",
                BOUND_NOTE,
            )


@remembered
def _day_changes(after: Plan, earlier: ref[Plan]) -> tuple[int, float]:
    """The streets and metres that change day. What is remembered must keep no plan alive."""
    before = earlier()
    assert before is not None
    moved = changed_days(before, after)
    return int(moved.sum()), float(after.network.length_m[moved].sum())


def change_report(before: Plan, after: Plan, miles: bool) -> str:
    """How the hours, the distance and the streets' days differ between two plans."""
    if before.settings.calendar.weeks != after.settings.calendar.weeks:
        return "The period has another length than before."
    hours = totals(after).hours - totals(before).hours
    metres = (totals(after).km - totals(before).km) * 1000
    changes = [
        f"{abs(hours):.1f} hours {'more' if hours > 0 else 'less'}" * (abs(hours) >= 0.05),
        f"{distance(abs(metres), miles)} {'more' if metres > 0 else 'less'}" * (abs(metres) >= 50),
    ]
    words = " and ".join(filter(None, changes))
    length = f"The plan takes {words} than before." if words else "The plan is as long as before."
    return f"{length} {day_changes(before, after, miles)}"


def day_changes(before: Plan, after: Plan, miles: bool) -> str:
    """How many streets and kilometres change day, in words."""
    streets, metres = _day_changes(after, ref(before))
    if not streets:
        return "No street changes day."
    verb = "changes" if streets == 1 else "change"
    return f"{count(streets, 'street')} ({distance(metres, miles)}) {verb} day."
