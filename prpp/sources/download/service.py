"""Finding a place, and downloading its streets. Both are safe to call from any thread."""

import os
from collections.abc import Callable
from dataclasses import replace
from math import inf, nan
from typing import Any

import numpy as np
import shapely
from shapely.errors import ShapelyError

from prpp.model.arrays import Bools
from prpp.model.errors import InputError
from prpp.model.town.network import Network
from prpp.processes import Cancelled
from prpp.sources.download.area import Area, Place, polygons_of
from prpp.sources.download.client import Patience, fetch
from prpp.sources.osm.network import Extract
from prpp.sources.osm.restrictions import Member
from prpp.sources.points.nearest import street_lines

__all__ = ["NOMINATIM_POLICY", "Area", "Cancelled", "Place", "download", "find_place"]

NOMINATIM_POLICY = "https://operations.osmfoundation.org/policies/nominatim/"
NOMINATIM_URL = "https://nominatim.openstreetmap.org"
OVERPASS_URL = "https://overpass-api.de/api"
SEARCH_SECONDS = 45.0
DOWNLOAD_SECONDS = 300.0
LONGEST_NAME = 250
ON_THE_BORDER_M = 5.0  # borders often run down the middle of a street


def find_place(
    name: str,
    *,
    stop: Callable[[], bool] = lambda: False,
    report: Callable[[str], None] = lambda text: None,
    seconds: float | None = None,
) -> list[Place]:
    """The places that match a name, the likeliest first. Call it only when the user asks.

    `report` is told in words why the search waits, if it does.
    """
    name = " ".join(name.split())
    if not 0 < len(name) <= LONGEST_NAME:
        raise InputError("Give the name of a town, such as 'Coquimbo, Chile'.")

    def read(results: Any) -> list[Place]:
        if not results:
            raise InputError(
                f"No place matches '{name}'. Check the spelling, add the region or country, or "
                "give the area as a box or a point."
            )
        return list(dict.fromkeys(_place(result) for result in results))

    request = {"url": os.environ.get("PRPP_NOMINATIM_URL") or NOMINATIM_URL, "name": name}
    patience = Patience(_seconds(seconds, SEARCH_SECONDS), stop, report)
    return fetch(request, read, patience)[0]


def download(
    area: Area,
    *,
    households: bool = False,
    refresh: bool = False,
    stop: Callable[[], bool] = lambda: False,
    report: Callable[[str], None] = lambda text: None,
    seconds: float | None = None,
) -> Network:
    """The streets of an area, and of a margin to drive on.

    `households` also fetches addresses and buildings, and `refresh` passes over the cache.
    `report` is told each step in words. Raises `Cancelled` once `stop()` is true.
    """
    request = {
        "url": os.environ.get("PRPP_OVERPASS_URL") or OVERPASS_URL,
        "area": area.outline.wkb_hex,
        "households": households,
    }
    patience = Patience(_seconds(seconds, DOWNLOAD_SECONDS), stop, report)
    network, notes = fetch(request, lambda reply: _network(area, reply), patience, refresh=refresh)
    return replace(network, notes=(*notes, *network.notes))


def _seconds(given: float | None, usual: float) -> float:
    text = os.environ.get("PRPP_DOWNLOAD_SECONDS") or usual
    try:
        seconds = float(text if given is None else given)
    except ValueError:
        seconds = nan
    if not 0 < seconds < inf:
        raise InputError(
            f"A download cannot be given {text if given is None else given} seconds. Use a "
            "positive number, also in PRPP_DOWNLOAD_SECONDS."
        )
    return seconds


def _place(result: dict[str, Any]) -> Place:
    try:
        outline = polygons_of(shapely.geometry.shape(result["geojson"]))
    except (KeyError, ShapelyError):
        outline = None
    return Place(
        name=str(result["display_name"]),
        kind=str(result.get("addresstype") or result.get("type") or "place").replace("_", " "),
        centre=(float(result["lat"]), float(result["lon"])),
        outline=outline,
    )


def _network(area: Area, elements: list[dict[str, Any]]) -> Network:
    extract, places = Extract(area.title), {}
    for element in elements:
        number, tags = element["id"], element.get("tags", {})
        if element["type"] == "node":
            places[number] = element["lon"], element["lat"]
            if tags:
                extract.add_node(number, tags)
        elif element["type"] == "way":
            extract.add_way(number, tags, element.get("nodes", ()))
        elif element["type"] == "relation":
            members = (Member(m["type"][0], m["ref"], m["role"]) for m in element["members"])
            extract.add_relation(number, tags, members)
    if elements:
        # A missing node is a KeyError, which `fetch` reports as a partial reply.
        network = extract.network(lambda nodes: np.array([places[n] for n in nodes.tolist()]))
        if (inside := _inside(network, area)).any():
            return replace(network, inside=inside)
    raise InputError(
        f"OpenStreetMap has no streets in '{area.title}'. Check that latitude and longitude are "
        "not swapped, or choose a larger area."
    )


def _inside(network: Network, area: Area) -> Bools:
    """The streets whose middle lies in the area."""
    outline = shapely.transform(area.outline, network.to_metres)
    shapely.prepare(outline)
    middles = shapely.line_interpolate_point(street_lines(network), 0.5, normalized=True)
    return np.asarray(shapely.dwithin(outline, middles, ON_THE_BORDER_M))
