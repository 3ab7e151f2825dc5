"""Options that several commands share, and the reading of their values."""

from collections.abc import Callable
from functools import partial
from math import isfinite
from pathlib import Path
from typing import Annotated, Any

import typer

from prpp.model.errors import InputError


def _panel(title: str) -> Callable[..., Any]:
    return partial(typer.Option, rich_help_panel=title, show_default=False)


streets = _panel("Streets")
marks = _panel("Marks")
files = _panel("Reading schedules and points")
rules = _panel("Days and trucks")
hours = _panel("Hours")
dates = _panel("Dates")
wishes = _panel("Wishes")
hand = _panel("Changing a project's plan by hand")
search = _panel("Search")
output = _panel("Output")

Texts = list[str] | None

Days = Annotated[int | None, rules(help="Length of the period; 6 unless given.")]
Seconds = Annotated[float | None, search(help="Time limit; suits the size unless given.")]
Iterations = Annotated[int | None, search(help="Stop by count, for a plan that can be repeated.")]
Seed = Annotated[int, search(help="Another seed gives another search.")]
Workers = Annotated[int | None, search(help="Cores to use; all unless given.")]
Method = Annotated[
    str | None, search(metavar="search|paper", help="paper is the published heuristic alone.")
]

Output = Annotated[
    Path | None,
    output("--output", "-o", help="A .geojson .gpkg .gpx .csv .xlsx .html .ics .zip or .prpp."),
]
Kind = Annotated[
    str | None,
    output(
        metavar="KIND",
        help="routes: a line per route (.geojson). sheets, short-sheets or cab: for crews (.html). "
        "calendars or lookup: for residents (.html). feeds: every street's calendar (a folder or "
        ".zip). changes: streets with new days (.csv, .xlsx).",
    ),
]
Day = Annotated[int | None, output(help="Write only this day, counted from 1.")]
Stream = Annotated[str | None, output(metavar="NAME", help="Write only this stream.")]
Truck = Annotated[str | None, output(metavar="NAME", help="Write only this truck's routes.")]
Street = Annotated[str | None, output(metavar="NAME", help="The street of a calendar (.ics).")]
Miles = Annotated[bool, output("--miles", help="Miles in the summary, sheets and maps.")]
Language = Annotated[
    str | None, output(metavar="CODE", help="Of crews' and residents' files: en de es fr it pt.")
]
Verbose = Annotated[bool, output("--verbose", "-v", help="Also show every route, truck and wish.")]

StartDate = Annotated[str | None, dates(metavar="YYYY-MM-DD", help="Of day 1.")]
Holiday = Annotated[
    Texts,
    dates(
        metavar="DATE[=cancel|=DATE]",
        help="The rest of its week slips; or its work is dropped, or done on another date.",
    ),
]
HolidaysOf = Annotated[
    str | None, dates(metavar="CODE", help="A year of public holidays, such as GB or DE-BW.")
]

Place = Annotated[str | None, streets(metavar="NAME", help="Download a place by its name.")]
Bbox = Annotated[str | None, streets(metavar="W,S,E,N", help="Download a box.")]
Point = Annotated[str | None, streets(metavar="LAT,LON", help="Download round a point.")]
Radius = Annotated[float | None, streets(metavar="METRES", help="Round the point or the place.")]
StreetColumn = Annotated[Texts, streets(metavar="ROLE=NAME", help="A street layer's column.")]
Direction = Annotated[
    Texts, streets(metavar="CELL=both|forward|backward", help="A street layer's one-way code.")
]
Tolerance = Annotated[
    float, streets(metavar="METRES", help="Join a layer's line ends this close; 2 unless given.")
]
Crs = Annotated[
    str | None, streets(metavar="EPSG:N", help="For a file that does not name its own.")
]
Encoding = Annotated[str | None, streets(metavar="NAME", help="Such as cp1252, if misread.")]
Where = Annotated[Texts, files(metavar="COLUMN=VALUE", help="Read only these rows.")]
Sheet = Annotated[str | None, streets(metavar="NAME", help="The sheet or layer to read.")]


def numbers(flag: str, text: str, shape: str) -> Any:
    """The numbers of a value such as LAT,LON."""
    try:
        values = tuple(float(part) for part in text.split(","))
    except ValueError:
        values = ()
    if len(values) != shape.count(",") + 1 or not all(map(isfinite, values)):
        raise InputError(
            f"{flag} is '{text}'. Write it as {shape}, in degrees with decimal points."
        )
    return values


def pairs(flag: str, texts: Texts, shape: str) -> list[tuple[str, str]]:
    """The two sides of values such as CLASS=N.

    Only one side can hold the user's own text, and so another "=": a street's name, a zone's label
    or a code stands on the left, and whatever follows a NAME, a ROLE or a COLUMN on the right.
    """
    for text in texts or ():
        if "=" not in text:
            raise InputError(f"{flag} is '{text}'. Write it as {shape}.")
    split = str.partition if shape.startswith(("NAME=", "ROLE=", "COLUMN=")) else str.rpartition
    sides = (split(text, "=") for text in texts or ())
    return [(key.strip(), value.strip()) for key, _, value in sides]


def column_choices(flag: str, texts: Texts) -> dict[str, str | None]:
    """The column for each role; an empty name means none."""
    return {role: name or None for role, name in pairs(flag, texts, "ROLE=NAME")}
