"""The dialog in which a planner sees how a file was read, corrects that, and applies it."""

from collections.abc import Callable

import streamlit as st

from prpp.ui.imports.uploads import Upload
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, guard, note

_KEY = "import"

OpenTown = Callable[[Workspace, Upload], None]


def begin(kind: str, upload: Upload) -> None:
    """Open the dialog on a file of "centrelines" or of "marks"."""
    from prpp.ui.imports.draft import Draft  # the readers are slow to import

    st.session_state[_KEY] = Draft(kind, upload)


def offer_samples(work: Workspace) -> None:
    """Draw a button that opens the dialog on the sample files, if the town is the demo's."""
    from prpp.api.demos import is_demo

    def begin_sample() -> None:
        from prpp.ui.imports.samples import first_sample

        st.session_state[_KEY] = first_sample()

    if is_demo(work.project):
        st.button("Try an invented sample file", on_click=action(work, begin_sample))


def show(work: Workspace, open_town: OpenTown | None = None) -> None:
    """Draw the dialog, if one is open. `open_town` takes a file that is a town of its own."""
    if _KEY in st.session_state:
        _dialog(work, open_town)


def _close() -> None:
    st.session_state.pop(_KEY, None)
    st.rerun()


# A slip of the hand outside the dialog must not lose the file and the corrections to it.
@st.dialog("Check how the file was read", width="large", dismissible=False)
def _dialog(work: Workspace, open_town: OpenTown | None) -> None:
    from prpp.api.importing import holds_streets
    from prpp.ui.imports import centrelines, marks, samples

    if _KEY not in st.session_state:
        st.rerun()
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="bottom"):
        if st.session_state[_KEY].sample:
            st.session_state[_KEY] = samples.choose(st.session_state[_KEY])
        if st.button("Cancel", help="Close this, and change nothing."):
            _close()
    draft = st.session_state[_KEY]
    with guard():
        if holds_streets(draft.upload.path):
            is_done = _offer_town(work, draft.upload, open_town)
        else:
            is_done = (centrelines if draft.kind == "centrelines" else marks).show(work, draft)
        if is_done:
            _close()


def _offer_town(work: Workspace, upload: Upload, open_town: OpenTown | None) -> bool:
    """Say that a file is a map and no schedule, and return whether the planner has opened it."""
    note(
        f"'{upload.path.name}' holds a town's streets, and no days or frequencies. Open it under "
        "Streets as a town of its own, and this town is kept under Project. If it is a newer map "
        "of this town, use 'Update the map' there, which keeps your marks."
    )
    if open_town is None or not st.button("Open it as a town", type="primary"):
        return False
    open_town(work, upload)
    return True
