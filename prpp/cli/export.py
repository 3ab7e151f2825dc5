"""`prpp export`, and the choice of output that `prpp plan` shares with it."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import confirm
from prpp.model.errors import InputError
from prpp.model.service.settings import Settings

if TYPE_CHECKING:
    from prpp.api.saving import Output


def export(
    project: Annotated[Path, typer.Argument(help="A .prpp project that holds a plan.")],
    output: o.Output = None,
    kind: o.Kind = None,
    day: o.Day = None,
    stream: o.Stream = None,
    truck: o.Truck = None,
    street: o.Street = None,
    miles: o.Miles = False,
    scenario: Annotated[
        str | None, o.output(metavar="NAME", help="A scenario in place of the current plan.")
    ] = None,
) -> None:
    """Summarise and write a saved plan, without planning again."""
    given = Namespace(**locals())
    from prpp.api import saving
    from prpp.api.keeping import open_project
    from prpp.cli.summary import compare, summarise

    saved = open_project(project)
    plan = saved.plan if scenario is None else saved.scenarios.get(scenario)
    if plan is None:
        wanted = "plan" if scenario is None else f"scenario '{scenario}'"
        remedy = f"Choose a --scenario: {', '.join(saved.scenarios)}" if saved.scenarios else ""
        raise InputError(f"'{project.name}' holds no {wanted}. {remedy or 'Plan it first'}.")
    chosen = chosen_output(given, plan.settings)
    if chosen is None or chosen.is_project:  # For any other file, writing checks the plan.
        saving.require_valid(plan)
    if chosen is not None:
        saving.write(replace(saved, plan=plan), chosen)
    if street is None:
        summarise(plan, miles=miles)
        others = {name: other for name, other in saved.scenarios.items() if name != scenario}
        compare(plan, others, miles=miles)
    confirm(output)


def chosen_output(given: Namespace, settings: Settings) -> "Output | None":
    """The file that the options ask for, once it is known that it can be written."""
    from prpp.api.saving import Output, require_output

    parts = {name: getattr(given, name) for name in ("stream", "truck", "street")}
    if given.output is None:
        if idle := [name for name, value in parts.items() if value is not None]:
            raise InputError(f"--{idle[0]} chooses what a file holds. Add -o FILE.")
        return None
    output = Output(path=given.output, kind=given.kind, day=given.day, miles=given.miles, **parts)
    require_output(output, settings)
    return output
