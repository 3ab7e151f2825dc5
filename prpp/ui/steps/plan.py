"""Step 3: settings, results, scenarios and downloads."""

import streamlit as st

from prpp.model.plans.plan import Plan
from prpp.ui.forms import places
from prpp.ui.jobs import searches
from prpp.ui.panels import case, downloads, hand, hand_changes, results, scenarios
from prpp.ui.panels import settings as settings_panel
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import heading, note, small, switch, view_choice

_TABS = {
    "Results": results.show,
    "Edit": hand.show,
    "Settings": settings_panel.show,
    "Scenarios": scenarios.show,
    "Download": downloads.show,
}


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
        if not scenarios.shows_case(work):
            _freshness(work, project.plan)
        hand_changes.show_breaches(work, project.plan)
    tabs = [tab for tab in _TABS if tab != "Edit" or project.plan.settings.mode == "truck"]
    switch(work, "tab", tabs, width="stretch")
    with st.container(key=f"tab-{work.view.tab}"):
        _TABS[work.view.tab](work)


def _before_planning(work: Workspace) -> None:
    heading("Plan the week")
    small("Check the vehicle, then press Plan at the top right.")
    places.ask_for_depot(work)
    if case.is_possible(work.project):
        case.make_button(work)


def _freshness(work: Workspace, plan: Plan) -> None:
    """Say if the plan is out of date, and offer to keep its days in the next."""
    if not plan.matches(work.project.marks, work.project.settings):
        advice = "" if work.busy else " Press Plan again."
        note(f"This plan is out of date: marks or settings have changed.{advice}", "warning")
    if searches.can_keep_days(work) and not work.busy:
        label = "Keep the other streets' days where possible"
        st.checkbox(label, **view_choice(work, "keep_days"))
