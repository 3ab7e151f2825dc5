"""The settings: presets and the few that matter in plain sight, the rest folded away."""

from typing import Any

import streamlit as st

from prpp.model.calendar import WEEKDAYS, Calendar
from prpp.model.limits import MAX_DAYS, MAX_TRUCK_DAYS
from prpp.model.settings import PRESETS, RANGES
from prpp.model.words import METRES_PER_MILE
from prpp.ui.jobs import searches
from prpp.ui.state.edits import change_settings, nearest_preset, preset_values
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, bound, heading, small, view_choice

_KM_PER_MILE = METRES_PER_MILE / 1000
_IN_MILES = {
    "collect_kmh": 1 / _KM_PER_MILE,
    "drive_kmh": 1 / _KM_PER_MILE,
    "kg_per_km": _KM_PER_MILE,
    "fuel_l_per_km": _KM_PER_MILE,
}
_STEPS = {"payload_kg": 500, "kg_per_km": 50, "shift_hours": 0.5, "u_turn_seconds": 5}
_SEARCH_TIMES = {
    0: "To suit the town",
    3: "3 seconds",
    20: "20 seconds",
    60: "1 minute",
    300: "5 minutes",
    1800: "30 minutes",
}
_ADVANCED = {
    "Speeds": ("collect_kmh", "drive_kmh"),
    "Stops and turns": ("unload_minutes", "u_turn_seconds", "cross_turn_seconds"),
    "Size": ("weight_t", "height_m", "width_m", "length_m"),
    "Fuel": ("fuel_l_per_km", "co2_kg_per_l"),
}


def show(work: Workspace) -> None:
    """Draw the settings."""
    settings = work.project.settings

    def choose(preset: str) -> None:
        change_settings(work, **preset_values(preset))

    st.segmented_control(
        "Who does the work?",
        list(PRESETS),
        required=True,
        width="stretch",
        **bound(work, "preset", nearest_preset(settings), choose),
    )
    if settings.mode == "truck":
        _fleet(work)
    else:
        small(
            "On foot is postman mode: the shortest walk, for carts and crews. "
            "It ignores one-way streets, turn rules, loads and shifts."
        )
    st.selectbox(
        "Search for",
        list(_SEARCH_TIMES),
        format_func=_SEARCH_TIMES.__getitem__,
        **view_choice(work, "seconds"),
    )
    with st.expander("Advanced settings"):
        _advanced(work)
    if work.project.plan:
        st.button(
            "Plan from scratch",
            help="Ignores the present plan, and replaces it.",
            disabled=work.busy,
            on_click=action(work, searches.plan, work, afresh=True),
        )


def week(work: Workspace) -> None:
    """Draw the settings of the period."""
    settings = work.project.settings

    def span(days: int) -> str:
        week = Calendar(days, settings.first_weekday)
        if week.weeks > 1:
            return f"{days} in {week.weeks} weeks"
        return (
            f"{days} ({'–'.join(dict.fromkeys(week.name(d, short=True) for d in (0, days - 1)))})"
        )

    most = MAX_TRUCK_DAYS if settings.mode == "truck" else MAX_DAYS
    left, right = st.columns(2)
    left.selectbox("Working days", range(1, most + 1), format_func=span, **_setting(work, "days"))
    right.selectbox(
        "Starting on", range(7), format_func=WEEKDAYS.__getitem__, **_setting(work, "first_weekday")
    )


def _fleet(work: Workspace) -> None:
    label, low, high = RANGES["trucks"]
    _numbers(work, "shift_hours", "payload_kg")
    st.number_input(
        f"{label}, at most",
        int(low),
        int(high),
        None,
        placeholder="As few as the work needs",
        **_setting(work, "trucks"),
    )
    st.slider(
        "Keep neighbourhoods on the same days",
        *map(float, RANGES["together"][1:]),
        step=0.25,
        format="%g",
        help="0 gives the shortest routes, with days scattered. 1 keeps most neighbours together "
        "for a little more driving. More keeps them closer still.",
        **bound(work, "together", float(work.project.settings.together), _setter(work, "together")),
    )


def _advanced(work: Workspace) -> None:
    settings = work.project.settings
    if settings.mode == "postman":
        _numbers(work, *_ADVANCED["Speeds"])
        methods = {"search": "Our search", "paper": "The published heuristic alone"}
        st.radio(
            "Method", list(methods), format_func=methods.__getitem__, **_setting(work, "method")
        )
        return
    sources = {"length": "Street length", "households": "Households"}
    st.radio(
        "Work out the waste from",
        list(sources),
        format_func=sources.__getitem__,
        horizontal=True,
        **_setting(work, "waste_from"),
    )
    _numbers(work, "kg_per_km", "kg_per_household")
    st.slider(
        "A day's hours may differ from the mean by",
        0,
        100,
        format="%d%%",
        **bound(
            work,
            "balance",
            round(100 * settings.balance),
            lambda percent: change_settings(work, balance=percent / 100),
        ),
    )
    st.checkbox("Traffic drives on the left", **_setting(work, "left_hand_traffic"))
    for title, names in _ADVANCED.items():
        heading(title)
        _numbers(work, *names)


def _numbers(work: Workspace, *names: str) -> None:
    for first in range(0, len(names), 2):
        columns = st.columns(2, vertical_alignment="bottom")
        for column, name in zip(columns, names[first : first + 2], strict=False):
            with column:
                _number(work, name)


def _number(work: Workspace, name: str) -> None:
    label, factor = RANGES[name][0], 1.0
    if work.view.miles and name in _IN_MILES:
        label = label.replace("km/h", "mph").replace("kilometre", "mile").replace("/km", "/mile")
        factor = _IN_MILES[name]
    shown = round(getattr(work.project.settings, name) * factor, 2)
    st.number_input(
        label,
        step=float(_STEPS.get(name, 1 if shown >= 4 else 0.1)),
        format="%g",
        **bound(work, name, shown, lambda new: change_settings(work, **{name: new / factor})),
    )


def _setter(work: Workspace, name: str) -> Any:
    return lambda value: change_settings(work, **{name: value})


def _setting(work: Workspace, name: str) -> dict[str, Any]:
    return bound(work, name, getattr(work.project.settings, name), _setter(work, name))
