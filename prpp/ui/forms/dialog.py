"""The dialog that holds a form. Nothing changes until the whole form is valid and saved."""

from collections.abc import Callable
from dataclasses import dataclass
from html import escape
from typing import Any, NamedTuple

import streamlit as st

from prpp.model.service.settings import Settings
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, guard, in_this_tab, require_seen


class Form(NamedTuple):
    """What a form does when one of its buttons is pressed."""

    save: Callable[[], object]
    remove: Callable[[], object] | None = None


@dataclass
class _Opened:
    """The form that is open. The workspace holds it, so that it is there again after a reload."""

    title: str = ""
    draw: Callable[[], Form] | None = None
    settings: Settings | None = None  # as they were when it was opened
    number: int = 0  # counts the openings, so that each starts with fields of its own


def button(work: Workspace, label: str, title: str, draw: Callable[[], Form], **looks: Any) -> None:
    """A button that opens a dialog, whose fields `draw` draws."""

    def open_dialog() -> None:
        opened = work.state_of(_Opened)
        opened.title, opened.draw, opened.settings = title, draw, work.project.settings
        opened.number += 1

    st.button(label, on_click=action(work, open_dialog), **looks)


def clearable(work: Workspace, name: str, value: Any) -> dict[str, Any]:
    """Arguments for a field that starts with a value and may be emptied, as one with no default."""
    key = f"form-{work.id}-{work.state_of(_Opened).number}-{name}"
    st.session_state.setdefault(key, value)
    return {"key": key, "value": None}


def row(
    work: Workspace,
    name: str,
    summary: str,
    title: str,
    draw: Callable[[], Form],
    key: str,
    verb: str = "Edit",
) -> None:
    """One part of the service in a list, with a button that opens its form."""
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.html(f'<p class="prpp-row"><b>{escape(name)}</b> {escape(summary)}</p>')
        button(work, verb, title, draw, key=f"edit-{key}", type="tertiary")


def is_open(work: Workspace) -> bool:
    """Whether a form is open."""
    return work.state_of(_Opened).draw is not None


def show(work: Workspace) -> None:
    """Draw the open form. A click beside it does not close it, which would lose what was typed."""
    opened = work.state_of(_Opened)
    st.dialog(opened.title, width="medium", dismissible=False)(_form)(work, opened)


def _form(work: Workspace, opened: _Opened) -> None:
    if opened.draw is None:  # Another tab has closed it.
        st.rerun()
    with st.form("service-form", border=False, enter_to_submit=False):
        form = Form(save=lambda: None)
        with guard():
            form = opened.draw()
        errors = st.container()
        with st.container(horizontal=True):
            pressed = form.save if st.form_submit_button("Save", type="primary") else None
            cancelled = st.form_submit_button("Cancel")
            st.space("stretch")
            if form.remove and st.form_submit_button("Remove", icon=":material/delete:"):
                pressed = form.remove
        with errors, guard():
            if pressed:
                require_seen(work, opened.settings)
                with in_this_tab(work):
                    pressed()
            if pressed or cancelled:
                opened.draw = None
                st.rerun()
