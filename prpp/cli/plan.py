"""`prpp plan`."""

import time
from argparse import Namespace
from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.options import Texts, files, marks, rules, search

_STREETS = "STREETS is a name, an id, a road class or all"


def plan(
    source: Annotated[
        str | None, typer.Argument(help="demo, an OSM file, a street layer or a .prpp project.")
    ] = None,
    output: o.Output = None,
    kind: o.Kind = None,
    day: o.Day = None,
    miles: o.Miles = False,
    scenario: Annotated[
        str | None, o.output(metavar="NAME", help="Also keep the plan in the .prpp by this name.")
    ] = None,
    place: o.Place = None,
    bbox: o.Bbox = None,
    point: o.Point = None,
    radius: o.Radius = None,
    street_column: o.StreetColumn = None,
    direction: o.Direction = None,
    tolerance: o.Tolerance = 2.0,
    crs: o.Crs = None,
    encoding: o.Encoding = None,
    sheet: o.Sheet = None,
    frequency: Annotated[
        Texts, marks(metavar="CLASS=N", help="Visits per period for a road class, or all.")
    ] = None,
    schedule: Annotated[Path | None, marks(help="A table of streets or a layer of zones.")] = None,
    points: Annotated[Path | None, marks(help="Address or bin points, as waste.")] = None,
    keep_marks: Annotated[
        bool, marks("--keep-marks", help="Add to the source's frequencies, not replace them.")
    ] = False,
    pin: Annotated[Texts, marks(metavar="STREETS=DAYS", help=f"Fix days. {_STREETS}.")] = None,
    bar: Annotated[Texts, marks(metavar="STREETS=DAYS", help="Never on these days.")] = None,
    both_kerbs: Annotated[Texts, marks(metavar="STREETS", help="One pass per kerb.")] = None,
    close: Annotated[Texts, marks(metavar="STREETS", help="Keep routes out.")] = None,
    opened: Annotated[
        Texts, marks("--open", metavar="STREETS", help="Lift the map's bans.")
    ] = None,
    one_way: Annotated[
        Texts, marks(metavar="STREETS=WAY", help="Correct to forward, backward or both.")
    ] = None,
    column: Annotated[
        Texts, files(metavar="ROLE=NAME", help="A schedule's column; or stream:STREAM=NAME.")
    ] = None,
    every_stream: Annotated[
        bool, files("--every-stream", help="Read each stream's column of the schedule.")
    ] = False,
    point_column: Annotated[Texts, files(metavar="ROLE=NAME", help="A column of points.")] = None,
    where: Annotated[Texts, files(metavar="COLUMN=VALUE", help="Read only these rows.")] = None,
    label: Annotated[Texts, files(metavar="LABEL=DAYS", help="A zone's days, or all=2.")] = None,
    labels: Annotated[Path | None, files(help="A table of zones and their days.")] = None,
    accept: Annotated[list[int] | None, files(metavar="ROW", help="Apply a doubtful row.")] = None,
    skip_bad_rows: Annotated[bool, files("--skip-bad-rows", help="Apply the other rows.")] = False,
    no_pin: Annotated[bool, files("--no-pin", help="Take only the number of days.")] = False,
    mode: Annotated[str | None, rules(metavar="truck|postman", help="truck unless given.")] = None,
    preset: Annotated[str | None, rules(metavar="truck|sweeper|foot", help="The vehicle.")] = None,
    days: o.Days = None,
    first_day: Annotated[str | None, rules(metavar="WEEKDAY", help="Monday unless given.")] = None,
    depot: Annotated[str | None, rules(metavar="LAT,LON", help="Where routes start.")] = None,
    tip: Annotated[Texts, rules(metavar="LAT,LON", help="Where trucks unload.")] = None,
    shift: Annotated[float | None, rules(metavar="HOURS", help="Per route; 8.")] = None,
    payload: Annotated[float | None, rules(metavar="KG", help="Per trip; 10,000.")] = None,
    trucks: Annotated[int | None, rules(help="The most on any day.")] = None,
    left_hand: Annotated[bool, rules("--left-hand", help="Traffic keeps left.")] = False,
    households: Annotated[bool, rules("--households", help="Waste from OSM's homes.")] = False,
    balance: Annotated[float | None, rules(help="Spread of days' hours; 0.1. 1 is off.")] = None,
    together: Annotated[float | None, rules(help="Neighbours share days; 1. 0 is off.")] = None,
    setting: Annotated[Texts, rules("--set", metavar="NAME=VALUE", help="Any setting.")] = None,
    seconds: o.Seconds = None,
    iterations: o.Iterations = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
    method: o.Method = None,
    improve: Annotated[bool, search("--improve", help="Go on from the project's plan.")] = False,
    keep_days: Annotated[bool, search("--keep-days", help="Go on, and hold its days.")] = False,
) -> None:
    """Plan a week. Options that name streets, classes, columns or tips can be repeated."""
    given, begun = Namespace(**locals()), time.monotonic()
    from prpp.cli.run_plan import run_plan  # not before it is needed: the app starts here too

    run_plan(given, begun)
