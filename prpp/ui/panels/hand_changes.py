"""What a change by hand did: the routes' new figures, and the rules that the plan now breaks."""

from dataclasses import replace
from functools import partial
from math import ceil

import numpy as np
import streamlit as st

from prpp.api import hand
from prpp.api.sharing import Sharing, share_watched
from prpp.model.plans.plan import Plan, Route
from prpp.model.results.figures import Figures, changed_days, figures, overruns
from prpp.model.results.money import in_currency, per_year
from prpp.model.words import clock, count
from prpp.ui.jobs import searches
from prpp.ui.state.hand import Change
from prpp.ui.state.memo import remembered, totals
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import Dotted, Flagged, action, heading, is_dark, note, small, table
from prpp.web import palette

_MOST_BREACHES_TOLD = 4
_ROUTES_WITHOUT_SCROLLING = 6


def duration(minutes: float) -> str:
    """Such as '25 min' or '2:05 h'."""
    return f"{round(minutes)} min" if round(minutes) < 60 else f"{clock(minutes)} h"


def show_breaches(work: Workspace, plan: Plan) -> None:
    """Say which rules the plan breaks and by how much, and offer the two ways out."""
    last = work.hand.last
    checked = last.breaches if last and last.after is plan else None
    breaches = _breaches(plan) if checked is None else checked
    if not breaches or work.busy:
        return
    rest = len(breaches) - _MOST_BREACHES_TOLD
    lines = [*breaches[:_MOST_BREACHES_TOLD], *([f"And {rest} more."] if rest > 0 else [])]
    note("\n".join([*lines, "The plan is not valid until this is mended."]), "error")
    with st.container(horizontal=True):
        st.button(
            "Rebalance",
            type="primary",
            help="Move streets to the day's other routes, or to other days. Given ones stay.",
            on_click=action(work, share, work, "Rebalanced", hand.rebalance),
        )
        if work.done:
            st.button(
                "Undo it", help=f"Undo the {work.done[-1].label}.", on_click=action(work, work.undo)
            )


@remembered
def _breaches(plan: Plan) -> tuple[str, ...]:
    """A search's plan has been checked already, so only one with a planner's mark on it is."""
    by_hand = plan.settings.mode == "truck" and (
        overruns(plan)
        or plan.settings.fitted_records
        or any(route.given.any() for route in plan.routes)
    )
    return tuple(hand.breaches(plan)) if by_hand else ()


def share(work: Workspace, title: str, sharing: Sharing) -> None:
    """Start a search that shares the work anew, and tell afterwards what it changed."""
    project = replace(work.project, scenarios={})

    def deliver(found: Plan) -> None:
        before, after = project.plan, replace(found, network=project.network)
        assert before is not None
        with work.lock:
            # The number of trucks is a setting. Others that were changed meanwhile are kept.
            untouched = work.project.settings == project.settings
            work.edit("sharing of the work", None, after.settings if untouched else None, after)
        work.hand.picked = ()
        work.hand.last = Change(title, before, work.project.plan or after, _outcome(before, after))
        work.view.tab = "Edit"

    seconds = searches.seconds_for(work)
    task = partial(share_watched, sharing, project, seconds, "Sharing out the work…")
    searches.start_search(work, task, deliver)


def _outcome(before: Plan, after: Plan) -> tuple[str, ...]:
    """What sharing the work did to the fleet and the days, and the wishes that gave way."""
    was, now = totals(before).trucks, totals(after).trucks
    moved = int(changed_days(before, after).sum())
    words = f"Blocks that change day: {moved:,}." if moved else "No street changes day."
    if was != now:
        words = f"The plan now has {count(now, 'truck')}, and had {was}. {words}"
    missed = zip(after.waived, after.notes, strict=False)
    return words, *(sentence for wish, sentence in missed if wish not in before.waived)


def show_last(work: Workspace, plan: Plan) -> bool:
    """Tell of the change that led to this plan, if one by hand did."""
    last = work.hand.last
    if last is None or last.after is not plan:
        return False
    heading(last.title)
    old, new = ({(r.day, r.truck, r.shift): r for r in p.routes} for p in (last.before, plan))
    flagged = {*overruns(plan), *hand.late_routes(plan)}
    rows = []
    for key in sorted(old.keys() | new.keys(), key=lambda key: (key[0], key[1].number, key[2])):
        was, now = old.get(key), new.get(key)
        if not _same(was, now):
            name = plan.round_name(now) if now else last.before.round_name(old[key])
            dotted = Dotted(name, palette.truck_colour(key[1].number, is_dark()))
            before = figures(last.before, [was] if was else [])
            hours, *others = _cells(plan, before, figures(plan, [now] if now else []))
            rows.append([dotted, Flagged(hours) if now in flagged else hours, *others])
    if rows:
        style = "numbers short" if len(rows) > _ROUTES_WITHOUT_SCROLLING else "numbers"
        table(["Route", "Hours", "Tonnes", "Cost"], rows, style=style)
    small(_in_all(last, len(rows)))
    for sentence in last.notes:
        note(sentence)
    small("Pick more streets on the map to go on.")
    return True


def _same(was: Route | None, now: Route | None) -> bool:
    return bool(
        was
        and now
        and np.array_equal(was.arcs, now.arcs)
        and np.array_equal(was.collect, now.collect)
    )


def _cells(plan: Plan, before: Figures, after: Figures) -> list[str]:
    # Rounded up, as an overrun is, so that the two figures agree.
    was, now = (ceil(60 * own.hours - 1e-6) for own in (before, after))
    return [
        f"{clock(now)} ({'−' if now < was else '+'}{clock(abs(now - was))})",
        f"{after.tonnes:,.1f}",
        in_currency(after.cost, plan.settings.currency),
    ]


def _in_all(last: Change, routes: int) -> str:
    if not routes:
        return "No route changed."
    before, after = totals(last.before), totals(last.after)
    minutes, yearly = (
        60 * (after.hours - before.hours),
        per_year(last.after, after.cost - before.cost),
    )
    cost = in_currency(abs(yearly), last.after.settings.currency)
    return (
        f"{count(routes, 'route')} changed, whose sheets must be printed again. "
        f"In all, the plan takes {duration(abs(minutes))} "
        f"{'less' if minutes < 0 else 'more'}, and costs {cost} a year "
        f"{'less' if yearly < 0 else 'more'}."
    )
