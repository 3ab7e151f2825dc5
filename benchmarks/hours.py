"""Posted hours: a real sweeping schedule, a city with hours on half its streets, and their price.

Each plan's visits are held against their hours here, from the routes' own clocks.
"""

import argparse
import time
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import prpp
from benchmarks.common import arguments, print_table
from prpp.api import importing
from prpp.model.results.figures import figures
from prpp.model.service.hours import EVERY_DAY, Span, parse_hours
from prpp.model.service.settings import PRESETS
from prpp.planning.search import warm_up

MORNING, AFTERNOON = parse_hours("07:00-11:00"), parse_hours("11:00-15:00")
ROUNDING_MINUTES = 0.1


def planned(project: prpp.Project, options: argparse.Namespace) -> tuple[prpp.Plan, float]:
    """A checked plan, and the seconds that it took."""
    began = time.monotonic()
    plan = prpp.plan_week(
        project,
        seconds=None if options.iterations else options.seconds,
        iterations=options.iterations,
        seed=options.seed,
        workers=options.workers,
    )
    return plan, time.monotonic() - began


def visits_outside(plan: prpp.Plan) -> int:
    """The passes that begin or end outside their hours."""
    outside = 0
    for route in plan.routes:
        weekday, clock = plan.settings.calendar.weekday(route.day - 1), plan.clock(route)
        for step in np.flatnonzero(route.collect).tolist():
            spans = plan.work.spans(int(plan.jobs(route)[step]), weekday)
            begins = clock[step] + ROUNDING_MINUTES
            ends = clock[step] + route.minutes[step] - ROUNDING_MINUTES
            if spans is not None and not any(s.start <= begins and ends <= s.end for s in spans):
                outside += 1
    return outside


def trucks_by_day(plan: prpp.Plan) -> dict[int, int]:
    """The trucks that go out on each day. One with two crews counts once."""
    trucks = defaultdict(set)
    for route in plan.routes:
        trucks[route.day].add(route.truck)
    return {day: len(own) for day, own in trucks.items()}


def summary(name: str, plan: prpp.Plan, seconds: float) -> list[object]:
    totals = figures(plan)
    trucks = max(trucks_by_day(plan).values())
    left_out = int((plan.job_days == 0).sum())
    return [name, trucks, totals.hours, totals.km, visits_outside(plan), left_out, seconds]


HEADER = ["Plan", "Trucks", "Hours", "km", "Outside their hours", "Jobs left out", "Seconds"]


def charlestown(options: argparse.Namespace) -> None:
    """Boston's own file. The spans that are planned alone share sweepers unless they overlap."""
    town = prpp.load(options.data / "osm" / "us-boston-north.osm.pbf")
    rules = {"weekdays": tuple(range(7)), "weeks": 4, "start_time": "00:00-16:00"}
    town = town.with_settings(town.settings.changed(**PRESETS["Street sweeper"], **rules))
    table = importing.open_input(options.data / "municipal" / "boston-street-sweeping.csv")
    preview = importing.preview_schedule(town, table, where={"dist_name": "Charlestown"})
    project = importing.apply(town, preview).project
    plan, seconds = planned(project, options)
    print(preview.counts(), end="\n\n")
    rows = [summary("Charlestown", plan, seconds)]

    depot = plan.network.node_points[plan.network.tail[plan.routes[0].arcs[0]]]
    town = town.with_settings(town.settings.changed(depot=(float(depot[1]), float(depot[0]))))
    alone: dict[Span, dict[int, int]] = {}
    for span in sorted({s for row in preview.matched for ask in row.asks for _, s in ask.hours}):
        own = tuple(row for row in preview.matched if row.asks[0].hours == ((EVERY_DAY, span),))
        part = importing.apply(town, replace(preview, rows=own)).project
        plan, seconds = planned(part, options)
        alone[span] = trucks_by_day(plan)
        rows.append(summary(f"{span} alone", plan, seconds))
    print_table(HEADER, rows)
    sweepers = max(
        sum(alone[other].get(day, 0) for other in alone if other.start <= span.start < other.end)
        for span, days in alone.items()
        for day in days
    )
    print(f"Sweepers: {rows[0][1]} planned together, and {sweepers} with each span alone.\n")


def weekly(path: Path) -> prpp.Project:
    """A town that is collected once a week, by crews who may leave all morning."""
    town = prpp.mark(prpp.load(path), "all", frequency=1)
    return town.with_settings(town.settings.changed(start_time="06:00-11:00"))


def portland(options: argparse.Namespace) -> None:
    """Streets are drawn by name until half the blocks have the morning or the afternoon."""
    town = weekly(options.data / "osm" / "us-portland.osm.pbf")
    names, street_name = np.unique(town.network.names, return_inverse=True)
    rank = np.random.default_rng(options.seed).permutation(len(names))[street_name]
    quarter, half = np.quantile(rank[town.marks.served], [0.25, 0.5])
    marks = town.marks.edit(rank <= half, hours=AFTERNOON).edit(rank <= quarter, hours=MORNING)
    share = marks.hours[marks.served].astype(bool).mean()
    result = planned(replace(town, marks=marks), options)
    print_table(HEADER, [summary(f"Portland, hours on {share:.0%} of its blocks", *result)])


def halved(options: argparse.Namespace) -> None:
    """The west of a town is collected in the morning, and its east in the afternoon."""
    town = weekly(options.data / "osm" / f"{options.town}.osm.pbf")
    east = town.network.to_metres(town.network.node_points[town.network.u])[:, 0]
    in_west = east < np.median(east[town.marks.served])
    marks = town.marks.edit(in_west, hours=MORNING).edit(~in_west, hours=AFTERNOON)
    free, timed = planned(town, options), planned(replace(town, marks=marks), options)
    print_table(HEADER, [summary(f"{options.town}, no hours", *free), summary("halved", *timed)])
    print(f"The hours cost {figures(timed[0]).hours / figures(free[0]).hours - 1:.1%} more.\n")


TARGETS = {"charlestown": charlestown, "portland": portland, "halved": halved}

if __name__ == "__main__":
    parser = arguments(__doc__)
    parser.add_argument("--targets", nargs="+", choices=list(TARGETS), default=list(TARGETS))
    parser.add_argument("--town", default="li-liechtenstein", help="the town that is halved")
    parser.add_argument("--seconds", type=float, default=55.0)
    parser.add_argument("--iterations", type=int, help="in place of --seconds, for a quick try")
    parser.add_argument("--workers", type=int)
    given = parser.parse_args()
    warm_up("truck")
    for target in given.targets:
        TARGETS[target](given)
