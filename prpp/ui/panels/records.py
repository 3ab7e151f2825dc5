"""The town's records: how they were read, planned against actual, and taking the fit."""

from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import streamlit as st

from prpp.api.loading import is_demo
from prpp.api.rounds import plan_of
from prpp.model.errors import PrppError
from prpp.model.words import count
from prpp.ui.imports.uploads import Upload, uploader
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, guard, heading, note, small, table

if TYPE_CHECKING:  # The readers are slow to import, so that waits until a file comes.
    from prpp.api.importing import Table
    from prpp.api.records import Calibration
    from prpp.model.project import Project
    from prpp.ui.imports.draft import Draft

_UNITS = {"tonnes": "Tonnes", "kg": "Kilograms", "pounds": "Pounds", "short-tons": "US tons"}
_DATE_ORDERS = {"day-first": "Day, then month", "month-first": "Month, then day"}
_HEADER = (
    *("Round", "Records"),
    *("Hours planned", "actual", "fitted"),
    *("Tonnes planned", "actual", "fitted"),
)


@dataclass
class _State:
    draft: "Draft | None" = None  # the file that is being looked at
    taken: "Calibration | None" = None  # the last fit, for as long as its plan is the project's


def show(work: Workspace) -> None:
    """Draw the drop zone, or else the choices about the file that was dropped."""
    state = work.state_of(_State)
    if state.draft is not None:
        _choices(work, state.draft)
        return
    if records := work.project.settings.fitted_records:
        note(f"Times and waste are fitted to {count(records, 'record')}.")
    small(
        "Drop a table of routes as they were driven: the date, the truck or round, and the hours "
        "or the times out and back. It may have weights too, such as weighbridge tickets. Four "
        "weeks are best."
    )
    uploader(work, "The town's records", "records-file", lambda upload: _begin(work, upload))
    if is_demo(work.project.network):
        st.button("Try invented records", width="stretch", on_click=action(work, _invent, work))


def has_stage(work: Workspace) -> bool:
    """Whether there are records to show."""
    state = work.state_of(_State)
    is_current = state.taken is not None and state.taken.project.plan is work.project.plan
    return state.draft is not None or is_current


def stage(work: Workspace) -> None:
    """Draw what the fit has found, each round beside its records, and the rows left unused."""
    state = work.state_of(_State)
    found = state.taken if state.draft is None else _calibration(work, state.draft)
    if found is None:
        return
    if state.draft is None or not found.records:
        note("\n".join(found.findings), "info" if found.records else "warning")
    else:
        note("\n".join([*found.findings, "Nothing changes until you press Fit."]))
    if found.breaches and state.draft is not None:
        lines = ["By the fitted figures:", *found.breaches, "You can then rebalance the routes."]
        note("\n".join(lines), "warning")
    table(_HEADER, ([r.name, r.records, *r.hours.cells(), *r.tonnes.cells()] for r in found.rounds))
    if found.unused:
        table(
            [f"Not used ({len(found.unused):,})"], ([rows] for rows in found.unused), style="short"
        )
    small(*found.notes)


def _begin(work: Workspace, upload: Upload) -> None:
    from prpp.ui.imports.draft import Draft

    work.state_of(_State).draft = Draft("records", upload)


def _invent(work: Workspace) -> None:
    from prpp.api.records import invented_records

    _begin(work, Upload("Invented records.csv", invented_records(plan_of(work.project))))


def _choices(work: Workspace, draft: "Draft") -> None:
    from prpp.api.records import RECORD_ROLES, record_columns
    from prpp.ui.imports.draft import column_box, file_options

    heading(draft.upload.path.name)
    buttons, rows, found = st.container(horizontal=True), None, None
    with guard():
        rows = _table(draft)
        draft.parts = rows.parts
        draft.read_as("records", rows)
        columns = record_columns(rows, draft.chosen)
        with st.container():
            for role, label in RECORD_ROLES.items():
                column_box(draft, rows, role, columns[role], label)
        for name, label, options in (
            ("unit", "Weights are in", _UNITS),
            ("dates", "Dates such as 03/04 have", _DATE_ORDERS),
        ):
            st.selectbox(
                label,
                list(options),
                None,
                format_func=options.__getitem__,
                placeholder="As the file tells",
                key=draft.key(name),
            )
    file_options(draft, rows)
    with suppress(PrppError):  # The stage says what is wrong.
        found = _calibration(work, draft)
    with buttons:
        st.button(
            "Fit",
            type="primary",
            disabled=found is None or not found.records or work.busy,
            on_click=action(work, _take, work, draft),
        )
        st.button("Cancel", on_click=action(work, setattr, work.state_of(_State), "draft", None))


def _table(draft: "Draft") -> "Table":
    from prpp.api.records import open_records

    choices = {"sheet": draft.typed("part"), "encoding": draft.typed("encoding")}
    return draft.read(open_records, draft.upload.path, **choices)


def _calibration(work: Workspace, draft: "Draft") -> "Calibration":
    column, value = draft.typed("where"), draft.typed("is")
    return draft.read(
        _fit,
        work.project,
        _table(draft),
        where={column: value} if column and value else {},
        columns=dict(draft.chosen),
        unit=draft.typed("unit"),
        dates=draft.typed("dates"),
    )


def _fit(project: "Project", rows: "Table", where: dict[str, str], **choices: Any) -> "Calibration":
    from prpp.api.records import calibration, read_records

    return calibration(project, read_records(rows.where(where), **choices))


def _take(work: Workspace, draft: "Draft") -> None:
    found, state = _calibration(work, draft), work.state_of(_State)
    project = found.project
    work.edit("fit to the records", project.marks, project.settings, project.plan)
    state.draft, state.taken = None, found
