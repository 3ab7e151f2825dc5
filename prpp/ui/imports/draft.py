"""A file on its way in, and the choices that every kind of file shares."""

import re
import secrets
from collections.abc import Callable, Collection, Sequence
from typing import Any, TypeVar

import streamlit as st

from prpp.api.importing import ROLE_NAMES, Columns, Table, open_input
from prpp.model.errors import PrppError
from prpp.model.town.network import Network
from prpp.ui.imports.uploads import Upload
from prpp.ui.widgets import heading, note

T = TypeVar("T")
_MOST_VALUES = 2000
_TICKS = re.compile(r".+day|daily|week_\d|all_year")
_SHARING = ("label", "round")  # these roles may share their column with another


class Draft:
    """An upload, and the last result of each slow step in reading it."""

    def __init__(self, kind: str, upload: Upload) -> None:
        self.kind, self.upload = kind, upload
        self.token = secrets.token_hex(4)  # keeps one file's choices apart from the next one's
        self.parts: Sequence[str] = ()
        self.chosen: Columns = {}  # the planner's corrections to the guess
        self.corrections: dict[tuple[int, str], str] = {}  # texts, by row number and column
        self.sample = ""  # the file's name, if it is one of the demo's
        self._chosen_for: object = None
        self._results: dict[Callable[..., Any], tuple[Any, Any]] = {}

    def read_as(self, kind: str, table: Table) -> None:
        """Forget what was corrected if the file is now read as another kind, or another sheet."""
        if self._chosen_for != (kind, table.columns, self.typed("part")):
            self._chosen_for = (kind, table.columns, self.typed("part"))
            self.chosen, self.corrections = {}, {}

    def choose(self, role: str, column: str | None) -> None:
        """Give a role a column, which the role that it had been chosen for loses."""
        rivals = (
            [] if role in _SHARING or not column else [r for r in self.chosen if r not in _SHARING]
        )
        self.chosen = {r: c for r, c in self.chosen.items() if not (r in rivals and c == column)}
        self.chosen[role] = column

    def typed(self, name: str) -> str | None:
        """What the planner has entered in one of the file's options."""
        return (st.session_state.get(self.key(name)) or "").strip() or None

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
    choices = {name: draft.typed(name) for name in ("part", "encoding", "crs")}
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


def choose_columns(draft: Draft, table: Table, columns: Columns, usual: Collection[str]) -> None:
    """Draw each role's column, with the `usual` roles and those in use first."""
    roles = [role for role in columns if role in ROLE_NAMES]

    def boxes(some: list[str]) -> None:
        for first in range(0, len(some), 2):
            for cell, role in zip(st.columns(2), some[first : first + 2], strict=False):
                with cell:
                    column_box(draft, table, role, columns[role], ROLE_NAMES[role])

    # Columns of ticks are many, and seldom need a correction.
    ticks = [role for role in roles if columns[role] and _TICKS.fullmatch(role)]
    plain = [role for role in roles if (columns[role] or role in usual) and role not in ticks]
    boxes(plain)
    if ticks:
        with st.expander("Columns of ticks"):
            boxes(ticks)
    if rest := [role for role in roles if role not in plain and role not in ticks]:
        with st.expander("Other columns"):
            boxes(rest)


def column_box(
    draft: Draft, table: Table, role: str, column: str | None, label: str, **options: Any
) -> None:
    """A list from which the planner corrects one role's column."""
    key = draft.key("column", hash((role, table.columns)))
    st.session_state[key] = column or ""
    st.selectbox(
        label,
        ["", *table.columns],
        format_func=lambda column: _with_example(table, column),
        key=key,
        on_change=lambda: draft.choose(role, st.session_state[key] or None),
        **options,
    )


def _with_example(table: Table, column: str) -> str:
    """A column's heading. One that has none is shown with its first cell."""
    if not column or table.has_header:
        return column or "(none)"
    return f"{column}: {table.rows[0][table.columns.index(column)][:20]}"
