"""Step 3: the routes, with their results, downloads and settings."""

from functools import partial

import streamlit as st

from prpp.ui.forms import places, plans
from prpp.ui.jobs import searches
from prpp.ui.panels import downloads, hand_changes, more, results
from prpp.ui.panels import settings as settings_panel
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import bound, heading, note, small, view_choice

_TABS = {"Results": results.show, "Download": downloads.show, "Settings": settings_panel.show}


def show(work: Workspace) -> None:
    """Draw the panel."""
    project = work.project
    if project.plan is None:
        with st.container():
            if not work.busy:
                _before_planning(work)
        settings_panel.show(work)
        return
    with st.container():
        plans.show_current(work, project.plan)
        _freshness(work)
        hand_changes.show_breaches(work, project.plan)
    shown = work.view.tab if work.view.tab in _TABS else "More"
    change = partial(setattr, work.view, "tab")
    st.segmented_control(
        "Tab",
        [*_TABS, "More"],
        required=True,
        label_visibility="collapsed",
        width="stretch",
        **bound(work, "tab", shown, change, default="default", of_view=True),
    )
    with st.container(key=f"tab-{work.view.tab}"):
        _TABS.get(shown, more.show)(work)


def _before_planning(work: Workspace) -> None:
    heading("Plan the week")
    small("Check the vehicle, then press Plan at the top right.")
    places.ask_for_depot(work)


def _freshness(work: Workspace) -> None:
    """Say if the plan is out of date, and offer to keep its days in the next."""
    if not work.project.up_to_date:
        advice = "" if work.busy else " Press Plan again."
        note(f"This plan is out of date: marks or settings have changed.{advice}", "warning")
    if searches.can_keep_days(work) and not work.busy:
        label = "Keep the other streets' days where possible"
        st.checkbox(label, **view_choice(work, "keep_days"))
