"""The list of truck types, and the form for one."""

from functools import partial

import streamlit as st

from prpp.model.limits import MAX_TRUCKS
from prpp.model.service.edits import with_truck_type
from prpp.model.service.parts import TRUCK_SETTINGS, TruckType
from prpp.model.service.presets import SMALL_TRUCK
from prpp.model.service.ranges import RANGES
from prpp.model.service.settings import Settings
from prpp.ui.forms import dialog, fields, losses
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import small

_MAIN = ("payload_kg", "weight_t", "height_m", "width_m")


def show_list(work: Workspace) -> None:
    """Draw the truck types, if they have been named."""
    settings = work.project.settings
    for number, kind in enumerate(settings.service.truck_types):
        draw = partial(_form, work, kind)
        dialog.row(work, kind.name, _summary(settings, kind), "Truck type", draw, f"type-{number}")


def add_button(work: Workspace) -> None:
    """Draw the button that adds a truck type."""
    draw = partial(_form, work, None)
    dialog.button(work, "Add a truck type", "Add a truck type", draw, icon=":material/add:")


def _summary(settings: Settings, kind: TruckType) -> str:
    own = settings.applied(kind=kind)
    parts = [
        "as many as needed" if kind.count is None else f"at most {kind.count}",
        f"{own.weight_t:g} t, carrying {own.payload_kg / 1000:g} t",
        kind.streams and f"takes {', '.join(kind.streams)}",
        kind.depot and f"from {kind.depot}",
    ]
    return "; ".join(str(part) for part in parts if part)


def _form(work: Workspace, old: TruckType | None) -> dialog.Form:
    settings = work.project.settings
    kind = old or TruckType(_free_name(settings), settings=SMALL_TRUCK)
    if old is None:
        small(
            "These are the figures of a small truck, which takes the streets that bar the large "
            "one. Change them to suit yours."
        )
    left, right = st.columns(2)
    name = left.text_input("Name", kind.name, max_chars=40).strip()
    count = right.number_input(
        "How many, at most",
        0,
        MAX_TRUCKS,
        placeholder="As many as needed",
        **dialog.clearable(work, "count", kind.count),
    )
    streams, depot = list(kind.streams), kind.depot
    if len(settings.streams) > 1:
        names = [stream.name for stream in settings.streams]
        streams = left.multiselect("Takes", names, streams, placeholder="Every stream")
    if depots := [place.name for place in settings.service.depots]:
        choices = ["", *depots]
        depot = right.selectbox(
            "Depot",
            choices,
            choices.index(depot or ""),
            format_func=lambda own: own or "The first depot",
        )
    small("An empty field takes the value in grey, from the settings.")
    own = {**kind.settings, **fields.own_numbers(work, kind.settings, _MAIN)}
    with st.expander("Speeds, shift, size and prices"):
        rest = [name for name in TRUCK_SETTINGS if name in RANGES and name not in _MAIN]
        own |= fields.own_numbers(work, kind.settings, rest)
        start = st.text_input(
            "Leaves at, or between",
            own.get("start_time") or "",
            placeholder=settings.start_time or "06:00-08:00",
        )
        own["start_time"] = start.strip() or None

    def put(new: TruckType | None) -> None:
        now = work.project.settings
        changed = now.changed(**with_truck_type(now, old, new))
        asking = "" if new else "Remove the truck type"
        losses.take_service(work, "truck type", changed, asking=asking)

    new = TruckType(name, count, depot or None, tuple(streams), fields.given(own))
    return dialog.Form(partial(put, new), partial(put, None) if old else None)


def _free_name(settings: Settings) -> str:
    return "" if any(kind.name == "small" for kind in settings.truck_types) else "small"
