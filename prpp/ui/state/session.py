"""Which work a browser tab shows: the one whose id is in its address.

A cookie lists the ids that this browser has worked on. No other browser is told of them.
"""

import streamlit as st

from prpp.api.keeping import autosave
from prpp.model.project import Project
from prpp.model.service.edits import for_another_town
from prpp.ui.editor.payload import COOKIE
from prpp.ui.state import workspace
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, small


def current() -> Workspace:
    """This tab's work. A new tab gets the demo town."""
    work = workspace.find(st.query_params.get("work", ""))
    if predecessor := work.predecessor:  # only now, as a click can cut any run of the page short
        predecessor.successor = work.predecessor = None
    work = work.successor or work
    if st.query_params.get("work") != work.id:
        st.query_params["work"] = work.id
    st.session_state.setdefault("opened", {})[work.id] = None
    return work


def new_town(work: Workspace, town: Project) -> None:
    """Go on to another town with the same vehicles, streams, prices and calendar."""
    workspace.move_on(work, town.with_settings(for_another_town(work.project.settings)))


def earlier_work(work: Workspace) -> list[autosave.Saved]:
    """This browser's other saved work, newest first."""
    ids = [*st.session_state["opened"], *st.context.cookies.get(COOKIE, "").split(".")]
    return autosave.describe([work_id for work_id in ids if work_id != work.id])


def offer_earlier_work(work: Workspace) -> None:
    """Show the way back, until the planner starts on something else."""
    if not work.saved and not work.busy and (earlier := earlier_work(work)):
        with st.container(border=True):
            work_row(work, earlier[0], "Continue", "Your last work: ")


def work_row(work: Workspace, saved: autosave.Saved, verb: str, prefix: str = "") -> None:
    """A piece of saved work and a button that opens it."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        small(f"{prefix}{saved.title}, {saved.when.day} {saved.when:%b %H:%M}")
        st.button(verb, key=f"{verb}-{saved.id}", on_click=action(work, _open, saved.id))


def _open(work_id: str) -> None:
    st.query_params["work"] = work_id
