"""Importing a schedule, zones or points onto the town's streets."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from prpp.exports.words import count
from prpp.model.marks import BLANK, Marks
from prpp.model.network import Network
from prpp.model.project import Project
from prpp.sources.layers import Layer
from prpp.sources.points.reader import guess_points, read_points
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.schedule import guess_schedule, read_labels, read_schedule
from prpp.sources.tables.table import Table
from prpp.ui.imports import rows
from prpp.ui.imports.draft import Draft, choose_columns, file_options, open_table
from prpp.ui.imports.uploads import Upload
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import guard, small

_KINDS = ("Frequencies or days", "Addresses or bins")
_MOST_ZONE_BOXES = 60


def show(work: Workspace, draft: Draft) -> bool:
    """Draw the dialog, and return whether the planner has applied the file."""
    left, right = st.columns([2, 3], gap="large")
    with left:
        table = open_table(draft, work.project.network)
        choices = st.container()
        where = file_options(draft, table)
        if table is None:
            return False
        with choices:
            likely = _KINDS[_holds_points(draft, table, work.project.network)]
            kind = st.segmented_control(
                "The file holds",
                _KINDS,
                default=likely,
                required=True,
                key=draft.key("kind", likely),
            )
            read = (_schedule if kind == _KINDS[0] else _points)(work, draft, table)
    with right, guard():
        with st.spinner("Matching…"):
            preview = read(where=where)
        accepted, skip_bad = rows.show(draft, preview)
        if not st.button("Apply to the map", type="primary", width="stretch"):
            return False
        _apply(
            work,
            preview.name,
            preview.apply(work.project.marks, accept=accepted, skip_bad=skip_bad),
        )
        return True
    return False


def _holds_points(draft: Draft, table: Table, network: Network) -> bool:
    guess = draft.read(guess_schedule, table, network)
    if any(guess.get(role) for role in ("frequency", "days", "monday")):
        return False
    if isinstance(table, Layer):
        return table.shape == "point"
    place = guess_points(table)
    return bool(place["latitude"] and place["longitude"])


def _schedule(work: Workspace, draft: Draft, table: Table) -> Callable[..., Preview]:
    network, week = work.project.network, work.project.settings.calendar
    columns = choose_columns(draft, table, draft.read(guess_schedule, table, network))
    labels = _zone_labels(draft, table, columns) if "label" in columns else {}
    pin = st.checkbox(
        "Pin streets to the file's days",
        value=True,
        help="Without this, only the number of days is taken, and prpp chooses the days.",
    )
    return partial(
        draft.read,
        read_schedule,
        table,
        network,
        calendar=week,
        columns=columns,
        labels=labels,
        pin=pin,
    )


def _zone_labels(draft: Draft, table: Table, columns: dict[str, str | None]) -> dict[str, str]:
    names = sorted(set(table.cells(columns["label"])) - {""})
    silent = not any(column for role, column in columns.items() if role != "label")
    with st.expander("Give the zones days or a frequency", expanded=silent):
        labels = {}
        with st.container(height=220 if len(names) > 3 else "content", border=False):
            for number, name in enumerate(["all", *names[:_MOST_ZONE_BOXES]]):
                left, right = st.columns(2, vertical_alignment="center")
                with left:
                    small(name if number else "Any zone left blank")
                labels[name] = right.text_input(
                    f"Zone {number}" if number else "Any zone",
                    placeholder="Mon, Thu or 2",
                    label_visibility="collapsed",
                    key=draft.key("zone", hash(columns["label"]), number),
                )
        listed = {}
        if file := st.file_uploader("Or a table of zones and their days", key=draft.key("labels")):
            upload = Upload(file.name, file.getvalue())
            listed = read_labels(upload.path)[0]
    return listed | {name: text for name, text in labels.items() if text.strip()}


def _points(work: Workspace, draft: Draft, table: Table) -> Callable[..., Preview]:
    columns = choose_columns(draft, table, guess_points(table))
    left, right = st.columns(2, vertical_alignment="bottom")
    within = left.number_input("Farthest from a street (m)", 1, 5000, 100, 25)
    each = right.number_input(
        "Kilograms a week per point", 0.0, value=None, placeholder="A household's"
    )
    crs = (st.session_state.get(draft.key("crs")) or "").strip() or None
    return partial(
        draft.read,
        _read_points,
        table,
        work.project,
        columns=columns,
        crs=crs,
        within_m=within,
        kg_each=each,
    )


def _read_points(table: Table, project: Project, **choices: Any) -> Preview:
    marked = project.marks.frequency > 0
    return read_points(table, project.network, among=marked if marked.any() else None, **choices)


def _apply(work: Workspace, name: str, marks: Marks) -> None:
    before = work.project.marks
    changed = np.zeros(len(marks), bool)
    for field in BLANK:
        old, new = getattr(before, field), getattr(marks, field)
        changed |= np.nan_to_num(old, nan=-1) != np.nan_to_num(new, nan=-1)
    work.edit("import", marks)
    words = f"'{name}' changed {count(int(changed.sum()), 'street')}. Undo takes it back."
    work.notice = Notice("info", words)
