"""The list of depots and tips, and the form for one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from prpp.model.errors import InputError
from prpp.model.service.edits import Changes, depots_of, tips_of, with_depot, with_tip
from prpp.model.service.hours import parse_span
from prpp.model.service.parts import Place
from prpp.model.service.settings import Settings
from prpp.model.words import METRES_PER_MILE, distance
from prpp.ui.forms import dialog, losses
from prpp.ui.forms.coordinates import coordinates, in_degrees
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import action, note, small

_NO_DEPOT = (
    "No depot is set, so prpp guesses one amid the streets. That makes every figure look better "
    "than it is."
)
_Change = Callable[[Settings, Place | None, Place | None], Changes]


@dataclass
class _Asked:
    for_depot: bool = False


def show(work: Workspace) -> None:
    """Draw the depots and tips, and ask for those that are missing."""
    settings = work.project.settings
    depots, tips = depots_of(settings), tips_of(settings)
    if not depots:
        note(_NO_DEPOT, "warning")
    kinds: list[tuple[str, tuple[Place, ...], _Change]] = [
        ("Depot", depots, with_depot),
        ("Tip", tips, with_tip),
    ]
    for title, places, change in kinds:
        for number, place in enumerate(places):
            name = f"{title} {place.name}".strip()
            draw = partial(_form, work, title, change, place)
            dialog.row(
                work, name, _summary(place, work.view.miles), title, draw, f"{title}-{number}"
            )
    if depots and not tips:
        small("No tip is set, so trucks unload at the depot.")
    with st.container(horizontal=True, gap="xsmall"):
        map_button(work, "Place on the map")
        for title, _, change in kinds:
            draw = partial(_form, work, title, change, None)
            dialog.button(work, title, f"Add a {title.lower()}", draw, icon=":material/add:")


def is_wanted(work: Workspace) -> bool:
    """Whether the list is to be unfolded. Once it has been, it does not fold under the planner."""
    asked = work.state_of(_Asked)
    asked.for_depot |= not depots_of(work.project.settings)
    return asked.for_depot


def ask_for_depot(work: Workspace) -> None:
    """Before the first plan, ask once more for a depot that is missing."""
    settings = work.project.settings
    if settings.mode == "truck" and not depots_of(settings):
        note(_NO_DEPOT, "warning")
        map_button(work, "Set the depot and tip")


def map_button(work: Workspace, label: str) -> None:
    """A button that opens the editor for placing depots and tips."""

    def open_editor() -> None:
        work.view.open_layer("places")

    st.button(label, icon=":material/location_on:", on_click=action(work, open_editor))


def _summary(place: Place, miles: bool) -> str:
    parts = [in_degrees(place.at)]
    if place.outside:
        away = distance(place.away_km * 1000, miles)
        parts = [f"{place.away_minutes:g} minutes and {away} beyond {parts[0]}"]
    if place.open:
        parts.append(f"open {place.open}")
    return "; ".join(parts)


def _form(work: Workspace, title: str, change: _Change, old: Place | None) -> dialog.Form:
    place = old or Place("", (0.0, 0.0))
    shown = in_degrees(place.at) if old else ""
    left, right = st.columns(2)
    text = left.text_input("Latitude, longitude", shown, placeholder="48.595, 8.868")
    name = right.text_input("Name", place.name, max_chars=40, placeholder="None").strip()
    small("With a name, a truck type can choose this depot, or a stream this tip.")
    hours = ""
    if title == "Tip":
        hours = st.text_input("Open", str(place.open or ""), placeholder="Always, or 07:00-15:00")
    with st.expander("It lies outside the map", expanded=place.outside):
        small("Above, give the junction at which trucks leave the map. Here, give the drive.")
        away_minutes, away_km = _drive(place, work.view.miles)

    def put(new: Place | None) -> None:
        settings, kind, asking = work.project.settings, title.lower(), ""
        if new is None:
            asking = f"Remove the {kind}"
        elif place.name and not new.name:
            asking = f"Take away the {kind}'s name"
        losses.take_service(
            work, kind, settings.changed(**change(settings, old, new)), asking=asking
        )

    def save() -> None:
        latitude, longitude = coordinates(text, ("latitude", "longitude"))
        at = place.at if old and text == shown else (latitude, longitude)
        new = Place(name, at, parse_span(hours) if hours.strip() else None, away_minutes, away_km)
        if not name and new != Place("", at):
            raise InputError(f"A {title.lower()} with hours, or outside the map, needs a name.")
        put(new)

    return dialog.Form(save, partial(put, None) if old else None)


def _drive(place: Place, miles: bool) -> tuple[float, float]:
    """Draw the fields for the drive to a place, and give its minutes and kilometres."""
    unit, km_each = ("Miles", METRES_PER_MILE / 1000) if miles else ("Kilometres", 1.0)
    looks: dict[str, Any] = {"step": 1.0, "format": "%g"}
    left, right = st.columns(2)
    minutes = left.number_input("Minutes, one way", value=float(place.away_minutes), **looks)
    shown = round(place.away_km / km_each, 2)
    length = right.number_input(f"{unit}, one way", value=shown, **looks)
    return minutes, place.away_km if length == shown else length * km_each
