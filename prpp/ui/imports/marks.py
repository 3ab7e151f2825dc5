"""Importing a schedule, zones, points or containers onto the town's streets."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from prpp.api import importing
from prpp.api.importing import Preview, Table
from prpp.model.limits import MAX_WEEKS
from prpp.model.project import Project
from prpp.model.words import count
from prpp.ui.imports import corrections, rows
from prpp.ui.imports.draft import Draft, choose_columns, file_options, open_table
from prpp.ui.imports.schedule import hours_choice, schedule_choices
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import guard, note

_KINDS = {
    importing.SCHEDULE: "Frequencies or days",
    importing.POINTS: "Addresses or bins",
    importing.CONTAINERS: "Containers to empty",
}

Reader = Callable[..., Preview]  # takes a project and a table, and then the planner's choices


def show(work: Workspace, draft: Draft) -> bool:
    """Draw the dialog, and return whether the planner has applied the file."""
    left, right = st.columns([2, 3], gap="large")
    project = work.project
    with left:
        table = open_table(draft, project.network)
        controls = st.container()
        where = file_options(draft, table)
        if table is None:
            return False
        with controls:
            read, choices = _choices(project, draft, table)
    if draft.corrections:
        table = draft.read(type(table).with_cells, table, cells=draft.corrections)
    choices |= {"columns": draft.chosen, "where": where}
    with right, guard():
        with st.spinner("Matching…"):
            preview = draft.read(read, project, table, **choices)
        weeks = preview.weeks_needed or preview.weeks_wanted
        if 0 < weeks <= MAX_WEEKS and _lengthen(draft, preview, weeks):
            project = draft.read(importing.lengthened, project, weeks=weeks)
            with st.spinner("Matching…"):
                preview = draft.read(_read_again, read, project, table, **choices)
        accepted, skip_bad = rows.show(draft, preview)
        corrections.show(draft, table, preview)
        replacing = read is importing.preview_schedule and st.checkbox(
            "Unmark the streets that the file leaves out",
            value=bool(draft.sample),
            key=draft.key("replacing"),
        )
        if not st.button("Apply to the map", type="primary", width="stretch"):
            return False
        applied = importing.apply(
            project, preview, accept=accepted, skip_bad=skip_bad, replacing=replacing
        )
        _apply(work, project, preview, applied)
        return True
    return False


def _choices(project: Project, draft: Draft, table: Table) -> tuple[Reader, dict[str, Any]]:
    """Draw the choice of the file's kind, and that kind's own controls."""
    likely = draft.read(importing.likely_kind, project, table)
    label = st.segmented_control(
        "The file holds",
        list(_KINDS.values()),
        default=_KINDS[likely],
        required=True,
        key=draft.key("kind", likely),
    )
    kind = next(kind for kind, own in _KINDS.items() if own == label)
    draft.read_as(kind, table)
    if kind == importing.SCHEDULE:
        return importing.preview_schedule, schedule_choices(project, draft, table)
    guess = importing.point_columns if kind == importing.POINTS else importing.container_columns
    usual = ("latitude", "longitude", "households", "stream", "rule")
    columns = draft.read(guess, table, chosen=draft.chosen, crs=draft.typed("crs"))
    choose_columns(draft, table, columns, usual)
    left, right = st.columns(2, vertical_alignment="bottom")
    within_m = left.number_input("Farthest from a street (m)", 1, 5000, 100, 25)
    choices = {"crs": draft.typed("crs"), "within_m": within_m}
    if kind == importing.CONTAINERS:
        return importing.preview_containers, choices | hours_choice(project, draft)
    each = right.number_input(
        "Kilograms a week per point", 0.0, value=None, placeholder="A household's"
    )
    return importing.preview_points, choices | {"kg_each": each}


def _lengthen(draft: Draft, preview: Preview, weeks: int) -> bool:
    """Offer the period that the file needs, and return whether the planner takes it."""
    key = draft.key("lengthen", weeks)
    if not st.session_state.get(key):
        unread = "The file names weeks that the period is too short for, so they are not read."
        note(preview.too_short() if preview.weeks_needed else unread, "warning")
    return st.checkbox(
        f"Plan {weeks} weeks", key=key, help="Lengthens the period, on the same weekdays."
    )


def _read_again(read: Reader, project: Project, table: Table, **choices: Any) -> Preview:
    """A reader under another name, so that the draft keeps its result beside the first."""
    return read(project, table, **choices)


def _apply(work: Workspace, basis: Project, preview: Preview, applied: importing.Applied) -> None:
    """Apply a file. `basis` is the project that it was laid on, whose period may be longer."""
    before, after = work.project, applied.project
    if not work.edit("import", after.marks, after.settings):
        text = f"'{preview.name}' changed nothing: the map already has all that it says."
        work.notice = Notice("info", text)
        return
    changed = count(importing.changed_streets(basis, after), "block")
    sentences = [f"'{preview.name}' changed {changed}."]
    if (weeks := after.settings.calendar.weeks) != before.settings.calendar.weeks:
        sentences.append(f"The period is now {weeks} weeks.")
    work.notice = Notice("info", " ".join([*sentences, *applied.notes, "Undo takes it back."]))
