"""The list of depots and tips, and the form for one."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import streamlit as st

from prpp.model.service.edits import Changes, depots_of, tips_of, with_depot, with_tip
from prpp.model.service.parts import Place
from prpp.model.service.settings import Settings
from prpp.ui.forms import dialog
from prpp.ui.forms.coordinates import coordinates
from prpp.ui.state.changes import change_settings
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
            draw = partial(_form, work, change, place)
            dialog.row(work, name, _degrees(place), title, draw, f"{title}-{number}")
    if depots and not tips:
        small("No tip is set, so trucks unload at the depot.")
    with st.container(horizontal=True, gap="xsmall"):
        map_button(work, "Place on the map")
        for title, _, change in kinds:
            draw = partial(_form, work, change, None)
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


def _degrees(place: Place) -> str:
    return "{:.5f}, {:.5f}".format(*place.at)


def _form(work: Workspace, change: _Change, old: Place | None) -> dialog.Form:
    shown = _degrees(old) if old else ""
    text = st.text_input("Latitude, longitude", shown, placeholder="48.595, 8.868")
    name = st.text_input("Name", old.name if old else "", max_chars=40, placeholder="None")
    small("With a name, a truck type can choose this depot, or a stream this tip.")

    def put(new: Place | None) -> None:
        change_settings(work, **change(work.project.settings, old, new))

    def save() -> None:
        latitude, longitude = coordinates(text, ("latitude", "longitude"))
        put(Place(name.strip(), old.at if old and text == shown else (latitude, longitude)))

    return dialog.Form(save, partial(put, None) if old else None)
