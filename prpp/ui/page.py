"""The page: a header, a panel for the present step, and the map."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from prpp.model.wording import speak_of_controls
from prpp.ui import editor, header, imports, stage
from prpp.ui.forms import confirm, dialog
from prpp.ui.jobs import searches
from prpp.ui.panels import map_update, progress
from prpp.ui.state import session
from prpp.ui.state.workspace import Workspace
from prpp.ui.steps import frequencies as step_frequencies
from prpp.ui.steps import plan as step_plan
from prpp.ui.steps import streets as step_streets
from prpp.ui.widgets import action, all_sent, guard, in_this_tab, note, now_seen, switch

_LOGO = Path(__file__).with_name("logo.svg")


def show() -> None:
    """Draw the page. Streamlit calls this after every click."""
    speak_of_controls()
    st.set_page_config(page_title="prpp", page_icon=_LOGO.read_text("utf-8"), layout="wide")
    st.html(_style())
    with guard():
        work = session.current()
        with in_this_tab(work):
            editor.take_edits(work)
        now_seen(work)
        # The parts keep their places on every run, or the browser would build the map anew.
        parts = ("header", "panel", "stage", "frame")
        top, panel, right, frame = (st.container(key=key) for key in parts)
        with top, guard():
            header.show(work)
        with panel:
            with st.container(key="messages"), guard():
                _messages(work)
            outline = None
            # Under a new key the panel is back at its top, where a search's results begin.
            with st.container(key=f"step-{work.view.step}-{work.view.searches}"), guard():
                steps = {
                    "Streets": step_streets,
                    "Frequencies": step_frequencies,
                    "Plan": step_plan,
                }
                outline = steps[work.view.step].show(work)
        with right, guard():
            stage.show(work, outline)
        with frame:
            _frame(work)
        if confirm.is_open():  # Only one dialog can be open.
            confirm.show(work)
        elif dialog.is_open(work):
            dialog.show(work)
        elif map_update.is_open(work):
            map_update.dialog(work)
        else:
            imports.show(work, step_streets.open_file)
        searches.get_ready(work.project.settings.mode)
    all_sent()


def _frame(work: Workspace) -> None:
    """What the style shows only on a narrow screen, or only once the server has ended."""
    switch(work, "pane", ("Details", "Map"), width="stretch")
    st.html(
        f'<div class="prpp-ended pane-{work.view.pane}" role="status"><b>prpp is not running.</b> '
        "Your work is saved. Start prpp again, and this page goes on by itself.</div>"
    )
    _script()(key="page-script", on_woken_change=lambda: None)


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
def _script() -> Callable[..., Any]:
    script = Path(__file__).with_name("page.js").read_text("utf-8")
    return st.components.v2.component("prpp_page", js=script)


@cache
def _style() -> str:
    return f"<style>{Path(__file__).with_name('page.css').read_text('utf-8')}</style>"
