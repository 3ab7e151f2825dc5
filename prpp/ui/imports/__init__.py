"""The dialog in which a planner sees how a file was read, corrects that, and applies it."""

import streamlit as st

from prpp.ui.imports.uploads import Upload
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import guard

_KEY = "import"


def begin(kind: str, upload: Upload) -> None:
    """Open the dialog on a file of "centrelines" or of "marks"."""
    from prpp.ui.imports.draft import Draft  # the readers are slow to import

    st.session_state[_KEY] = Draft(kind, upload)


def show(work: Workspace) -> None:
    """Draw the dialog, if one is open."""
    if _KEY in st.session_state:
        _dialog(work)


def _close() -> None:
    st.session_state.pop(_KEY, None)


@st.dialog("Check how the file was read", width="large", on_dismiss=_close)
def _dialog(work: Workspace) -> None:
    from prpp.ui.imports import centrelines, marks

    with guard():
        draft = st.session_state[_KEY]
        if (centrelines if draft.kind == "centrelines" else marks).show(work, draft):
            _close()
            st.rerun()
