"""Step 2: how often each street is served. The marking itself happens on the map."""

from functools import partial

import streamlit as st

from prpp.model.words import distance
from prpp.ui import imports
from prpp.ui.editor.payload import period_words
from prpp.ui.imports.uploads import uploader
from prpp.ui.panels import scenarios, unserved
from prpp.ui.panels import settings as settings_panel
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, figure_tiles, heading, note, small


def show(work: Workspace) -> None:
    """Draw the panel."""
    network, marks, miles = work.project.network, work.project.marks, work.view.miles
    period = period_words(work.project.settings.calendar)
    with st.container():
        if not work.saved and not work.save_error:  # only the untouched demo is never saved
            note("This is a demo town with invented frequencies. Get your own under Streets.")
    heading("How often is each street served?")
    if marks.frequency.any():
        small("Choose a frequency above the map and mark streets with it. Then press Plan.")
        passes = marks.frequency * (1 + marks.both_kerbs)
        figure_tiles(
            {
                "Marked": distance(float(network.length_m[marks.frequency > 0].sum()), miles),
                f"To collect {period}": distance(float(network.length_m @ passes), miles),
            }
        )
    else:
        note("Nothing is marked yet. Mark streets on the map, import a schedule, or start here:")
        everything = marks.edit(network.collectable, frequency=1)
        st.button(
            f"Mark every street once {period}",
            on_click=action(work, work.edit, "frequency", everything),
            width="stretch",
        )
    found = work.survey()
    if isinstance(found, str):
        note(found, "error")
    else:
        unserved.show(network, found.unserved, miles)
    scenarios.offer_baseline(work)
    heading("The week")
    settings_panel.week(work)
    heading("Or use a file that you have")
    uploader(work, "Schedule, zones or points", "marks-file", partial(imports.begin, "marks"))
    small(
        "A table of streets with frequencies or days, a layer of zones, or address or bin points. "
        "You see what matched before anything changes."
    )
