"""A plan as files for planners, crews and residents.

Each format's module is imported when it is first asked for, because some need large libraries.
"""

from pathlib import Path
from pkgutil import resolve_name
from typing import NamedTuple

from prpp.exports.routes import days_shown
from prpp.model.errors import InputError
from prpp.model.files import AnyPath, write_atomically
from prpp.model.plan import Plan


class Format(NamedTuple):
    """One kind of file."""

    label: str
    file_name: str
    mime: str
    writer: str  # module:function, called with the plan and the day
    has_units: bool = False  # the writer also takes `miles`


_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
FORMATS = {
    "zip": Format("Everything (zip)", "plan.zip", "application/zip", "bundle:bundle", True),
    "html": Format(
        "Report with maps, to e-mail (HTML)", "report.html", "text/html", "report:report", True
    ),
    "sheets": Format(
        "Driver sheets, to print (HTML)", "driver-sheets.html", "text/html", "sheets:sheets", True
    ),
    "xlsx": Format("Residents' schedule (Excel)", "schedule.xlsx", _XLSX, "spreadsheet:xlsx_file"),
    "csv": Format("Residents' schedule (CSV)", "schedule.csv", "text/csv", "spreadsheet:csv_file"),
    "gpx": Format("Tracks for a satnav (GPX)", "tracks.gpx", "application/gpx+xml", "gpx:gpx"),
    "geojson": Format(
        "Every step (GeoJSON)", "plan.geojson", "application/geo+json", "geojson:steps_geojson"
    ),
    "routes": Format(
        "One line per route (GeoJSON)",
        "routes.geojson",
        "application/geo+json",
        "geojson:routes_geojson",
    ),
    "gpkg": Format(
        "Layers for GIS (GeoPackage)",
        "plan.gpkg",
        "application/geopackage+sqlite3",
        "geopackage:geopackage",
    ),
}
ENDINGS = (".geojson", ".gpkg", ".gpx", ".csv", ".xlsx", ".html", ".zip")


def kind_of(path: AnyPath, kind: str | None = None) -> str:
    """The kind of file to write to a path: the one asked for, or else the one its ending names."""
    if kind is not None:
        _format(kind)
        return kind
    path = Path(path)
    if path.suffix.lower() not in ENDINGS:
        raise InputError(
            f"The ending of '{path.name}' names no format. Use one of {', '.join(ENDINGS)}, "
            "or .prpp for a project."
        )
    return path.suffix.lower()[1:]


def file_name(plan: Plan, kind: str, day: int | None = None) -> str:
    """A name to offer for a download, such as 'plan.geojson' or 'plan-tue.geojson'."""
    name = _format(kind).file_name
    if day is None:
        return name
    (day,) = days_shown(plan, day)
    weekday = plan.settings.calendar.name(day - 1, short=True).lower().replace(" ", "")
    return name.replace(".", f"-{weekday}.")


def render(plan: Plan, kind: str, *, day: int | None = None, miles: bool = False) -> bytes:
    """The content of a file of the whole period, or of one day counted from 1."""
    chosen = _format(kind)
    writer = resolve_name(f"{__name__}.{chosen.writer}")
    try:
        return writer(plan, day, miles=miles) if chosen.has_units else writer(plan, day)
    except OSError as error:
        raise InputError(
            f"'{chosen.file_name}' cannot be put together in the folder for temporary files "
            f"({error.strerror or error}). Make room on that disk, or choose another format."
        ) from None


def write(
    plan: Plan,
    path: AnyPath,
    *,
    kind: str | None = None,
    day: int | None = None,
    miles: bool = False,
) -> None:
    """Write a file in one step, so that a failure leaves an earlier one whole."""
    write_atomically(path, render(plan, kind_of(path, kind), day=day, miles=miles))


def _format(kind: str) -> Format:
    if kind not in FORMATS:
        raise InputError(f"'{kind}' is not a format. Use one of {', '.join(FORMATS)}.")
    return FORMATS[kind]
