"""A plan's files. Each is made only when its button is pressed."""

from functools import partial

import streamlit as st

from prpp.api import downloads
from prpp.ui.state.workspace import Workspace


def show(work: Workspace) -> None:
    """Draw the downloads in the panel."""
    plan = work.project.plan
    assert plan is not None
    week = plan.settings.calendar
    chosen = st.selectbox(
        "Days",
        [0, *sorted({route.day for route in plan.routes})],
        format_func=lambda day: week.name(day - 1) if day else "All days",
    )
    day = chosen or None
    for kind, form in downloads.FORMATS.items():
        st.download_button(
            form.label,
            partial(downloads.render, plan, kind, day=day, miles=work.view.miles),
            downloads.file_name(plan, kind, day),
            form.mime,
            key=f"download-{kind}-{chosen}",
            on_click="ignore",
            icon=":material/download:",
            width="stretch",
        )
