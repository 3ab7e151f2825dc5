"""The top of the page: the town, the three steps, the project menu and the Plan button."""

import re
from html import escape

import streamlit as st

from prpp.api.keeping import open_project, project_bytes
from prpp.ui.forms import confirm, dialog, earlier_work
from prpp.ui.imports.uploads import Upload, uploader
from prpp.ui.jobs import searches
from prpp.ui.state.workspace import Workspace, move_on
from prpp.ui.widgets import action, bound, heading, small, switch

STEPS = {"Streets": "1 · Streets", "Frequencies": "2 · Frequencies", "Plan": "3 · Routes"}


def show(work: Workspace) -> None:
    """Draw the header."""
    _plan_if_asked(work)
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="bar"):
        title = escape(work.project.network.title)
        st.html(
            f'<div class="prpp-title"><b>prpp</b><h1>{title}</h1></div>'
            '<button class="prpp-skip">Skip to the street search</button>',
            width="content",
        )
        switch(work, "step", list(STEPS), format_func=STEPS.__getitem__)
        # Under another key the menu is a new one, and so it closes when a dialog opens.
        key = f"project-{work.id}-{dialog.is_open(work) or confirm.is_open()}"
        with st.popover("Project", icon=":material/folder:", key=key):
            _project_menu(work)
        st.button(
            _plan_label(work),
            key="plan",
            type="primary",
            icon=":material/route:",
            disabled=work.busy,
            on_click=action(work, setattr, work.view, "plan_asked", True),
        )


def open_upload(work: Workspace, upload: Upload) -> None:
    """Go on to the project in a file."""
    move_on(work, open_project(upload.path))


def _plan_if_asked(work: Workspace) -> None:
    """Start here, not in the button's callback, so that edits which came with the click count."""
    with work.lock:
        asked, work.view.plan_asked = work.view.plan_asked, False
    if asked and not work.busy:
        action(work, searches.plan, work)()


def _plan_label(work: Workspace) -> str:
    project = work.project
    if project.plan is None:
        return "Plan"
    return "Improve further" if project.up_to_date else "Plan again"


def _units(work: Workspace) -> None:
    def change(miles: bool) -> None:
        work.view.miles = miles
        if work.saved:
            work.save()

    st.segmented_control(
        "Units",
        (False, True),
        format_func=lambda miles: "miles" if miles else "km",
        required=True,
        **bound(work, "miles", work.view.miles, change, default="default", of_view=True),
    )


def _project_menu(work: Workspace) -> None:
    name = re.sub(r"[^\w-]+", "-", work.project.network.title).strip("-")[:60] or "project"
    _units(work)
    small("Your work is saved as you go. A project file takes it to another computer.")
    st.download_button(
        "Save project file",
        lambda: project_bytes(work.project),
        f"{name}.prpp",
        "application/zip",
        icon=":material/download:",
        on_click="ignore",
        width="stretch",
    )
    heading("Open a project file")
    uploader(work, "Project file", "project-file", lambda upload: open_upload(work, upload))
    earlier_work.show(work)
