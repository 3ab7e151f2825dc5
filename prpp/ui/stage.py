"""The large part of the page: the editor, or in its place a day's routes, figures or changes."""

from typing import Any

import streamlit as st

from prpp.model.plans.plan import Plan
from prpp.ui import editor
from prpp.ui.panels import figure_tables, maps, more, timeline
from prpp.ui.state.memo import stream_part
from prpp.ui.state.scenarios import looked_at
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import guard, stream_choice, switch, view_choice

_VIEWS = {
    "Week": "Week map",
    "Trucks": "Week by truck",
    "Routes": "Routes by day",
    "Timeline": "Timeline",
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
    tool = more.offered(work).get(view.tab)
    if tool and view.tab == "Edit":
        with editing:
            editor.show(work, "hand")
    elif tool and tool.has_stage(work) and not looked_at(work):
        with editing:
            editor.show(work, "hidden")
        with other, guard():
            tool.stage(work)
    else:
        plan = looked_at(work) or plan
        with bar:
            _choices(work, plan)
        with editing:
            editor.show(work, _EDITOR_MODES.get(view.shown, "hidden"))
        with other, guard():
            _view(work, stream_part(plan, view.stream))


def _view(work: Workspace, plan: Plan) -> None:
    view = work.view
    if view.shown == "Routes":
        maps.show(work, "day_map", plan, view.day)
    elif view.shown == "Timeline" and _shows_one_day(work):
        timeline.show(plan, [view.day])
    elif view.shown == "Timeline":
        timeline.show(plan, range(1, plan.settings.days + 1))
    elif view.shown == "Figures":
        figure_tables.by_route(plan, view.miles)


def _shows_one_day(work: Workspace) -> bool:
    plan, shown = looked_at(work) or work.project.plan, work.view.shown
    assert plan is not None
    return shown == "Routes" or (shown == "Timeline" and not timeline.has_all_days(plan))


def _choices(work: Workspace, plan: Plan) -> None:
    calendar = plan.settings.calendar
    days = range(1, calendar.days + 1)
    work.view.day = min(work.view.day, calendar.days)
    with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
        views = [view for view in _VIEWS if view != "Trucks" or plan.settings.mode == "truck"]
        if looked_at(work):  # The editor shows only the current plan.
            views = [view for view in views if view not in _EDITOR_MODES]
        switch(work, "shown", views, format_func=_VIEWS.__getitem__)
        has_room = calendar.days <= _DAY_BUTTONS_UP_TO and len(plan.settings.streams) == 1
        if _shows_one_day(work) and has_room:
            switch(work, "day", days, format_func=lambda day: calendar.name(day - 1, short=True))
        elif _shows_one_day(work):
            st.selectbox(
                "Day",
                format_func=lambda day: calendar.name(day - 1),
                label_visibility="collapsed",
                width=190,
                **view_choice(work, "day", options=days),
            )
        if work.view.shown not in _EDITOR_MODES:  # The editor has a choice of its own.
            names = [stream.name for stream in plan.settings.streams]
            stream_choice(work, names, "shown-stream", label_visibility="collapsed", width=170)
