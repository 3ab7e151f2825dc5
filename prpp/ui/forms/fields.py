"""Fields for the settings' numbers, in the planner's units."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import streamlit as st

from prpp.model.service.ranges import OPTIONAL, RANGES
from prpp.model.words import METRES_PER_MILE
from prpp.ui.forms import dialog
from prpp.ui.state.changes import change_settings
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import bound

_KM_PER_MILE = METRES_PER_MILE / 1000
# What a setting is multiplied by to show it in miles.
_IN_MILES = {
    "collect_kmh": 1 / _KM_PER_MILE,
    "drive_kmh": 1 / _KM_PER_MILE,
    "kg_per_km": _KM_PER_MILE,
    "fuel_l_per_km": _KM_PER_MILE,
    "cost_per_km": _KM_PER_MILE,
    "reverse_kmh": 1 / _KM_PER_MILE,
    "range_km": 1 / _KM_PER_MILE,
}
_STEPS = {
    "payload_kg": 500,
    "kg_per_km": 50,
    "shift_hours": 0.5,
    "u_turn_seconds": 5,
    "break_minutes": 5,
    "fair_minutes": 5,
    "paid_hours": 0.5,
    "range_km": 10,
    "walk_out_m": 5,
    "seconds_per_household": 1,
    "known_households": 100,
    "max_changed_homes": 100,
    "truck_cost_per_year": 1000,
}
# What it means to leave a setting empty.
_EMPTY = {
    "seconds_per_household": "By speed",
    "known_households": "As mapped",
    "max_changed_homes": "No limit",
    "range_km": "No limit",
}


def setting(work: Workspace, name: str, **how: Any) -> dict[str, Any]:
    """Arguments for a widget that shows one setting and changes it at once; see `bound`."""
    value = getattr(work.project.settings, name)
    return bound(work, name, value, lambda new: change_settings(work, **{name: new}), **how)


def numbers(work: Workspace, *names: str) -> None:
    """Fields that change some settings at once, two to a row."""
    _in_pairs(names, lambda name: number(work, name))


def number(work: Workspace, name: str, label: str | None = None) -> None:
    """A field that changes one setting at once."""
    usual_label, factor = _in_units(work, name)
    shown = _shown(getattr(work.project.settings, name), factor)

    def change(new: float | None) -> None:
        change_settings(work, **{name: None if new is None else new / factor})

    st.number_input(
        label or usual_label,
        placeholder=_EMPTY.get(name),
        **_stepping(name, shown),
        **bound(work, name, shown, change, default=None if name in OPTIONAL else "value"),
    )


def own_numbers(work: Workspace, own: Mapping[str, Any], names: Sequence[str]) -> dict[str, Any]:
    """Fields for a stream's or a truck type's own values. An empty one gives None."""
    entered: dict[str, Any] = {}

    def field(name: str) -> None:
        label, factor = _in_units(work, name)
        shown = _shown(own.get(name), factor)
        general = _shown(getattr(work.project.settings, name), factor)
        new = st.number_input(
            label,
            placeholder=_EMPTY[name] if general is None else f"{general:,.10g}",
            **dialog.clearable(work, name, shown),
            **_stepping(name, general),
        )
        # An untouched value stays exact, although it is shown rounded.
        entered[name] = own.get(name) if new == shown else None if new is None else new / factor

    _in_pairs(names, field)
    return entered


def given(values: Mapping[str, Any]) -> dict[str, Any]:
    """The values that were not left empty."""
    return {name: value for name, value in values.items() if value is not None}


def _in_pairs(names: Sequence[str], draw: Callable[[str], None]) -> None:
    for first in range(0, len(names), 2):
        columns = st.columns(2, vertical_alignment="bottom")
        for column, name in zip(columns, names[first : first + 2], strict=False):
            with column:
                draw(name)


def _in_units(work: Workspace, name: str) -> tuple[str, float]:
    """A setting's label, and the factor by which its value is shown."""
    label = RANGES[name][0]
    if not work.view.miles or name not in _IN_MILES:
        return label, 1.0
    label = label.replace("km/h", "mph").replace("kilometre", "mile").replace("/km", "/mile")
    label = label.replace("(km)", "(miles)")
    return label, _IN_MILES[name]


def _shown(value: float | None, factor: float) -> float | None:
    return None if value is None else round(float(value) * factor, 2)


def _stepping(name: str, value: float | None) -> dict[str, Any]:
    return {"step": float(_STEPS.get(name, 1 if (value or 0) >= 4 else 0.1)), "format": "%g"}
