"""Updating the map: the choice in step 1, and the dialog that shows what would change."""

from functools import partial
from typing import TYPE_CHECKING

import streamlit as st

from prpp.model.project import Project
from prpp.model.words import count
from prpp.ui.jobs import searches
from prpp.ui.state.map_update import MapUpdate
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import Dotted, action, bound, guard, is_dark, note, small, table

if TYPE_CHECKING:
    from prpp.api.updating import Update

_LABEL = "update of the map"
_MAP_PIXELS = 400


def show(work: Workspace) -> None:
    """Draw the choice between opening another town and updating this one."""
    state = work.state_of(MapUpdate)
    change = partial(setattr, state, "wanted")
    st.checkbox(
        "Update the town that is open, and keep my work",
        **bound(work, "update-wanted", state.wanted, change, of_view=True),
    )
    if state.wanted:
        small(
            "Download the same area again, or open a newer file. Your marks, rounds and scenarios "
            "stay where they are, and you see what is new and gone before anything changes."
        )


def is_open(work: Workspace) -> bool:
    """Whether newer streets wait for the planner's decision."""
    return work.state_of(MapUpdate).network is not None and not work.busy


def dialog(work: Workspace) -> None:
    """Draw the dialog. A click beside it does not close it, as a download may have taken long."""
    st.dialog("What the newer map changes", width="large", dismissible=False)(_draw)(work)


def _draw(work: Workspace) -> None:
    from prpp.api import updating

    state, update, mark_new = work.state_of(MapUpdate), None, None
    with guard():
        if state.network and (state.prepared is None or state.prepared[0] is not work.project):
            project = work.project
            with st.spinner("Comparing the two maps…"):
                state.prepared = project, updating.prepare(project, state.network)
        if state.prepared:
            update = state.prepared[1]
            _changes(work, update)
    if update and update.offered.any():
        label = (
            f"Serve the {count(int(update.offered.sum()), 'new block')} like the nearest streets, "
            "in the nearest rounds"
        )
        if st.checkbox(label, value=bool(work.project.plan), help="Or mark them later, in step 2."):
            mark_new = updating.LIKE_NEIGHBOURS
    with st.container(horizontal=True):
        agreed = st.button("Update the map", type="primary", disabled=update is None)
        refused = st.button("Cancel", key="update-cancel")
    if agreed and update:
        action(work, _apply, work, update, mark_new)()
    if refused:
        state.network = state.prepared = None
    if agreed or refused:
        st.rerun()


def _changes(work: Workspace, update: "Update") -> None:
    from prpp.api.updating import KINDS, amount, listed, summary
    from prpp.web.changes import change_colours, changes_page

    if not update.changes:
        note(summary(update)[0])
        return
    left, right = st.columns(2, gap="medium")
    with left:
        page = changes_page(update.project.network, update.changes, KINDS, dark=is_dark())
        st.iframe(page, height=_MAP_PIXELS)
    colours, miles = change_colours(is_dark()), work.view.miles
    kinds = {kind: update.of_kind(kind) for kind in ("unplaced", "gone", "new")}
    with right:
        table(
            (),
            [
                (Dotted(KINDS[kind], colours[kind]), amount(changes, miles) or "nothing")
                for kind, changes in kinds.items()
            ],
        )
        rows = (
            (Dotted(name, colours[kind]), length, detail or KINDS[kind])
            for kind, changes in kinds.items()
            for name, length, detail in listed(changes, miles)
        )
        table(("Street or container", "Length", ""), rows, style="short")
    if (plan := update.project.plan) and plan.reprint:
        small(f"These rounds must take another way, or lose a street: {'; '.join(plan.reprint)}.")


def _apply(work: Workspace, update: "Update", mark_new: str | None) -> None:
    """Change the project in one step of the history, after a search if the rounds need one."""
    from prpp.api import updating

    state, before = work.state_of(MapUpdate), work.project
    project = updating.with_new_marks(update, mark_new)

    def deliver(finished: tuple[Project, list[str]]) -> None:
        updated, said = finished
        with work.lock:
            if work.project is not before:  # The dialog opens again, on the work as it is now.
                work.notice = Notice("warning", "The work changed meanwhile. Please look again.")
                return
            work.edit_project(_LABEL, updated)
        state.wanted, state.network, state.prepared = False, None, None
        words = ["The map is updated.", *said, *updating.outcome(update, updated)]
        if updating.unmarked(update, updated):
            work.view.open_layer("frequency")
        kind = "warning" if said else "info"
        work.notice = Notice(kind, " ".join([*words, "Undo brings the old map back."]))

    if updating.needs_search(project):
        task = partial(updating.finish_watched, project)
        searches.start_search(work, task, deliver)
    else:
        deliver((project, []))
