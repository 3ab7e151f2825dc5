"""Marks for hours and safety that many towns want, each with one click."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from prpp.api import shortcuts
from prpp.model.project import Project
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import action, bound, small


@dataclass
class _Hours:
    """The hours as they have been typed."""

    schools: str = shortcuts.SCHOOL_HOURS
    rush: str = shortcuts.RUSH_HOURS


def show(work: Workspace) -> None:
    """Draw the shortcuts."""
    typed = work.state_of(_Hours)

    def hours(name: str, label: str) -> None:
        change = partial(setattr, typed, name)
        entry = bound(work, f"hours-{name}", getattr(typed, name), change, of_view=True)
        st.text_input(label, placeholder="None, which lifts them", **entry)

    def button(label: str, step: str, mark: Callable[[Project], tuple[Project, str]]) -> None:
        st.button(label, on_click=action(work, _apply, work, step, mark), width="stretch")

    hours("schools", "School hours")
    button(
        "Keep away from schools",
        "school hours",
        lambda project: shortcuts.avoid_schools(project, typed.schools or "none"),
    )
    hours("rush", "Rush hours")
    button(
        "Spare main roads in the rush hour",
        "rush hours",
        lambda project: shortcuts.spare_rush_hour(project, typed.rush or "none"),
    )
    small("So that nobody carries bins across a main road:")
    button("Serve main roads kerb by kerb", "kerbs of main roads", shortcuts.main_roads_by_kerb)
    small("A street's own hours come with a schedule file, or are marked on the map.")
    st.button("Mark posted hours", on_click=action(work, work.view.open_layer, "hours"))


def _apply(work: Workspace, step: str, mark: Callable[[Project], tuple[Project, str]]) -> None:
    with work.lock:
        marked, said = mark(work.project)
        changed = work.edit(step, marked.marks)
    work.notice = Notice("info", said if changed else "That was so already. Nothing has changed.")
