"""A file on its way in, and the choices that every kind of file shares."""

import secrets
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import streamlit as st

from prpp.model.errors import PrppError
from prpp.model.network import Network
from prpp.sources.tables.columns import ROLES, Columns
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table
from prpp.ui.imports.uploads import Upload
from prpp.ui.widgets import heading, note

T = TypeVar("T")
_MOST_VALUES = 2000


class Draft:
    """An upload, and the last result of each slow step in reading it."""

    def __init__(self, kind: str, upload: Upload) -> None:
        self.kind, self.upload = kind, upload
        self.token = secrets.token_hex(4)  # keeps one file's choices apart from the next one's
        self.parts: Sequence[str] = ()
        self._results: dict[Callable[..., Any], tuple[Any, Any]] = {}

    def key(self, *names: object) -> str:
        """The key of a widget about this file."""
        return "-".join(map(str, ("import", self.token, *names)))

    def read(self, reader: Callable[..., T], *sources: Any, **choices: Any) -> T:
        """Call a reader, unless its last call had the very same sources and equal choices."""
        call = ([id(source) for source in sources], choices)
        if reader not in self._results or self._results[reader][0][1] != call:
            self._results[reader] = (sources, call), reader(*sources, **choices)
        return self._results[reader][1]


def open_table(draft: Draft, network: Network | None, shape: str | None = None) -> Table | None:
    """Read the file as the planner has said to, or show why that cannot be done."""
    heading(draft.upload.path.name)
    choices = {
        name: (st.session_state.get(draft.key(name)) or "").strip() or None
        for name in ("part", "encoding", "crs")
    }
    try:
        with st.spinner("Reading the file…"):
            table = draft.read(open_input, draft.upload.path, network, shape=shape, **choices)
    except PrppError as error:
        note(str(error), "error")
        return None
    draft.parts = table.parts
    return table


def file_options(draft: Draft, table: Table | None) -> dict[str, str]:
    """Draw the rarely needed options, and return the filter on rows."""
    with st.expander("Sheet, rows, encoding and coordinates", expanded=table is None):
        if len(draft.parts) > 1:
            st.selectbox("Sheet or layer", draft.parts, None, key=draft.key("part"))
        else:
            st.text_input("Sheet or layer", key=draft.key("part"), placeholder="The likeliest")
        left, right = st.columns(2)
        left.text_input("Text encoding", key=draft.key("encoding"), placeholder="cp1252")
        right.text_input("Coordinate system", key=draft.key("crs"), placeholder="EPSG:25832")
        if table is None:
            return {}
        column = left.selectbox("Only rows in which", table.columns, None, key=draft.key("where"))
        values = sorted(set(table.cells(column)) - {""})[:_MOST_VALUES]
        value = right.selectbox("is", values, None, key=draft.key("is"))
    return {column: value} if column and value else {}


def choose_columns(draft: Draft, table: Table, guess: Columns) -> Columns:
    """Draw the guess at each column's role, and return it as the planner has corrected it."""
    chosen: Columns = {}

    def boxes(roles: list[str]) -> None:
        for first in range(0, len(roles), 2):
            for cell, role in zip(st.columns(2), roles[first : first + 2], strict=False):
                options = ["", *table.columns]
                chosen[role] = cell.selectbox(
                    ROLES[role],
                    options,
                    options.index(guess[role] or ""),
                    format_func=lambda column: column or "(none)",
                    key=draft.key(role, hash((table.columns, tuple(guess)))),
                )

    plain = [role for i, role in enumerate(guess) if guess[role] or role in _usual(guess) or not i]
    boxes(plain)
    if rest := [role for role in guess if role not in plain]:
        with st.expander("Other columns"):
            boxes(rest)
    return {role: column or None for role, column in chosen.items()}


def _usual(guess: Columns) -> tuple[str, ...]:
    if "direction" in guess:
        return ("direction", "frequency")
    return ("latitude", "longitude", "households") + ("frequency", "days") * (
        not guess.get("monday")
    )
