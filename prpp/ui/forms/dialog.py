"""The dialog that holds a form. Nothing changes until the whole form is valid and saved."""

from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import streamlit as st

from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, guard

_OPEN, _OPENINGS = "form", "forms-opened"


class Form(NamedTuple):
    """What a form does when one of its buttons is pressed."""

    save: Callable[[], object]
    remove: Callable[[], object] | None = None


def button(work: Workspace, label: str, title: str, draw: Callable[[], Form], **looks: Any) -> None:
    """A button that opens a dialog, whose fields `draw` draws."""

    def open_dialog() -> None:
        st.session_state[_OPEN] = title, draw
        st.session_state[_OPENINGS] = st.session_state.get(_OPENINGS, 0) + 1

    st.button(label, on_click=action(work, open_dialog), **looks)


def clearable(name: str, value: Any) -> dict[str, Any]:
    """Arguments for a field that starts with a value and may be emptied, as one with no default."""
    key = f"form-{st.session_state[_OPENINGS]}-{name}"
    st.session_state.setdefault(key, value)
    return {"key": key, "value": None}


def row(
    work: Workspace, name: str, summary: str, title: str, draw: Callable[[], Form], key: str
) -> None:
    """One part of the service in a list, with a button that opens its form."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<p class="prpp-row"><b>{escape(name)}</b> {escape(summary)}</p>')
        button(work, "Edit", title, draw, key=f"edit-{key}", type="tertiary")


def show() -> None:
    """Draw the dialog, if one is open."""
    if _OPEN in st.session_state:
        title, draw = st.session_state[_OPEN]
        st.dialog(title, width="medium", on_dismiss=_close)(_form)(draw)


def _close() -> None:
    st.session_state.pop(_OPEN, None)


def _form(draw: Callable[[], Form]) -> None:
    with guard(), st.form("service-form", border=False, enter_to_submit=False):
        form = draw()
        errors = st.container()
        with st.container(horizontal=True):
            pressed = form.save if st.form_submit_button("Save", type="primary") else None
            pressed = _close if st.form_submit_button("Cancel") else pressed
            st.space("stretch")
            if form.remove and st.form_submit_button("Remove", icon=":material/delete:"):
                pressed = form.remove
        if pressed:
            with errors, guard():
                pressed()
                _close()
                st.rerun()
