"""The kinds of file that a plan can be written as."""

from typing import NamedTuple


class Format(NamedTuple):
    """One kind of file."""

    label: str
    file_name: str
    mime: str
    readers: str  # whom it is for, as the title under which the app folds it away
    writer: str  # module:function, called with the plan and the options
    # A writer that does not take `truck` is given one truck's part of the plan.
    options: tuple[str, ...] = ("day",)
    needs_rounds: bool = False  # it compares the plan with today's rounds
    in_zip: bool = True


_HTML = "text/html"
_XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"
_GEOJSON = "application/geo+json"
_OFFICE, _GIS = "For the office", "For GIS"
_CREWS, _RESIDENTS = "More for crews", "More for residents"

FORMATS = {
    "zip": Format(
        "Everything (zip)",
        "plan.zip",
        "application/zip",
        _OFFICE,
        "bundle:bundle",
        ("day", "truck", "miles", "case"),
        in_zip=False,
    ),
    "html": Format(
        "Report with maps, to e-mail (HTML)",
        "report.html",
        _HTML,
        _OFFICE,
        "office.report:report",
        ("day", "miles", "case"),
    ),
    "sheets": Format(
        "Driver sheets, to print (HTML)",
        "driver-sheets.html",
        _HTML,
        _CREWS,
        "crews.sheets:sheets",
        ("day", "miles"),
    ),
    "short-sheets": Format(
        "One page a route, without cues (HTML)",
        "route-pages.html",
        _HTML,
        _CREWS,
        "crews.sheets:short_sheets",
        ("day", "miles"),
        in_zip=False,
    ),
    "cab": Format(
        "The cab's page, for a phone (HTML)",
        "cab.html",
        _HTML,
        _CREWS,
        "crews.cab:cab",
        ("day", "miles"),
    ),
    "gpx": Format(
        "Tracks for a satnav (GPX)", "tracks.gpx", "application/gpx+xml", _CREWS, "crews.gpx:gpx"
    ),
    "xlsx": Format(
        "Residents' schedule (Excel)",
        "schedule.xlsx",
        _XLSX,
        _RESIDENTS,
        "residents.schedule:xlsx_file",
        ("day", "truck"),
    ),
    "csv": Format(
        "Residents' schedule (CSV)",
        "schedule.csv",
        "text/csv",
        _RESIDENTS,
        "residents.schedule:csv_file",
        ("day", "truck"),
    ),
    "calendars": Format(
        "A calendar for each area, to print (HTML)",
        "calendars.html",
        _HTML,
        _RESIDENTS,
        "residents.calendars:calendars",
        (),
    ),
    "lookup": Format(
        "A page to look up a street (HTML)",
        "find-my-day.html",
        _HTML,
        _RESIDENTS,
        "residents.lookup:lookup",
        (),
    ),
    "ics": Format(
        "One street's dates (iCalendar)",
        "collections.ics",
        "text/calendar",
        _RESIDENTS,
        "residents.ics:ics",
        ("street",),
    ),
    "feeds": Format(
        "Every street's calendar, to publish (zip)",
        "street-calendars.zip",
        "application/zip",
        _RESIDENTS,
        "residents.feeds:zip_file",
        (),
        in_zip=False,
    ),
    "changes-xlsx": Format(
        "Streets that change day (Excel)",
        "changes.xlsx",
        _XLSX,
        _RESIDENTS,
        "residents.changes:xlsx_file",
        (),
        needs_rounds=True,
    ),
    "changes": Format(
        "Streets that change day (CSV)",
        "changes.csv",
        "text/csv",
        _RESIDENTS,
        "residents.changes:csv_file",
        (),
        needs_rounds=True,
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
        ("day", "truck"),
    ),
}
ENDINGS = (".geojson", ".gpkg", ".gpx", ".csv", ".xlsx", ".html", ".ics", ".zip")
