"""The page: a header, a panel for the present step, and the map."""

from functools import cache
from pathlib import Path

import streamlit as st

from prpp.model.wording import speak_of_controls
from prpp.ui import editor, header, imports, stage
from prpp.ui.forms import dialog
from prpp.ui.jobs import searches
from prpp.ui.panels import progress
from prpp.ui.state import session
from prpp.ui.state.workspace import Workspace
from prpp.ui.steps import frequencies as step_frequencies
from prpp.ui.steps import plan as step_plan
from prpp.ui.steps import streets as step_streets
from prpp.ui.widgets import action, all_sent, guard, note

_LOGO = Path(__file__).with_name("logo.svg")


def show() -> None:
    """Draw the page. Streamlit calls this after every click."""
    speak_of_controls()
    st.set_page_config(page_title="prpp", page_icon=_LOGO.read_text("utf-8"), layout="wide")
    st.html(_style())
    with guard():
        work = session.current()
        editor.take_edits(work)
        # The parts keep their places on every run, or the browser would build the map anew.
        top, panel, right = (st.container(key=key) for key in ("header", "panel", "stage"))
        with top, guard():
            header.show(work)
        with panel:
            with st.container(key="messages"), guard():
                _messages(work)
            outline = None
            with st.container(key=f"step-{work.view.step}"), guard():
                steps = {
                    "Streets": step_streets,
                    "Frequencies": step_frequencies,
                    "Plan": step_plan,
                }
                outline = steps[work.view.step].show(work)
        with right, guard():
            stage.show(work, outline)
        imports.show(work)
        dialog.show()
        searches.get_ready(work.project.settings.mode)
    all_sent()


def _messages(work: Workspace) -> None:
    if work.save_error:
        note(
            "Autosave has failed. Your work is still here, so keep a copy with Project > Save. "
            + work.save_error,
            "warning",
        )
    if work.notice:
        with st.container(key="notice"):
            note(work.notice.text, work.notice.kind)
            st.button("✕", key="dismiss", type="tertiary", on_click=action(work, lambda: None))
    session.offer_earlier_work(work)
    if work.busy:
        progress.show(work, work.project.plan)


@cache
def _style() -> str:
    return f"<style>{Path(__file__).with_name('page.css').read_text('utf-8')}</style>"
