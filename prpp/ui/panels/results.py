"""A plan's results: the headline figures, what they rest on, and what is proven."""

from weakref import ref

import streamlit as st

from prpp.api import hand
from prpp.api.wishes import has_hours
from prpp.model.messages import notes
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.results.comparison import unequal_work_note
from prpp.model.results.date_warnings import date_warnings
from prpp.model.results.figures import USEFUL_GAP, changed_days, gap, quality
from prpp.model.results.money import in_currency, paid_hours, per_year
from prpp.model.results.today import left_out_note
from prpp.model.words import count, distance
from prpp.ui.editor.frequencies import period_words
from prpp.ui.forms import places
from prpp.ui.jobs import searches
from prpp.ui.panels import case, figure_tables, hand_changes, hours_chart, unserved
from prpp.ui.state.memo import homes_left_out, remembered, stream_part, totals
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, figure_tiles, heading, note, small

_date_warnings = remembered(date_warnings)
_left_out_note = remembered(left_out_note)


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
    if left_out := _left_out_note(plan):
        note(left_out, "warning")
    unserved.show(plan.network, plan.unserved, miles)
    if by_truck:
        _guesses(work, whole)
    before, after = work.view.change
    if before and after is whole:
        note(change_report(before, whole, miles))
    told = () if work.has_draft else whole.notes
    for warning in (*told[: len(whole.waived)], *_date_warnings(whole)):
        note(warning, "warning")
    if by_truck:
        figure_tables.by_truck(plan)
    for text in told[len(whole.waived) :]:
        if not (notes.BOUND.made(text) or notes.FITTED.made(text)):  # These stand elsewhere.
            note(text)
        if notes.SMALLER_FLEET.made(text):
            _smaller_fleet(work, whole)
    _next_steps(work, whole)
    if len(plan.settings.streams) > 1 and not plan.only_stream:
        figure_tables.by_stream(plan, miles)
    heading("Hours per day and truck" if by_truck else "Hours per day")
    hours_chart.show(plan)
    if not work.has_draft and not whole.settings.as_is:
        _proof(whole, miles)


def _headlines(plan: Plan, miles: bool) -> dict[str, str]:
    total, period = totals(plan), period_words(plan.settings.calendar)
    hours, length = f"{total.hours:,.1f}", distance(total.km * 1000, miles)
    if plan.settings.mode != "truck":
        return {
            f"Hours {period}": hours,
            f"Distance {period}": length,
            "Of that, collecting": f"{total.collect_km / total.km:.0%}",
        }
    tiles = {"Trucks": str(total.trucks)}
    if figure_tables.pays_whole_days(plan):
        tiles |= {
            f"Hours worked {period}": hours,
            f"Hours paid {period}": f"{paid_hours(plan):,.1f}",
        }
    else:
        tiles[f"Hours {period}"] = hours
    tiles[f"Distance {period}"] = length
    tiles["Cost a year"] = rounded_money(per_year(plan, total.cost), plan.settings.currency)
    if plan.unserved:
        tiles["Homes left out"] = f"{homes_left_out(plan):,.0f}"
    return tiles | {
        f"Waste {period}": f"{total.tonnes:,.1f} t",
        "CO₂ a year": f"{per_year(plan, total.co2_kg) / 1000:,.1f} t",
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
    words = "These figures rest on assumed prices."
    if guessed:
        words = f"These figures rest on a guessed {' and '.join(guessed)}, and on assumed prices."
    if records := plan.settings.fitted_records:
        words = f"{words} {notes.FITTED(records=records)}"
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        small(words)
        if guessed:
            places.map_button(work, f"Set the {guessed[0]}")


def _smaller_fleet(work: Workspace, plan: Plan) -> None:
    st.button(
        f"Try it with {count(totals(plan).trucks - 1, 'truck')}",
        help="Undo brings this plan back.",
        disabled=work.busy or not work.project.up_to_date,
        on_click=action(work, hand_changes.share, work, "A truck taken away", hand.remove_truck),
        width="stretch",
    )


def _next_steps(work: Workspace, plan: Plan) -> None:
    """Lead on to what the hours cost, from today's rounds to new ones, and to the case."""
    priced, sentence = work.view.hours_cost
    if priced is plan and sentence:
        note(sentence)
    elif work.project.up_to_date and _has_hours(plan):
        price = action(work, searches.price_hours, work)
        st.button("What do the hours cost?", disabled=work.busy, on_click=price, width="stretch")
    if plan.settings.as_is:
        plan_anew = action(work, searches.plan_rounds, work, as_is=False)
        st.button("Plan new rounds", disabled=work.busy, on_click=plan_anew, width="stretch")
    project = work.project
    if case.has_rounds(project) and case.is_possible(project) and not case.has_stage(work):
        case.make_button(work)


@remembered
def _has_hours(plan: Plan) -> bool:
    project = Project(plan.network, plan.marks, plan.settings)
    return plan.settings.mode == "truck" and has_hours(project)


def _proof(plan: Plan, miles: bool) -> None:
    fewest = plan.lower_bound_trucks >= totals(plan).trucks
    share = gap(plan)
    loose = plan.settings.mode == "truck" and (share is None or share > USEFUL_GAP)
    words = (
        "The plan keeps every rule. As to how near the best it is, no useful proof was reached."
        if loose
        else f"The plan is {quality(plan)}."
    )
    note(f"{words} No plan can do with fewer trucks." if fewest else words, "plain")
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
                notes.BOUND(),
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
    changes = []
    if abs(hours) >= 0.05:
        changes.append(f"{abs(hours):.1f} hours {'more' if hours > 0 else 'less'}")
    if abs(metres) >= 50:
        changes.append(f"{distance(abs(metres), miles)} {'more' if metres > 0 else 'less'}")
    length = "The plan is as long as before."
    if changes:
        period = period_words(after.settings.calendar)
        length = f"The plan takes {' and '.join(changes)} {period} than before."
    sentences = length, day_changes(before, after, miles), unequal_work_note(before, after)
    return " ".join(filter(None, sentences))


def day_changes(before: Plan, after: Plan, miles: bool) -> str:
    """How many blocks and kilometres change day, in words."""
    streets, metres = _day_changes(after, ref(before))
    if not streets:
        return "No street changes day."
    verb = "changes" if streets == 1 else "change"
    return f"{count(streets, 'block')} ({distance(metres, miles)}) {verb} day."
