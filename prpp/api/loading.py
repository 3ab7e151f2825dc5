"""Getting a town's streets."""

import os
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING

from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.project import Project
from prpp.model.service.settings import LatLon, Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.sources.osm.file import OSM_ENDINGS, read_osm
from prpp.sources.streets.demo import load_demo
from prpp.storage.project import open_project

if TYPE_CHECKING:
    import networkx as nx

    from prpp.sources.download.area import Area, Place

Box = tuple[float, float, float, float]
_TABLES_WITH_SHAPES = (".csv", ".tsv", ".xlsx")  # may hold each line as WKT or GeoJSON in a cell


def load(
    source: "AnyPath | nx.Graph",
    *,
    columns: Mapping[str, str | None] | None = None,
    crs: str | None = None,
) -> Project:
    """Load "demo", an OSM file, a layer of centrelines, a .prpp project, or a graph.

    A graph's nodes need `x` and `y`, as osmnx gives them; an edge attribute `frequency` marks it.
    For a layer, `columns` corrects the guess of which column plays which role, and `crs` names
    the coordinate system if the file does not.

    >>> load("demo").network
    <Network 'Coquimbo': ... streets>
    """
    if not isinstance(source, str | os.PathLike):
        from prpp.sources.streets.graph import read_graph

        return read_graph(source)
    if (project := load_unless_layer(source)) is not None:
        return project

    from prpp.api import importing

    layer = importing.open_input(source, shape="line", crs=crs)
    return importing.read_streets(layer, Settings().calendar, columns=columns)


def load_unless_layer(source: AnyPath) -> Project | None:
    """Load the demo, a project or an OSM file; None for a layer, whose reader takes options."""
    if source == "demo":
        return load_demo()
    name = readable(source).name.lower()
    if name.endswith(".prpp"):
        return open_project(source)
    if name.endswith((*OSM_ENDINGS, ".xml")):
        return unmarked(read_osm(source))

    from prpp.sources.layers import LAYER_SUFFIXES

    if name.endswith((*LAYER_SUFFIXES, *_TABLES_WITH_SHAPES)):
        return None
    raise InputError(
        f"'{Path(source).name}' is not a kind of file that holds streets. Give an OpenStreetMap "
        f"file ({', '.join(OSM_ENDINGS)}), a street layer ({', '.join(LAYER_SUFFIXES)}) or a "
        "project (.prpp)."
    )


def is_demo(network: Network) -> bool:
    """Whether some streets are the demo's, and not a download of the same town."""
    return network.title == "Coquimbo" and any("invented" in note for note in network.notes)


def download(
    place: str | None = None,
    *,
    bbox: Box | None = None,
    point: LatLon | None = None,
    radius_m: float | None = None,
    households: bool = False,
) -> Project:
    """Download streets from OpenStreetMap by name, by box, or round a point.

    A name takes its likeliest match, which becomes the network's title. With `households`,
    addresses and buildings are counted too. Replies are cached.
    """
    area, _ = find_area(place, bbox, point, radius_m)
    return download_area(area, households=households)


def download_area(
    area: "Area", *, households: bool, report: Callable[[str], None] = lambda text: None
) -> Project:
    """A new project on an area's streets. `report` hears what the download is doing."""
    from prpp.sources.download import service

    return unmarked(service.download(area, households=households, report=report))


def find_area(
    place: str | None, bbox: Box | None, point: LatLon | None, radius_m: float | None
) -> "tuple[Area, list[Place]]":
    """The area that is asked for, and the places that its name matches, if it has one."""
    from prpp.sources.download.area import USUAL_RADIUS_M, Area
    from prpp.sources.download.service import find_place

    if place is not None and bbox is None and point is None:
        matches = find_place(place)
        return Area.of_place(matches[0], radius_m), matches
    if bbox is not None and place is None and point is None:
        return Area.of_box(*bbox), []
    if point is not None and place is None and bbox is None:
        return Area.around(*point, USUAL_RADIUS_M if radius_m is None else radius_m), []
    raise InputError("Give the area in one way: by a name, by a box or by a point.")


def unmarked(network: Network) -> Project:
    """A new project on some streets."""
    return Project(network, Marks.blank(len(network)), Settings())
