"""Loading the streets that a command names."""

from argparse import Namespace

from prpp.api.loading import find_area, load_unless_layer, unmarked
from prpp.cli.options import column_choices, numbers, pairs
from prpp.cli.terminal import say
from prpp.model.errors import InputError, listing
from prpp.model.project import Project
from prpp.model.settings import Settings


def load_source(source: str | None, given: Namespace, settings: Settings) -> Project:
    """Load or download. The settings give a layer's days their period."""
    area_given = any(way is not None for way in (given.place, given.bbox, given.point))
    if area_given == (source is not None):
        raise InputError(
            "Name the streets in one way: demo, a file, --place NAME, --bbox W,S,E,N or "
            "--point LAT,LON."
        )
    if source is None:
        return _download(given, households=settings.waste_from == "households")
    if (project := load_unless_layer(source)) is not None:
        return project

    from prpp.sources.layers import read_layer
    from prpp.sources.streets.centrelines import read_centrelines

    # With a schedule, --sheet is about that file.
    part = None if getattr(given, "schedule", None) else given.sheet
    return read_centrelines(
        read_layer(source, shape="line", part=part, encoding=given.encoding, crs=given.crs),
        week=settings.calendar,
        columns=column_choices("--street-column", given.street_column),
        directions=dict(pairs("--direction", given.direction, "CELL=both|forward|backward")),
        tolerance_m=given.tolerance,
    )


def _download(given: Namespace, *, households: bool) -> Project:
    from prpp.sources.download.service import download

    box = None if given.bbox is None else numbers("--bbox", given.bbox, "W,S,E,N")
    point = None if given.point is None else numbers("--point", given.point, "LAT,LON")
    area, matches = find_area(given.place, box, point, given.radius)
    if matches:
        say(f"'{given.place}' matches {matches[0]}.")
    if others := [str(match) for match in matches[1:]]:
        say(f"Add the region or country to get one of these instead:\n{listing(others, 5)}")
    return unmarked(download(area, households=households, report=say))
