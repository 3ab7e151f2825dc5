"""Finding and fetching a town, as tasks for a worker that somebody watches.

Importing this module loads the geometry libraries, so the app does it only when it needs to.
"""

from pathlib import Path

from prpp.api.loading import load, unmarked
from prpp.model.project import Project
from prpp.processes import Line, Status
from prpp.sources.download import service
from prpp.sources.download.service import NOMINATIM_POLICY, Area, Place
from prpp.sources.layers import LAYER_SUFFIXES

__all__ = [
    "LAYER_SUFFIXES",
    "NOMINATIM_POLICY",
    "Area",
    "Place",
    "download_town",
    "find_place",
    "read_town",
]


def find_place(name: str, line: Line) -> list[Place]:
    """The places that match a name."""
    line.report(Status("Looking for the place…"))
    return service.find_place(name)


def download_town(area: Area, households: bool, line: Line) -> Project:
    """An area's streets, unmarked."""
    return unmarked(
        service.download(area, households=households, report=lambda text: line.report(Status(text)))
    )


def read_town(path: Path, line: Line) -> Project:
    """The streets of an OSM file, unmarked. Any other kind of file gets its error here."""
    line.report(Status("Reading the file…"))
    return load(path)
