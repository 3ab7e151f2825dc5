"""The large part of the page: the editor, or in its place a day's routes, figures or changes."""

from typing import Any

import streamlit as st

from prpp.model.plans.plan import Plan
from prpp.model.results.case import case_plans
from prpp.ui import editor
from prpp.ui.panels import case, figure_tables
from prpp.ui.panels.scenarios import shows_case
from prpp.ui.state import scenarios
from prpp.ui.state.memo import stream_part
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import guard, is_dark, stream_choice, switch, view_choice

_VIEWS = {
    "Week": "Week map",
    "Trucks": "Week by truck",
    "Routes": "Routes by day",
    "Figures": "Figures by route",
}
_EDITOR_MODES = {"Week": "week", "Trucks": "trucks"}
_DAY_BUTTONS_UP_TO = 7


def show(work: Workspace, outline: dict[str, Any] | None) -> None:
    """Draw the stage. The editor is always there, so that it keeps its view and its edits."""
    view, plan = work.view, work.project.plan
    bar, editing, other = (st.container(key=key) for key in ("views", "editing", "other"))
    if view.step != "Plan" or plan is None:
        with editing:
            editor.show(work, "mark" if view.step == "Frequencies" else "view", outline)
        return
    if view.tab == "Edit":
        with editing:
            editor.show(work, "hand")
        return
    compared = _compared(work)
    if not compared:
        with bar:
            _choices(work, plan)
    with editing:
        editor.show(work, "hidden" if compared else _EDITOR_MODES.get(view.shown, "hidden"))
    with other, guard():
        if compared and shows_case(work):
            _case(work, compared)
        elif compared:
            _map(work, "change_map", *compared)
        elif view.shown == "Routes":
            _map(work, "day_map", stream_part(plan, view.stream), view.day)
        elif view.shown == "Figures":
            figure_tables.by_route(stream_part(plan, view.stream), view.miles)


def _compared(work: Workspace) -> list[Plan]:
    """The plans that are set side by side, if any are."""
    if shows_case(work):
        return list(case_plans(work.project.scenarios).values())
    names = scenarios.compared(work) if work.view.tab == "Scenarios" else None
    return [scenarios.plans(work)[name] for name in names or ()]


def _case(work: Workspace, plans: list[Plan]) -> None:
    """The case's table, and beside it the streets that change day."""
    left, right = st.columns([11, 9], gap="medium")
    with left:
        case.show_table(case_plans(work.project.scenarios), work.view.miles)
    with right, st.container(key="case-map"):
        _map(work, "change_map", plans[0], plans[-1])


def _choices(work: Workspace, plan: Plan) -> None:
    calendar = plan.settings.calendar
    days = range(1, calendar.days + 1)
    work.view.day = min(work.view.day, calendar.days)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        views = [view for view in _VIEWS if view != "Trucks" or plan.settings.mode == "truck"]
        switch(work, "shown", views, format_func=_VIEWS.__getitem__)
        has_room = calendar.days <= _DAY_BUTTONS_UP_TO and len(plan.settings.streams) == 1
        if work.view.shown == "Routes" and has_room:
            switch(work, "day", days, format_func=lambda day: calendar.name(day - 1, short=True))
        elif work.view.shown == "Routes":
            st.selectbox(
                "Day",
                format_func=lambda day: calendar.name(day - 1),
                label_visibility="collapsed",
                width=190,
                **view_choice(work, "day", options=days),
            )
        if work.view.shown in ("Routes", "Figures"):  # The editor has a choice of its own.
            names = [stream.name for stream in plan.settings.streams]
            stream_choice(work, names, "shown-stream", label_visibility="collapsed", width=170)


def _map(work: Workspace, kind: str, *subject: Any) -> None:
    from prpp.api import maps

    wanted = (kind, subject, is_dark(), work.view.miles)
    drawn, html = st.session_state.get("map", (None, ""))
    if drawn != wanted:
        html = maps.to_html(getattr(maps, kind)(*subject, dark=is_dark(), miles=work.view.miles))
        st.session_state["map"] = wanted, html
    st.iframe(html, height="stretch")
