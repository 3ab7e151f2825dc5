"""The map editor: a Streamlit component in plain JavaScript, and its side of the talk with it."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from prpp import web
from prpp.ui.editor.payload import payload
from prpp.ui.failures import explain
from prpp.ui.state import edits
from prpp.ui.state.workspace import Notice, Workspace
from prpp.web import leaflet

# They become one module, in this order.
_SCRIPTS = (
    *("icons", "calendar", "picking", "marks", "styles"),
    *("layers", "more_layers", "hour_layers", "drawing", "plan_layers"),
    *("describe", "painter", "pointer", "options", "toolbar", "search", "legend", "places"),
    "editor",
)


def take_edits(work: Workspace) -> None:
    """Apply what the editor has sent. Call it before anything is drawn."""
    try:
        if message := _message():
            edits.receive(work, message)
    except Exception as error:
        work.notice = Notice("error", explain(error))


def show(work: Workspace, mode: str, outline: dict[str, Any] | None = None) -> None:
    """Draw the editor in one of its modes.

    The marks are there to "view" or to "mark". A plan is shown as the "week" by day, by "trucks",
    or to be changed by "hand". While something else is on the stage, it is "hidden".
    """
    data = payload(work, mode, has_map=_message().get("map")) | {"outline": outline}
    _component()(key="editor", data=data, on_message_change=lambda: None)


def _message() -> dict[str, Any]:
    return (st.session_state.get("editor") or {}).get("message") or {}


@cache
def _component() -> Callable[..., Any]:
    folder = Path(__file__).parent
    scripts = [(folder / f"{name}.js").read_text(encoding="utf-8") for name in _SCRIPTS]
    return st.components.v2.component(
        "prpp_editor",
        js="\n".join([leaflet.script(), web.script(), *scripts]),
        css=leaflet.style() + web.style() + (folder / "editor.css").read_text(encoding="utf-8"),
        isolate_styles=False,
    )
