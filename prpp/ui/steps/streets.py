"""Step 1: getting a town's streets."""

from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from prpp.api.demos import refuse_demo, sweeping_demo
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.words import METRES_PER_MILE, count, distance
from prpp.ui import header, imports
from prpp.ui.forms.coordinates import coordinates
from prpp.ui.imports.uploads import Upload, uploader
from prpp.ui.jobs.job import Queue
from prpp.ui.jobs.searches import start_job
from prpp.ui.panels import map_update
from prpp.ui.state import session
from prpp.ui.state.workspace import Workspace, move_on
from prpp.ui.widgets import action, bound, heading, note, small, switch

if TYPE_CHECKING:
    from prpp.api.towns import Area

_loads = Queue(4)


@dataclass
class _Entries:
    """What has been typed, which outlasts a reload and a change of units or of source."""

    name: str = ""
    centre: str = ""
    box: str = ""
    radius_m: float = 2000.0
    place: int = 0  # among those that match the name
    circle: bool = False
    households: bool = False
    asked: bool = False  # Download has been pressed


def show(work: Workspace) -> dict[str, Any] | None:
    """Draw the panel, and return the outline of the area that is about to be downloaded."""
    network = work.project.network
    heading("Choose a town")
    with st.container():
        if work.saved:  # In the untouched demo there is no work to keep.
            map_update.show(work)
    switch(work, "source", [*_SOURCES, "File"], width="stretch")
    area = None
    with st.container(key=f"source-{work.view.source}"):
        if work.view.source == "File":
            _file(work)
        else:
            area = _download(work)
    heading(f"Open now: {network.title}")
    length = distance(float(network.length_m[network.collectable].sum()), work.view.miles)
    blocks = count(int(network.collectable.sum()), "block")
    small(f"{length} of streets, in {blocks} from junction to junction.", *network.notes)
    small("Opening another town keeps this one, under Project.")
    heading("Or try a demo, with invented work")
    with st.container(horizontal=True, gap="xsmall"):
        st.button("Refuse rounds", on_click=action(work, lambda: move_on(work, refuse_demo())))
        open_sweeping = action(work, lambda: move_on(work, sweeping_demo()))
        st.button("Sweeping with hours", on_click=open_sweeping)
    return area.outline.__geo_interface__ if area else None


def _download(work: Workspace) -> "Area | None":
    """Draw the fields for an area, and the button that downloads it.

    The download starts here and not in the button's callback, so that an entry which came
    together with the click counts.
    """
    from prpp.api.towns import download_town

    entries, area, fault = work.state_of(_Entries), None, ""
    with work.lock:
        asked, entries.asked = entries.asked, False
    try:
        area = _SOURCES[work.view.source](work, entries)
    except InputError as error:
        fault = str(error)
    with st.container():
        if fault or (asked and not area):
            note(fault or "First say where the town is.", "error")
    if area or work.view.source != "Name":
        label = "Also count homes, from addresses and buildings"
        st.checkbox(label, **_entry(work, "households"))
        st.button(
            "Download the streets",
            type="primary",
            disabled=work.busy,
            on_click=action(work, setattr, entries, "asked", True),
            width="stretch",
        )
    if asked and area:
        task = partial(download_town, area, entries.households)
        action(work, start_job, work, task, _loads, partial(_arrive, work))()
        st.rerun()
    return area


def _entry(work: Workspace, name: str, **how: Any) -> dict[str, Any]:
    entries = work.state_of(_Entries)
    change = partial(setattr, entries, name)
    return bound(work, f"town-{name}", getattr(entries, name), change, of_view=True, **how)


def _by_name(work: Workspace, entries: _Entries) -> "Area | None":
    from prpp.api.towns import NOMINATIM_POLICY, Area

    with (
        st.form("search", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
    ):
        st.session_state.setdefault("name", entries.name)
        st.text_input("Town or district", key="name", placeholder="Herrenberg, Germany")
        st.form_submit_button("Search", disabled=work.busy, on_click=action(work, _search, work))
    st.caption(
        f"Search by OpenStreetMap's Nominatim, under its [usage policy]({NOMINATIM_POLICY})."
    )
    if not (places := work.view.places):
        return None
    if len(places) > 1:
        st.selectbox(
            f"{len(places)} places match",
            format_func=lambda number: str(places[number]),
            **_entry(work, "place", options=range(len(places))),
        )
    place = places[entries.place]
    note(f"Found: {place}")
    if place.outline is not None:
        st.checkbox("Take a circle round its centre instead", **_entry(work, "circle"))
    is_circle = place.outline is None or entries.circle
    return Area.of_place(place, _radius(work, entries) if is_circle else None)


def _by_point(work: Workspace, entries: _Entries) -> "Area | None":
    from prpp.api.towns import Area

    label = "Centre: latitude, longitude"
    st.text_input(label, placeholder="48.596, 8.870", **_entry(work, "centre"))
    radius = _radius(work, entries)
    if not entries.centre.strip():
        return None
    lat, lon = coordinates(entries.centre, ("latitude", "longitude"))
    return Area.around(lat, lon, radius)


def _by_box(work: Workspace, entries: _Entries) -> "Area | None":
    from prpp.api.towns import Area

    label = "West, south, east, north"
    st.text_input(label, placeholder="8.84, 48.58, 8.89, 48.61", **_entry(work, "box"))
    if not entries.box.strip():
        return None
    return Area.of_box(*coordinates(entries.box, ("west", "south", "east", "north")))


_SOURCES = {"Name": _by_name, "Point": _by_point, "Box": _by_box}


def _radius(work: Workspace, entries: _Entries) -> float:
    """The radius in metres. `Area` judges it, for a field with limits would drop a wrong one."""
    unit, metres = ("miles", METRES_PER_MILE) if work.view.miles else ("km", 1000)

    def change(radius: float) -> None:
        entries.radius_m = radius * metres

    shown = round(entries.radius_m / metres, 2)
    entry = bound(work, f"radius-{unit}", shown, change, of_view=True)
    st.number_input(f"Radius ({unit})", step=0.5, format="%g", **entry)
    return entries.radius_m


def _file(work: Workspace) -> None:
    uploader(work, "Street file", "street-file", partial(open_file, work))
    small(
        "An OpenStreetMap file (.osm, .osm.gz, .osm.bz2, .osm.pbf), the town's own centrelines "
        "(GeoJSON, GeoPackage, zipped Shapefile, KML) or a saved project (.prpp)."
    )


def open_file(work: Workspace, upload: Upload) -> None:
    """Open a file of streets, or a project, as another town."""
    from prpp.api.towns import LAYER_SUFFIXES, read_town

    name = upload.path.name.lower()
    if name.endswith(".prpp"):
        header.open_upload(work, upload)
    elif name.endswith(LAYER_SUFFIXES):
        imports.begin("centrelines", upload)
    else:
        task = partial(read_town, upload.path)
        start_job(work, task, _loads, partial(_arrive, work, upload=upload))


def _search(work: Workspace) -> None:
    from prpp.api.towns import find_place

    entries = work.state_of(_Entries)
    work.view.places, entries.name, entries.place = [], st.session_state["name"], 0
    task = partial(find_place, entries.name)
    start_job(work, task, _loads, partial(setattr, work.view, "places"))


def _arrive(work: Workspace, town: Project, upload: Upload | None = None) -> None:
    """Open a town. Passing its `upload` keeps the file on disk until it has been read."""
    work.view.places = []
    session.new_town(work, town)
