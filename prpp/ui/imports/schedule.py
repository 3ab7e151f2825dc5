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
    labels, label_table = _streams(project, draft, table, columns), None
    if importing.holds_zones(table) or columns["label"]:
        typed, label_table = _zone_labels(draft, table, columns)
        labels |= typed
    if columns["all_year"]:
        labels[importing.SEASON] = st.text_input(
            "The season",
            placeholder="Apr-Nov",
            help="For the rows that are not ticked as served all year.",
            key=draft.key("season"),
        )
    pin = st.checkbox(
        "Pin streets to the file's days",
        value=True,
        help="Without this, only the number of days is taken, and prpp chooses the days.",
    )
    choices = {"labels": labels, "label_table": label_table, "pin": pin}
    return choices | {"every_stream": every_stream} | hours_choice(project, draft)


def hours_choice(project: Project, draft: Draft) -> dict[str, bool]:
    """Draw the choice of whether a file's hours count, where trucks can keep to them."""
    if project.settings.mode != "truck":
        return {}
    wanted = st.checkbox(
        "Keep to the file's hours",
        value=project.settings.use_hours,
        help="If the file has hours, each street or container is served inside them.",
        key=draft.key("hours"),
    )
    return {"hours": wanted}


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


def _zone_labels(
    draft: Draft, table: Table, columns: Columns
) -> tuple[dict[str, str], Table | None]:
    """Draw the zones' boxes, and return what is typed in them, and the table of zones if any."""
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
        listed = None
        if file := st.file_uploader("Or a table of zones and their days", key=draft.key("labels")):
            with guard():
                upload = {"name": file.name, "content": file.getvalue()}
                listed = draft.read(_open_upload, **upload, encoding=draft.typed("encoding"))
    return {name: text for name, text in labels.items() if text.strip()}, listed


def _open_upload(name: str, content: bytes, encoding: str | None) -> Table:
    upload = Upload(name, content)  # The file lasts as long as this name for it.
    return importing.open_input(upload.path, encoding=encoding)
