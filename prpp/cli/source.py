"""Loading the streets that a command names."""

from argparse import Namespace
from dataclasses import replace

from prpp.api.loading import download_area, find_area, load_unless_layer
from prpp.cli.files import layer_streets, refuse_idle_options
from prpp.cli.options import numbers
from prpp.cli.terminal import news, say
from prpp.model.errors import InputError, listing
from prpp.model.project import Project
from prpp.model.service.settings import Settings


def load_source(source: str | None, given: Namespace, settings: Settings) -> Project:
    """Load or download. The settings give a layer's days their period."""
    area_given = any(way is not None for way in (given.place, given.bbox, given.point))
    if area_given == (source is not None):
        raise InputError(
            "Name the streets in one way: demo, a file, --place NAME, --bbox W,S,E,N or "
            "--point LAT,LON."
        )
    if source is None:
        refuse_idle_options(given, layer=False)
        return _download(given, households=_needs_homes(settings))
    project = load_unless_layer(source)
    refuse_idle_options(given, layer=project is None)
    return project or replace(layer_streets(source, given, settings), settings=settings)


def _needs_homes(settings: Settings) -> bool:
    tables = (settings.applied(s, kind) for s in settings.streams for kind in settings.truck_types)
    return any(
        own.waste_from == "households" or own.seconds_per_household is not None for own in tables
    )


def _download(given: Namespace, *, households: bool) -> Project:
    box = None if given.bbox is None else numbers("--bbox", given.bbox, "W,S,E,N")
    point = None if given.point is None else numbers("--point", given.point, "LAT,LON")
    area, matches = find_area(given.place, box, point, given.radius)
    if matches:
        say(f"'{given.place}' matches {matches[0]}.")
    if others := [str(match) for match in matches[1:]]:
        say(f"Add the region or country to get one of these instead:\n{listing(others, 5)}")
    with news("Downloading") as report:
        return download_area(area, households=households, report=report)
