"""Step 2: how often each street is served. The marking itself happens on the map."""

from functools import partial

import numpy as np
import streamlit as st

from prpp.api.demos import is_demo
from prpp.model.arrays import Bools
from prpp.model.service.rule import WEEKLY
from prpp.model.town.homes import lived_in
from prpp.model.town.marks import Marks
from prpp.model.words import distance
from prpp.ui import imports
from prpp.ui.editor.frequencies import period_words
from prpp.ui.forms import calendar, places, shortcuts, streams
from prpp.ui.imports.uploads import uploader
from prpp.ui.panels import case, unserved
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, figure_tiles, heading, note, section, small


def show(work: Workspace) -> None:
    """Draw the panel."""
    project = work.project
    with st.container():
        if is_demo(project) and project.plan is None and not work.done:
            note(
                "Press Plan, at the top right, to see this demo town's week. The streets are real, "
                "and all else is invented. Your own town starts under Streets."
            )
    heading("How often is each street served?")
    with st.container():
        is_marked = _marked(project.marks).any() or project.marks.containers
        (_totals if is_marked else _first_marks)(work)
        found = work.survey()
        if isinstance(found, str):
            note(found, "error")
        else:
            unserved.show(project.network, found.unserved, work.view.miles)
    heading("Or use a file that you have")
    uploader(work, "Schedule, zones or points", "marks-file", partial(imports.begin, "marks"))
    small("Streets with days or rounds, zones, addresses or bins. You check it before it counts.")
    imports.offer_samples(work)
    by_truck = project.settings.mode == "truck"
    with st.container(key="sections"):
        if by_truck:
            with section(work, "Depot and tips", unfolded=places.is_wanted(work)):
                places.show(work)
        with section(work, "Working days and dates"):
            calendar.show(work)
        if by_truck:
            with section(work, "What is collected"):
                streams.show(work)
            with section(work, "Schools and main roads"):
                shortcuts.show(work)
            with section(work, "Today's rounds"):
                case.show_today(work)


def _marked(marks: Marks) -> Bools:
    """The streets that are marked for any stream."""
    return np.any([own.frequency > 0 for own in (marks, *marks.streams.values())], axis=0)


def _totals(work: Workspace) -> None:
    network, marks, miles = work.project.network, work.project.marks, work.view.miles
    small("Choose a frequency above the map and mark streets with it. Then press Plan.")
    tiles = {"Marked": distance(float(network.length_m[_marked(marks)].sum()), miles)}
    if not work.project.settings.service.streams:
        passes = marks.frequency * (1 + marks.both_kerbs)
        if not isinstance(found := work.survey(), str):
            passes[[street for street, _ in found.unserved]] = 0
        metres = float(network.length_m @ passes)
        tiles[f"To collect {period_words(work.project.settings.calendar)}"] = distance(
            metres, miles
        )
    if marks.containers:
        tiles["Containers"] = f"{sum(group.count for group in marks.containers):,}"
    figure_tiles(tiles)


def _first_marks(work: Workspace) -> None:
    network = work.project.network
    note("No street is marked yet. Mark streets on the map, import a schedule, or start here:")
    st.button(
        "Mark the streets where people live",
        type="primary",
        help="Once a week. Trunk roads, slip roads and unnamed service roads are left out.",
        on_click=action(work, lambda: _mark_weekly(work, lived_in(network))),
        width="stretch",
    )
    st.button(
        "Mark every street once a week",
        on_click=action(work, _mark_weekly, work, network.collectable),
        width="stretch",
    )


def _mark_weekly(work: Workspace, streets: Bools) -> None:
    marks, days = work.project.marks, work.project.settings.calendar
    work.edit("frequency", marks.edit(streets, rule=WEEKLY).fitted(days))
