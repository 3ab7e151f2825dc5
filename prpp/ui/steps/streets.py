"""Step 1: getting a town's streets."""

from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from prpp.api.loading import load
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.words import METRES_PER_MILE, count, distance
from prpp.ui import header, imports
from prpp.ui.forms.fields import coordinates
from prpp.ui.imports.uploads import Upload, uploader
from prpp.ui.jobs.job import Queue
from prpp.ui.jobs.searches import start_job
from prpp.ui.state import session
from prpp.ui.state.workspace import Workspace, move_on
from prpp.ui.widgets import action, heading, note, small, switch

if TYPE_CHECKING:
    from prpp.api.towns import Area

_loads = Queue(4)


def show(work: Workspace) -> dict[str, Any] | None:
    """Draw the panel, and return the outline of the area that is about to be downloaded."""
    network = work.project.network
    heading("Choose a town")
    switch(work, "source", ("Name", "Point", "Box", "File"), width="stretch")
    area = None
    with st.container(key=f"source-{work.view.source}"):
        if work.view.source == "File":
            _file(work)
        else:
            try:
                area = {"Name": _by_name, "Point": _by_point, "Box": _by_box}[work.view.source](
                    work
                )
            except InputError as error:
                note(str(error), "error")
        if area:
            _download_button(work, area)
    heading(f"Open now: {network.title}")
    length = distance(float(network.length_m[network.collectable].sum()), work.view.miles)
    streets = count(int(network.collectable.sum()), "street")
    small(f"{streets}, from junction to junction; {length}.", *network.notes)
    small("Opening another town keeps this one, under Project.")
    st.button("Start again with the demo town", on_click=action(work, _demo, work))
    return area.outline.__geo_interface__ if area else None


def _by_name(work: Workspace) -> "Area | None":
    from prpp.api.towns import NOMINATIM_POLICY, Area

    with (
        st.form("search", border=False),
        st.container(horizontal=True, vertical_alignment="bottom", wrap=False),
    ):
        st.text_input("Town or district", key="name", placeholder="Herrenberg, Germany")
        st.form_submit_button("Search", disabled=work.busy, on_click=action(work, _search, work))
    st.caption(
        f"Search by OpenStreetMap's Nominatim, under its [usage policy]({NOMINATIM_POLICY})."
    )
    if not (places := work.view.places):
        return None
    place = places[0]
    if len(places) > 1:
        label = f"{len(places)} places match"
        place = places[
            st.selectbox(label, range(len(places)), format_func=lambda i: str(places[i]))
        ]
    note(f"Found: {place}")
    circle = place.outline is None or st.checkbox("Take a circle round its centre instead")
    return Area.of_place(place, _radius(work) if circle else None)


def _by_point(work: Workspace) -> "Area | None":
    from prpp.api.towns import Area

    text = st.text_input("Centre: latitude, longitude", placeholder="48.596, 8.870")
    radius = _radius(work)
    if not text.strip():
        return None
    lat, lon = coordinates(text, ("latitude", "longitude"))
    return Area.around(lat, lon, radius)


def _by_box(work: Workspace) -> "Area | None":
    from prpp.api.towns import Area

    text = st.text_input("West, south, east, north", placeholder="8.84, 48.58, 8.89, 48.61")
    if not text.strip():
        return None
    return Area.of_box(*coordinates(text, ("west", "south", "east", "north")))


def _radius(work: Workspace) -> float:
    unit, metres = ("miles", METRES_PER_MILE) if work.view.miles else ("km", 1000)
    return metres * st.number_input(f"Radius ({unit})", 0.1, 28.0, 2.0, 0.5, "%g")


def _download_button(work: Workspace, area: "Area") -> None:
    from prpp.api.towns import download_town

    households = st.checkbox("Also count homes, from addresses and buildings")
    task = partial(download_town, area, households)
    st.button(
        "Download the streets",
        type="primary",
        disabled=work.busy,
        on_click=action(work, start_job, work, task, _loads, partial(_arrive, work)),
        width="stretch",
    )


def _file(work: Workspace) -> None:
    uploader(work, "Street file", "street-file", partial(_open_file, work))
    small(
        "An OpenStreetMap file (.osm, .osm.gz, .osm.bz2, .osm.pbf), the town's own centrelines "
        "(GeoJSON, GeoPackage, zipped Shapefile, KML) or a saved project (.prpp)."
    )


def _open_file(work: Workspace, upload: Upload) -> None:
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

    work.view.places = []
    task = partial(find_place, st.session_state["name"])
    start_job(work, task, _loads, partial(setattr, work.view, "places"))


def _arrive(work: Workspace, town: Project, upload: Upload | None = None) -> None:
    """Open a town. Passing its `upload` keeps the file on disk until it has been read."""
    work.view.places = []
    session.new_town(work, town)


def _demo(work: Workspace) -> None:
    move_on(work, load("demo"))
