"""The question that comes before anything is lost or replaced."""

from collections.abc import Callable, Sequence
from html import escape
from typing import NamedTuple

import streamlit as st

from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action

_KEY = "question"


class _Question(NamedTuple):
    title: str
    losses: Sequence[str]
    verb: str
    do: Callable[[], object]
    project: Project  # what the losses were worked out from


def ask(
    work: Workspace, title: str, losses: Sequence[str], verb: str, do: Callable[[], object]
) -> None:
    """Do something once the planner has read what it would lose; at once if that is nothing."""
    if losses:
        st.session_state[_KEY] = _Question(title, losses, verb, do, work.project)
    else:
        do()


def is_open() -> bool:
    """Whether a question waits for its answer."""
    return _KEY in st.session_state


def show(work: Workspace) -> None:
    """Draw the question that waits."""
    question = st.session_state[_KEY]
    st.dialog(question.title, on_dismiss=_close)(_draw)(work, question)


def _close() -> None:
    st.session_state.pop(_KEY, None)


def _draw(work: Workspace, question: _Question) -> None:
    items = "".join(f"<li>{escape(loss)}</li>" for loss in question.losses)
    st.html(f'<ul class="prpp-losses">{items}</ul>')
    with st.container(horizontal=True):
        agreed = st.button(question.verb, key="question-yes", type="primary")
        refused = st.button("Cancel", key="question-no")
    if agreed or refused:
        _close()
        if agreed:
            action(work, _go_ahead, work, question)()
        st.rerun()


def _go_ahead(work: Workspace, question: _Question) -> None:
    asked, now = question.project, work.project
    if asked.marks is not now.marks or asked.settings is not now.settings:
        raise InputError("The work has changed since that question was asked. Please try again.")
    question.do()
