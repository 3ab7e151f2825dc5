"""`prpp export`, and the writing that `prpp plan` shares with it."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import say
from prpp.model.errors import InputError
from prpp.model.files import require_writable
from prpp.model.project import Project


def export(
    project: Annotated[Path, typer.Argument(help="A .prpp project that holds a plan.")],
    output: o.Output = None,
    kind: o.Kind = None,
    day: o.Day = None,
    miles: o.Miles = False,
    scenario: Annotated[
        str | None, o.output(metavar="NAME", help="A scenario in place of the current plan.")
    ] = None,
) -> None:
    """Summarise and write a saved plan, without planning again."""
    given = Namespace(**locals())
    from prpp.check import require_valid
    from prpp.cli.summary import compare, summarise
    from prpp.storage.project import open_project

    saved = open_project(project)
    plan = saved.plan if scenario is None else saved.scenarios.get(scenario)
    if plan is None:
        wanted = "plan" if scenario is None else f"scenario '{scenario}'"
        remedy = f"Choose a --scenario: {', '.join(saved.scenarios)}" if saved.scenarios else ""
        raise InputError(f"'{project.name}' holds no {wanted}. {remedy or 'Plan it first'}.")
    require_output(given, plan.settings.days)
    write(replace(saved, plan=require_valid(plan)), given)
    summarise(plan, miles=miles)
    if others := {name: other for name, other in saved.scenarios.items() if name != scenario}:
        compare(plan, others, miles=miles)
    confirm(output)


def require_output(given: Namespace, days: int) -> None:
    """Fail now if the output could not be written later."""
    from prpp.api.results import is_project_path

    if given.day is not None and not 1 <= given.day <= days:
        raise InputError(f"--day is {given.day}; use a day from 1 to {days}.")
    if given.output is not None:
        is_project_path(given.output, given.kind)
        require_writable(given.output)


def write(project: Project, given: Namespace) -> None:
    """Write the output, if one is asked for."""
    from prpp.api import save

    if given.output is not None:
        save(project, given.output, kind=given.kind, day=given.day, miles=given.miles)


def confirm(output: Path | None) -> None:
    """Say where the result went."""
    say("Nothing was saved: add -o FILE." if output is None else f"Wrote {output}.")
