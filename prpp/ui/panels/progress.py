"""A running job: how far it has got, and the button that stops it."""

import streamlit as st

from prpp.model.plans.plan import Plan
from prpp.model.words import count, distance
from prpp.ui.editor.frequencies import period_words
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, note

POLL_SECONDS = 0.5


@st.fragment(run_every=POLL_SECONDS)
def show(work: Workspace, shown: Plan | None) -> None:
    """Follow the workspace's job, and draw the whole page again when it ends or has a draft."""
    job = work.job
    if job is None or not work.busy or work.project.plan is not shown:
        st.rerun()
    job.seen()
    status, distances = job.status, job.distances
    with st.container(border=True, key="progress"):
        note("Finishing…" if job.stopping else status.text, "busy")
        if status.done is not None:
            st.progress(min(status.done, 1.0))
        if distances:
            saved = distances[0] - distances[-1]
            trucks = count(status.trucks, "truck") if status.trucks else None
            st.metric(
                f"Best plan so far, {period_words(work.project.settings.calendar)}",
                " · ".join(filter(None, [distance(distances[-1], work.view.miles), trucks])),
                f"-{distance(saved, work.view.miles)}" if saved >= 50 else None,
                delta_color="inverse",
                chart_data=distances[:: 1 + len(distances) // 100] + distances[-1:],
            )
        st.button(
            "Stop and keep the best" if distances else "Stop",
            key="stop",
            disabled=job.stopping,
            on_click=action(work, job.stop),
            width="stretch",
        )
