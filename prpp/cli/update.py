"""`prpp update`."""

import time
from argparse import Namespace
from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import confirm, say, searching
from prpp.model.errors import InputError, RulesError


def update(
    project: Annotated[Path, typer.Argument(help="A .prpp project.")],
    source: Annotated[
        str | None, typer.Argument(help="The newer streets: an OSM file or a street layer.")
    ] = None,
    output: Annotated[
        Path | None, o.output("--output", "-o", help="A .prpp project. Without it, only report.")
    ] = None,
    mark_new: Annotated[
        str | None,
        o.marks(metavar="like-neighbours|RULE", help="Mark the new streets where people live."),
    ] = None,
    miles: o.Miles = False,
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
    where: o.Where = None,
    seconds: o.Seconds = None,
    iterations: o.Iterations = None,
    seed: o.Seed = 0,
    workers: o.Workers = None,
) -> None:
    """Put newer streets under a project, and carry everything over."""
    given = Namespace(**locals(), schedule=None, points=None, containers=None)
    from prpp.api import saving, updating
    from prpp.api.keeping import open_project
    from prpp.api.planning import limits
    from prpp.api.results import check_plan
    from prpp.cli.source import load_source

    control = limits(seconds, iterations, seed, workers)
    old = open_project(project)
    chosen = None if output is None else saving.Output(path=output)
    if chosen is not None:
        if not chosen.is_project:
            raise InputError("An update writes a project. Give -o FILE.prpp, and export from that.")
        saving.require_output(chosen, old.settings)
    town = load_source(source, given, old.settings)
    say(*town.network.notes)
    if town.marks.served.any():
        say("Only the streets of the newer source are used, and not its frequencies.")
    prepared = updating.prepare(old, town.network)
    new = updating.with_new_marks(prepared, mark_new)
    say(*updating.summary(prepared, miles=miles))
    if chosen is not None:
        if updating.needs_search(new):
            mode, method = new.settings.mode, new.settings.method
            with searching(control, time.monotonic(), mode, method, lambda _: "Mending") as control:
                new, said = updating.finish(new, control)
            say(*said)
        saving.deliver(new, chosen)
        say(*updating.outcome(prepared, new))
    if mark_new is None and prepared.offered.any():
        say(f"With --mark-new {updating.LIKE_NEIGHBOURS}, new streets join the nearest rounds.")
    confirm(output)
    if chosen is not None and new.plan and check_plan(new.plan):
        raise RulesError("The plan breaks a rule on the new map. Plan the written project again.")
