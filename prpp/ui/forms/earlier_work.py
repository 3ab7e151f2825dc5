"""The list of this browser's other saved work, and the form that renames or removes a piece."""

from functools import partial

import streamlit as st

from prpp.api.keeping import autosave
from prpp.model.errors import InputError
from prpp.ui.forms import confirm, dialog
from prpp.ui.state import session, workspace
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, heading, small


def show(work: Workspace) -> None:
    """Draw the list, if there is any other work."""
    if earlier := session.earlier_work(work):
        heading("Earlier work in this browser")
    for saved in earlier:
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            small(session.in_words(saved))
            open_it = action(work, session.open_work, saved.id)
            st.button("Open", key=f"Open-{saved.id}", on_click=open_it)
            draw, title = partial(_form, work, saved), "Rename or remove earlier work"
            dialog.button(work, "Edit", title, draw, key=f"edit-{saved.id}", type="tertiary")


def _form(work: Workspace, saved: autosave.Saved) -> dialog.Form:
    name = " ".join(st.text_input("Name", saved.title, max_chars=80).split())

    def rename() -> None:
        if not name:
            raise InputError("Give the work a name, by which you will find it again.")
        autosave.rename(saved.id, name)

    def remove() -> None:
        loss = f"All of '{session.in_words(saved)}' goes for good: its streets, marks and plans."
        confirm.ask(
            work, "Remove this work?", [loss], "Remove it", partial(workspace.remove, saved.id)
        )

    return dialog.Form(rename, remove)
