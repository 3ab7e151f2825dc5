"""What each edit, from the map or from the settings, does to marks and settings."""

from dataclasses import replace
from typing import Any

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.marks import Marks
from prpp.model.settings import PRESETS, Settings
from prpp.ui.state.workspace import Notice, Workspace

LABELS = {
    "frequency": "frequency",
    "pinned": "pinned days",
    "barred": "barred days",
    "both_kerbs": "kerbs",
    "access": "closing or opening",
    "direction": "direction",
    "move": "move to another day",
}
_PRESET_FIELDS = {"method", *(name for preset in PRESETS.values() for name in preset)}
_MOST_EDITORS = 20


def receive(work: Workspace, message: dict[str, Any]) -> None:
    """Apply those of an editor's numbered edits that have not been applied yet."""
    client = message["client"]
    with work.lock:
        for edit in message["edits"] if message["work"] == work.id else ():
            if edit["n"] > work.confirmed.get(client, 0):
                others = [item for item in work.confirmed.items() if item[0] != client]
                work.confirmed = dict([*others[-_MOST_EDITORS:], (client, edit["n"])])
                work.notice = None
                _apply(work, edit)


def _apply(work: Workspace, edit: dict[str, Any]) -> None:
    field, settings = edit["field"], work.project.settings
    value: Any = edit.get("value")
    if field == "undo":
        work.undo()
    elif field == "redo":
        work.redo()
    elif field == "depot":
        work.edit("depot", settings=replace(settings, depot=value))
    elif field == "tip":
        work.edit("tip", settings=replace(settings, tips=(*settings.tips, value)))
    elif field == "remove_tip":
        tips = tuple(tip for i, tip in enumerate(settings.tips) if i != value)
        work.edit("tip", settings=replace(settings, tips=tips))
    else:
        streets = np.array(edit["streets"], np.int64)
        values = np.broadcast_to(np.array(value).astype(np.int64), streets.shape)
        work.edit(LABELS[field], painted(work.project.marks, field, streets, values))


def painted(marks: Marks, field: str, streets: Ints, values: Ints) -> Marks:
    """Marks with one field set on some streets. What the new value contradicts gives way."""
    frequency, pinned, barred = (
        column[streets] for column in (marks.frequency, marks.pinned, marks.barred)
    )
    if field == "frequency":
        fitting = np.bitwise_count(pinned) <= values
        return marks.edit(streets, frequency=values, pinned=pinned * fitting)
    if field in ("pinned", "move"):
        frequency = np.maximum(frequency, np.bitwise_count(values))
        return marks.edit(streets, pinned=values, barred=barred & ~values, frequency=frequency)
    if field == "barred":
        return marks.edit(streets, barred=values, pinned=pinned & ~values)
    return marks.edit(streets, **{field: values})


def change_settings(work: Workspace, **values: Any) -> None:
    """Change settings. Marks follow a new period: daily stays daily, and lost days are dropped."""
    with work.lock:
        marks, old = work.project.marks, work.project.settings
        new = replace(old, **values)
        if new.days != old.days:
            daily = (marks.frequency >= old.days) & (old.days > 1)
            frequency = np.where(daily, new.days, np.minimum(marks.frequency, new.days))
            kept = (1 << new.days) - 1
            fitted = replace(
                marks, frequency=frequency, pinned=marks.pinned & kept, barred=marks.barred & kept
            )
            if fitted != marks:
                work.notice = Notice(
                    "info",
                    f"The marks now fit {new.days} working days: daily streets are still daily, "
                    "and no pin or bar lies outside the period. Undo brings the old marks back.",
                )
            marks = fitted
        work.edit("change of settings", marks, new)


def preset_values(name: str) -> dict[str, Any]:
    """Every setting that a preset decides."""
    return {field: getattr(Settings, field) for field in _PRESET_FIELDS} | PRESETS[name]


def nearest_preset(settings: Settings) -> str:
    """The preset of the same mode that shares the most values with some settings."""

    def likeness(name: str) -> tuple[bool, int]:
        values = preset_values(name)
        shared = sum(getattr(settings, field) == value for field, value in values.items())
        return values["mode"] == settings.mode, shared

    return max(PRESETS, key=likeness)
