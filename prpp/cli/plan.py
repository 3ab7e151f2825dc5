"""`prpp plan`."""

import time
from argparse import Namespace
from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.options import Texts, files, hand, hours, marks, rules, search, wishes

_STREETS = "STREETS is a name, an id, a road class, lived-in or all"


def plan(
    source: Annotated[
        str | None, typer.Argument(help="demo, an OSM file, a street layer or a .prpp project.")
    ] = None,
    output: o.Output = None,
    kind: o.Kind = None,
    day: o.Day = None,
    stream: o.Stream = None,
    truck: o.Truck = None,
    street: o.Street = None,
    miles: o.Miles = False,
    language: o.Language = None,
    verbose: o.Verbose = False,
    scenario: Annotated[
        str | None, o.output(metavar="NAME", help="Name the plan, and keep it in the .prpp.")
    ] = None,
    replace_scenario: Annotated[
        bool, o.output("--replace", help="Drop an earlier scenario of that name.")
    ] = False,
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
        Texts, marks(metavar="CLASS=N", help="Visits per period for a road class, lived-in or all.")
    ] = None,
    every: Annotated[
        Texts, marks(metavar="STREETS=RULE", help="Such as '2 weeks' or 'Mon+Thu or Tue+Fri'.")
    ] = None,
    left_kerb: Annotated[Texts, marks(metavar="STREETS=RULE", help="As it is drawn.")] = None,
    right_kerb: Annotated[Texts, marks(metavar="STREETS=RULE", help="As it is drawn.")] = None,
    schedule: Annotated[Path | None, marks(help="A table of streets or a layer of zones.")] = None,
    points: Annotated[Path | None, marks(help="Address or bin points, as waste.")] = None,
    containers: Annotated[Path | None, marks(help="Containers to empty, as points.")] = None,
    keep_marks: Annotated[
        bool, marks("--keep-marks", help="Add to the source's frequencies, not replace them.")
    ] = False,
    pin: Annotated[Texts, marks(metavar="STREETS=DAYS", help=f"Fix days. {_STREETS}.")] = None,
    bar: Annotated[Texts, marks(metavar="STREETS=DAYS", help="Never on these days.")] = None,
    both_kerbs: Annotated[Texts, marks(metavar="STREETS", help="One pass per kerb.")] = None,
    main_roads_by_kerb: Annotated[
        bool, marks("--main-roads-by-kerb", help="So that nobody carries bins across them.")
    ] = False,
    close: Annotated[Texts, marks(metavar="STREETS", help="Keep routes out.")] = None,
    opened: Annotated[
        Texts, marks("--open", metavar="STREETS", help="Lift the map's bans.")
    ] = None,
    one_way: Annotated[
        Texts, marks(metavar="STREETS=WAY", help="Correct to forward, backward or both.")
    ] = None,
    turning: Annotated[
        Texts, marks(metavar="STREETS=HOW", help="A dead end: turn, reverse-in, walk-out, mapped.")
    ] = None,
    no_turn: Annotated[
        Texts, marks(metavar="STREETS=END", help="No turning round: start, end, both or none.")
    ] = None,
    swap_kerbs: Annotated[Texts, marks(metavar="STREETS", help="Exchange their days.")] = None,
    closed_on: Annotated[
        Texts, marks(metavar="STREETS=DATE..DATE", help="A closure, for `prpp day`.")
    ] = None,
    posted_hours: Annotated[
        Texts, hours("--hours", metavar="STREETS=SPAN", help="Serve inside it: 08:00-12:00.")
    ] = None,
    avoid: Annotated[
        Texts, hours(metavar="STREETS=SPAN", help="Neither serve nor drive them then.")
    ] = None,
    avoid_schools: Annotated[
        Texts, hours(metavar="SPAN", help="Avoid the streets beside mapped schools then.")
    ] = None,
    rush_hour: Annotated[Texts, hours(metavar="SPAN", help="No collecting on main roads.")] = None,
    no_hours: Annotated[bool, hours("--no-hours", help="Read none from files or the map.")] = False,
    price_hours: Annotated[
        bool, hours("--price-hours", help="Search once more without them, and say what they cost.")
    ] = False,
    column: Annotated[
        Texts, files(metavar="ROLE=NAME", help="A schedule's column; or stream:STREAM=NAME.")
    ] = None,
    every_stream: Annotated[
        bool, files("--every-stream", help="Read each stream's column of the schedule.")
    ] = False,
    point_column: Annotated[Texts, files(metavar="ROLE=NAME", help="A column of points.")] = None,
    container_column: Annotated[
        Texts, files(metavar="ROLE=NAME", help="A column of containers.")
    ] = None,
    where: o.Where = None,
    label: Annotated[Texts, files(metavar="LABEL=DAYS", help="A zone's days, or all=2.")] = None,
    labels: Annotated[Path | None, files(help="A table of zones and their days.")] = None,
    accept: Annotated[list[int] | None, files(metavar="ROW", help="Apply a doubtful row.")] = None,
    accept_all: Annotated[
        bool, files("--accept-all", help="Take the offer of every doubtful row.")
    ] = False,
    skip_bad_rows: Annotated[bool, files("--skip-bad-rows", help="Apply the other rows.")] = False,
    no_pin: Annotated[bool, files("--no-pin", help="Take only the number of days.")] = False,
    mode: Annotated[str | None, rules(metavar="truck|postman", help="truck unless given.")] = None,
    preset: Annotated[str | None, rules(metavar="truck|sweeper|foot", help="The vehicle.")] = None,
    service: Annotated[
        Path | None, rules(metavar="FILE.toml", help="Calendar, depots, tips, trucks and streams.")
    ] = None,
    days: o.Days = None,
    weekdays: Annotated[str | None, rules(metavar="DAYS", help="Such as Mon-Fri.")] = None,
    weeks: Annotated[int | None, rules(help="Weeks until the plan repeats, 1 to 4.")] = None,
    start_date: o.StartDate = None,
    holiday: o.Holiday = None,
    holidays_of: o.HolidaysOf = None,
    first_day: Annotated[str | None, rules(metavar="WEEKDAY", help="Monday unless given.")] = None,
    depot: Annotated[str | None, rules(metavar="LAT,LON", help="Where routes start.")] = None,
    tip: Annotated[Texts, rules(metavar="LAT,LON", help="Where trucks unload.")] = None,
    shift: Annotated[float | None, rules(metavar="HOURS", help="Per route; 8.")] = None,
    start: Annotated[
        str | None,
        hours(metavar="HH:MM[-HH:MM]", help="When trucks leave, or the span in which they may."),
    ] = None,
    break_minutes: Annotated[
        float | None, rules("--break", metavar="MINUTES", help="Near the middle of each route.")
    ] = None,
    payload: Annotated[float | None, rules(metavar="KG", help="Per trip; 10,000.")] = None,
    trucks: Annotated[int | None, rules(help="The most on any day.")] = None,
    use_all_trucks: Annotated[bool, rules("--use-all-trucks", help="Give each work.")] = False,
    left_hand: Annotated[bool, rules("--left-hand", help="Traffic keeps left.")] = False,
    households: Annotated[bool, rules("--households", help="Waste from OSM's homes.")] = False,
    homes: Annotated[
        float | None, rules(metavar="N", help="As --households, scaled to the town's known number.")
    ] = None,
    setting: Annotated[Texts, rules("--set", metavar="NAME=VALUE", help="Any setting.")] = None,
    balance: Annotated[float | None, wishes(help="Spread of days' hours; 0.1. 1 is off.")] = None,
    together: Annotated[float | None, wishes(help="Neighbours share days; 1. 0 is off.")] = None,
    fair: Annotated[
        str | None, wishes(metavar="MINUTES|off", help="A day's longest route less shortest; 45.")
    ] = None,
    territories: Annotated[float | None, wishes(help="An area per truck; 1. 0 is off.")] = None,
    give: Annotated[
        Texts, hand(metavar="STREETS=DAY:ROUTE", help="Move streets there, and keep them there.")
    ] = None,
    lock: Annotated[
        Texts, hand(metavar="DAY:ROUTE", help="Keep it step for step; or a day, a truck or all.")
    ] = None,
    unlock: Annotated[
        Texts, hand(metavar="DAY:ROUTE", help="Free it and its given streets; the same choices.")
    ] = None,
    rebalance: Annotated[
        bool, hand("--rebalance", help="Move work from routes that overrun to their neighbours.")
    ] = False,
    add_truck: Annotated[bool, hand("--add-truck", help="Share the work among one more.")] = False,
    truck_type: Annotated[str | None, hand(metavar="NAME", help="Of the truck to add.")] = None,
    remove_truck: Annotated[
        str | None, hand(metavar="NAME|any", help="Share its work among the others.")
    ] = None,
    case: Annotated[
        bool, search("--case", help="Compare today's rounds with new rounds, and with new days.")
    ] = False,
    as_is: Annotated[
        bool, search("--as-is", help="Only order the streets of today's rounds.")
    ] = False,
    max_changed_homes: Annotated[
        float | None, search(metavar="N", help="The most homes that may leave today's days.")
    ] = None,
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
