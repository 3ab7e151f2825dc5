"""Which work a browser tab shows: the one whose id is in its address.

A cookie lists the ids that this browser has worked on. No other browser is told of them.
"""

import streamlit as st

from prpp.api.demos import NEW_PROJECT, settings_for_new_town
from prpp.api.keeping import autosave
from prpp.model.project import Project
from prpp.model.service.settings import PRESETS
from prpp.ui.editor.payload import COOKIE
from prpp.ui.state import workspace
from prpp.ui.state.changes import nearest_preset
from prpp.ui.state.map_update import MapUpdate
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
    """Go on to another town with the same vehicles, streams, prices and calendar.

    If the planner has asked for an update, its streets are offered for the present town instead.
    """
    if (update := work.state_of(MapUpdate)).wanted:
        update.network, update.prepared = town.network, None
        return
    settings = settings_for_new_town(work.project)
    preset = PRESETS[nearest_preset(settings)]
    turned_on = {name: preset.get(name, value) for name, value in NEW_PROJECT.items()}
    workspace.move_on(work, town.with_settings(settings.changed(**turned_on)))


def earlier_work(work: Workspace) -> list[autosave.Saved]:
    """This browser's other saved work, newest first."""
    ids = [*st.session_state["opened"], *st.context.cookies.get(COOKIE, "").split(".")]
    return autosave.describe([work_id for work_id in ids if work_id != work.id])


def offer_earlier_work(work: Workspace) -> None:
    """Show the way back, until the planner starts on something else."""
    if not work.saved and not work.busy and (earlier := earlier_work(work)):
        with st.container(border=True, horizontal=True, vertical_alignment="center", wrap=False):
            small(f"Your last work: {in_words(earlier[0])}")
            st.button("Continue", on_click=action(work, open_work, earlier[0].id))


def in_words(saved: autosave.Saved) -> str:
    """Such as 'Herrenberg, 3 May 14:05'."""
    return f"{saved.title}, {saved.when.day} {saved.when:%b %H:%M}"


def open_work(work_id: str) -> None:
    """Have this tab show other work."""
    st.query_params["work"] = work_id
