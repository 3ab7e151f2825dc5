"""What each edit, from the map or from the settings, does to the workspace."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np

from prpp.model.marks import Marks
from prpp.model.project import Project
from prpp.model.settings import PRESETS, Settings
from prpp.ui.state import painting, placing
from prpp.ui.state.workspace import Notice, Workspace

Edit = dict[str, Any]  # a "field" that says what is edited, and mostly a "value" and "streets"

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
                _EDITS.get(edit["field"], painting.paint)(work, edit)


def _pick(work: Workspace, edit: Edit) -> None:
    picked = np.zeros(len(work.project.network), bool)
    picked[list(work.hand.picked)] = True
    picked[edit["streets"]] = edit["value"]
    work.hand.picked = tuple(np.flatnonzero(picked).tolist())


_EDITS: dict[str, Callable[[Workspace, Edit], None]] = {
    "undo": lambda work, _: work.undo(),
    "redo": lambda work, _: work.redo(),
    "stream": lambda work, edit: setattr(work.view, "stream", edit["value"]),
    "layer_opened": lambda work, _: setattr(work.view, "layer", ""),
    "day_shown": lambda work, edit: setattr(work.hand, "day", edit["value"]),
    "picked": _pick,
    "depot": placing.place,
    "tip": placing.place,
    "remove_place": placing.remove_place,
    "container": placing.add_container,
    "remove_container": placing.remove_container,
}


def change_settings(work: Workspace, **values: Any) -> None:
    """Change settings as one step of the history. The marks follow a changed calendar."""
    with work.lock:
        before = work.project
        after = under_settings(before, before.settings.changed(**values))
        if after.marks != before.marks:
            work.notice = Notice(
                "info",
                "The marks now follow the new working days: each street is served as often as "
                "before, as far as the days allow. Undo brings the old marks back.",
            )
        same = after.marks == before.marks
        work.edit("change of settings", before.marks if same else after.marks, after.settings)


def under_settings(project: Project, settings: Settings) -> Project:
    """The project with marks that fit other settings."""
    old, changed = project.settings.calendar, project.with_settings(settings)
    if settings.calendar.weekdays or settings.days == old.days:
        return changed
    marks = _within(project.marks, old.days, settings.days).fitted(settings.calendar)
    return replace(changed, marks=marks)


def _within(marks: Marks, old_days: int, days: int) -> Marks:
    """Marks for a period that only counts its days: daily stays daily, and lost days go."""
    daily = (marks.frequency >= old_days) & (old_days > 1)
    kept = (1 << days) - 1
    rounds = (tuple(visit for visit in visits if visit[0] < days) for visits in marks.rounds)
    return replace(
        marks,
        frequency=np.where(daily, days, np.minimum(marks.frequency, days)),
        pinned=marks.pinned & kept,
        barred=marks.barred & kept,
        rounds=np.fromiter(rounds, object, len(marks)),
        streams={name: _within(own, old_days, days) for name, own in marks.streams.items()},
    )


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
