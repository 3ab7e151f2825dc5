"""The controls that say how a schedule or a layer of zones is read."""

from typing import Any

import streamlit as st

from prpp.api import importing
from prpp.api.importing import STREAM_ROLE, Columns, Table
from prpp.model.project import Project
from prpp.ui.imports.draft import Draft, choose_columns, column_box
from prpp.ui.imports.uploads import Upload
from prpp.ui.widgets import guard, small

_MOST_ZONE_BOXES = 60


def schedule_choices(project: Project, draft: Draft, table: Table) -> dict[str, Any]:
    """Draw the controls, and return the choices that they make beside the columns."""
    every_stream = bool(st.session_state.get(draft.key("every stream")))
    columns = draft.read(
        importing.schedule_columns, project, table, columns=draft.chosen, every_stream=every_stream
    )
    by_days = () if columns["monday"] else ("frequency", "days")
    usual = ("label",) if importing.holds_zones(table) else ("street",)
    choose_columns(draft, table, columns, (*usual, *by_days))
    labels = _streams(project, draft, table, columns)
    if importing.holds_zones(table) or columns["label"]:
        labels |= _zone_labels(draft, table, columns)
    pin = st.checkbox(
        "Pin streets to the file's days",
        value=True,
        help="Without this, only the number of days is taken, and prpp chooses the days.",
    )
    return {"labels": labels, "pin": pin, "every_stream": every_stream}


def _streams(project: Project, draft: Draft, table: Table, columns: Columns) -> dict[str, str]:
    """Draw each stream's column, and return what the planner says that their codes mean."""
    own = [role.removeprefix(STREAM_ROLE) for role in columns if role.startswith(STREAM_ROLE)]
    names = dict.fromkeys([*(stream.name for stream in project.settings.service.streams), *own])
    with st.expander("A column for each stream", expanded=bool(own)):
        st.checkbox(
            "Read a column for each stream",
            key=draft.key("every stream"),
            help="Each column of days, weeks or ticks becomes a stream, such as paper or glass.",
        )
        for number, name in enumerate(names, 1):
            left, right = st.columns(2, vertical_alignment="center")
            role, label = STREAM_ROLE + name, f"Column of stream {number}"
            with left:
                small(name)
            with right:
                column_box(
                    draft, table, role, columns.get(role), label, label_visibility="collapsed"
                )
        left, right = st.columns(2)
        name = left.text_input(
            "Another stream", key=draft.key("stream", len(names)), placeholder="paper"
        ).strip()
        with right:
            column_box(
                draft,
                table,
                STREAM_ROLE + name,
                None,
                "Its column",
                disabled=not name or name in names,
            )
        if not own:
            return {}
        meanings = st.text_area(
            "What the codes mean",
            key=draft.key("codes"),
            placeholder="A = weekly\npaper:5 = week 1",
            help="One code a line. Without this, 1 to 4 and A to D are the weeks of the row's day.",
        )
    pairs = (line.partition("=") for line in meanings.splitlines() if line.strip())
    return {code.strip(): meaning.strip() or "?" for code, _, meaning in pairs}


def _zone_labels(draft: Draft, table: Table, columns: Columns) -> dict[str, str]:
    names = sorted(set(table.cells(columns["label"])) - {""})
    silent = not importing.gives_service(columns)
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
        listed: dict[str, str] = {}
        if file := st.file_uploader("Or a table of zones and their days", key=draft.key("labels")):
            with guard():
                upload = Upload(file.name, file.getvalue())
                listed, notes = importing.read_labels(upload.path, encoding=draft.typed("encoding"))
                small(*notes)
    return listed | {name: text for name, text in labels.items() if text.strip()}
