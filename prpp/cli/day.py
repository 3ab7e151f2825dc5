"""`prpp day`."""

import time
from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from prpp.cli import options as o
from prpp.cli.tables import print_table
from prpp.cli.terminal import confirm, say, searching
from prpp.model.errors import InputError

if TYPE_CHECKING:
    from prpp.api.saving import Output
    from prpp.model.plans.dated import DatedPlan
    from prpp.model.project import Project


def day(
    project: Annotated[Path, typer.Argument(help="A .prpp project that holds a plan.")],
    date: Annotated[str | None, o.rules(metavar="YYYY-MM-DD", help="The date to plan.")] = None,
    day: Annotated[str | None, o.rules(metavar="N", help="Or a day, such as 2 or Tue.")] = None,
    without: Annotated[
        o.Texts, o.rules(metavar="TRUCK", help="A truck that is out of use.")
    ] = None,
    close: Annotated[o.Texts, o.rules(metavar="STREETS", help="Streets that are shut.")] = None,
    overtime: Annotated[float, o.rules(metavar="MINUTES", help="Allowed to each crew.")] = 0.0,
    from_time: Annotated[
        str | None, o.rules("--from", metavar="HH:MM", help="What is done by then stays done.")
    ] = None,
    done: Annotated[
        list[Path] | None, o.rules(metavar="FILE", help="A cab's file of what was done.")
    ] = None,
    start: Annotated[
        str | None, o.rules(metavar="HH:MM", help="When trucks left, if the plan has no start.")
    ] = None,
    output: o.Output = None,
    next_output: Annotated[
        Path | None,
        o.output("--next", help="Also write the next working day, with what is left over added."),
    ] = None,
    kind: o.Kind = None,
    stream: o.Stream = None,
    truck: o.Truck = None,
    miles: o.Miles = False,
    language: o.Language = None,
    seconds: o.Seconds = None,
    iterations: o.Iterations = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
) -> None:
    """Plan one date without a truck or with closed streets. The project is not changed."""
    given, begun = Namespace(**locals(), street=None), time.monotonic()
    from prpp.api import day as dates
    from prpp.api.keeping import open_project
    from prpp.api.marking import find_all
    from prpp.api.planning import limits

    control, saved = limits(seconds, iterations, seed, workers), open_project(project)
    if language is not None:
        saved = saved.with_settings(saved.settings.changed(language=language))
    if date is None and day is None and output is None and _list_closures(saved):
        return
    standing, change = dates.disruption(
        saved,
        when=date,
        day=day,
        without=without or (),
        closed=find_all(saved.network, close) if close else (),
        overtime=overtime,
        from_time=from_time,
        done=done or (),
        start_time=start,
    )
    files = [_file(given, path, saved) for path in (output, next_output)]
    if output is not None and next_output is not None and output.resolve() == next_output.resolve():
        raise InputError("-o and --next name the same file. Give each day a file of its own.")
    if not saved.up_to_date:
        say("The marks or settings have changed since the plan. This date follows the plan.")
    with searching(control, begun, "truck", "search", lambda progress: "Searching") as control:
        plans = [dates.planned(standing, change, control)]
        if next_output is not None:
            standing, change = dates.disruption(saved, overtime=overtime, after=plans[0])
            plans.append(
                dates.planned(standing, change, replace(control, started=time.monotonic()))
            )
    for plan, file in zip(plans, files, strict=False):
        _report(plan, file, miles)
    if plans[0].unserved and next_output is None:
        say("To add what is left over to the next working day, give --next FILE.")


def _file(given: Namespace, path: Path | None, project: "Project") -> "Output | None":
    from prpp.cli.export import chosen_output

    file = chosen_output(Namespace(**vars(given) | {"output": path, "day": 1}), project.settings)
    if file is not None and file.is_project:
        raise InputError(
            "One date is no project, and the standing plan stays as it is. Write it as an export, "
            "such as -o sheets.html --kind sheets."
        )
    return file


def _report(plan: "DatedPlan", file: "Output | None", miles: bool) -> None:
    from prpp.api import day as dates
    from prpp.api.saving import as_project, write
    from prpp.cli.summary import print_routes

    if file is not None:
        write(as_project(plan), replace(file, day=plan.day))
    if plan.routes:
        print_routes(plan, miles=miles)
    say(*dates.outcome(plan), *plan.notes)
    if rows := dates.left_over(plan):
        headings = ("Left over", "Blocks", "Homes", "Why")
        print_table([dict(zip(headings, map(str, row), strict=True)) for row in rows])
    confirm(None if file is None else file.path)


def _list_closures(project: "Project") -> bool:
    """Print the dates and rounds that each dated closure affects, if there is any closure."""
    from prpp.api.rounds import plan_of
    from prpp.model.results.closures import closures, described

    plan = plan_of(project)
    found = closures(plan, project.marks)
    for closure in found:
        say(described(plan, closure))
        say(*(f"  {own.when:%a} {own.when}: {'; '.join(own.rounds)}" for own in closure.affected))
    if found:
        say("Give --date to plan one of these dates round its closures.")
    return bool(found)
