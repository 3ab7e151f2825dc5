"""Changing the settings, so that the marks follow."""

from dataclasses import replace
from typing import Any

import numpy as np

from prpp.api.demos import NEW_PROJECT
from prpp.model.service.settings import PRESETS, Settings
from prpp.model.town.marks import Marks
from prpp.ui.state.workspace import Notice, Workspace

_PRESET_FIELDS = {"method", *(name for preset in PRESETS.values() for name in preset)}


def change_settings(work: Workspace, **values: Any) -> None:
    """Change settings, as one step of the history. The page says what that did to the marks."""
    with work.lock:
        old = work.project
        new = old.with_settings(old.settings.changed(**values))
        marks, days = new.marks, new.settings.days
        if not new.settings.weekdays and days != old.settings.days:
            marks = _recounted(marks, old.settings.days, days).fitted(new.settings.calendar)
        same = all(
            np.array_equal(getattr(marks, name), getattr(old.marks, name))
            for name in ("frequency", "pinned", "barred")
        )
        if not same:
            work.notice = Notice(
                "info",
                f"The marks now fit {days} working days: daily streets are still daily, and no "
                "pin or bar lies outside the period. Undo brings the old marks back.",
            )
        # Marks that are equal keep their identity, by which the page knows what it has drawn.
        work.edit("change of settings", old.marks if marks == old.marks else marks, new.settings)


def _recounted(marks: Marks, old_days: int, days: int) -> Marks:
    """Marks for a period that only counts its days: daily stays daily, and lost days go."""
    daily = (marks.frequency >= old_days) & (old_days > 1)
    frequency = np.where(daily, days, np.minimum(marks.frequency, days))
    kept = (1 << days) - 1
    rounds = (tuple(visit for visit in visits if visit[0] < days) for visits in marks.rounds)
    return replace(
        marks,
        frequency=frequency,
        pinned=marks.pinned & kept,
        barred=marks.barred & kept,
        rounds=np.fromiter(rounds, object, len(marks)),
        streams={name: _recounted(own, old_days, days) for name, own in marks.streams.items()},
    )


def preset_values(name: str) -> dict[str, Any]:
    """Every setting that a preset decides."""
    usual = {field: NEW_PROJECT.get(field, getattr(Settings, field)) for field in _PRESET_FIELDS}
    return usual | PRESETS[name]


def nearest_preset(settings: Settings) -> str:
    """The preset of the same mode that shares the most values with some settings."""

    def likeness(name: str) -> tuple[bool, int]:
        values = preset_values(name)
        shared = sum(
            getattr(settings, field) == values[field] for field in values.keys() - NEW_PROJECT
        )
        return values["mode"] == settings.mode, shared

    return max(PRESETS, key=likeness)
