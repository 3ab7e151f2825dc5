"""The maps that take the editor's place: a day's routes, and the streets that change day."""

from typing import Any

import streamlit as st

from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import is_dark


def show(work: Workspace, kind: str, *subject: Any) -> None:
    """Draw one of the maps in `api.maps`. It is made anew only when its subject changes."""
    from prpp.api import maps

    wanted = (kind, subject, is_dark(), work.view.miles)
    drawn, html = st.session_state.get("map", (None, ""))
    if drawn != wanted:
        html = maps.to_html(getattr(maps, kind)(*subject, dark=is_dark(), miles=work.view.miles))
        st.session_state["map"] = wanted, html
    st.iframe(html, height="stretch")
