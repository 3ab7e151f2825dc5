"""The kinds of file that a plan can be written as."""

from typing import NamedTuple


class Format(NamedTuple):
    """One kind of file."""

    label: str
    file_name: str
    mime: str
    readers: str  # whom it is for, as a heading over the downloads
    writer: str  # module:function, called with the plan and the options
    # A writer that does not take `truck` is given one truck's part of the plan.
    options: tuple[str, ...] = ("day",)
    needs_rounds: bool = False  # it compares the plan with today's rounds


_HTML = "text/html"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_GEOJSON = "application/geo+json"
_OFFICE, _CREWS, _RESIDENTS, _GIS = "For the office", "For crews", "For residents", "For GIS"

FORMATS = {
    "zip": Format(
        "Everything (zip)",
        "plan.zip",
        "application/zip",
        _OFFICE,
        "bundle:bundle",
        ("day", "truck", "miles", "case"),
    ),
    "html": Format(
        "Report with maps, to e-mail (HTML)",
        "report.html",
        _HTML,
        _OFFICE,
        "report:report",
        ("day", "miles"),
    ),
    "sheets": Format(
        "Driver sheets, to print (HTML)",
        "driver-sheets.html",
        _HTML,
        _CREWS,
        "sheets:sheets",
        ("day", "miles"),
    ),
    "gpx": Format(
        "Tracks for a satnav (GPX)", "tracks.gpx", "application/gpx+xml", _CREWS, "gpx:gpx"
    ),
    "xlsx": Format(
        "Residents' schedule (Excel)", "schedule.xlsx", _XLSX, _RESIDENTS, "spreadsheet:xlsx_file"
    ),
    "csv": Format(
        "Residents' schedule (CSV)", "schedule.csv", "text/csv", _RESIDENTS, "spreadsheet:csv_file"
    ),
    "geojson": Format(
        "Every step (GeoJSON)", "plan.geojson", _GEOJSON, _GIS, "geojson:steps_geojson"
    ),
    "routes": Format(
        "One line per route (GeoJSON)", "routes.geojson", _GEOJSON, _GIS, "geojson:routes_geojson"
    ),
    "gpkg": Format(
        "Layers for GIS (GeoPackage)",
        "plan.gpkg",
        "application/geopackage+sqlite3",
        _GIS,
        "geopackage:geopackage",
    ),
}
ENDINGS = (".geojson", ".gpkg", ".gpx", ".csv", ".xlsx", ".html", ".ics", ".zip")
