"""`prpp export`, and the choice of output that `prpp plan` shares with it."""

from argparse import Namespace
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from prpp.cli import options as o
from prpp.cli.terminal import confirm, say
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
    language: o.Language = None,
    verbose: o.Verbose = False,
    scenario: Annotated[
        str | None, o.output(metavar="NAME", help="A scenario in place of the current plan.")
    ] = None,
    start_date: o.StartDate = None,
    holiday: o.Holiday = None,
    holidays_of: o.HolidaysOf = None,
) -> None:
    """Write a saved plan without planning again. Without -o, summarise it."""
    given = Namespace(**locals())
    from prpp.api import saving
    from prpp.api.keeping import open_project
    from prpp.api.service import changed
    from prpp.cli.rules import date_and_language_changes, with_holidays
    from prpp.cli.summary import compare, summarise, title
    from prpp.model import scenarios
    from prpp.model.results.date_warnings import date_warnings

    saved = open_project(project)
    plan = saved.plan if scenario is None else saved.scenarios.get(scenario)
    if plan is None:
        wanted = "plan" if scenario is None else f"scenario '{scenario}'"
        remedy = f"Choose a --scenario: {', '.join(saved.scenarios)}" if saved.scenarios else ""
        raise InputError(f"'{project.name}' holds no {wanted}. {remedy or 'Plan it first'}.")
    chosen = chosen_output(given, plan.settings)
    if chosen is None or chosen.is_project:  # For any other file, writing checks the plan.
        saving.require_valid(plan)
    if scenario is None and not saved.up_to_date:
        say(
            "The project's marks or settings have changed since this plan, which lacks the changes."
        )

    if chosen is None or not chosen.is_project:
        saved = replace(saving.as_project(plan), scenarios=saved.scenarios)
    elif scenario is not None:
        say(*scenarios.adopting(saved, scenario))
        saved = scenarios.adopt(saved, scenario)
    settings = changed(saved.settings, date_and_language_changes(given))
    saved = saving.redated(saved, with_holidays(settings, saved.settings, holidays_of))
    plan = saved.plan or plan

    if chosen is not None:
        saving.write(saved, chosen)
    if chosen is None or verbose:
        summarise(plan, miles=miles, verbose=True)
        compare(saved, miles=miles)
    else:
        say(*date_warnings(plan))
    if chosen is None:
        confirm(None)
    else:
        say(f"Wrote {output}. {saving.described(chosen, plan.settings)}: {title(plan)}.")


def chosen_output(given: Namespace, settings: Settings) -> "Output | None":
    """The file that the options ask for, once it is known that it can be written."""
    from prpp.api.downloads import require_language
    from prpp.api.saving import Output, require_output

    if given.language is not None:
        require_language(given.language)
    parts = {name: getattr(given, name) for name in ("stream", "truck", "street")}
    if given.output is None:
        if idle := [name for name, value in parts.items() if value is not None]:
            raise InputError(f"--{idle[0]} chooses what a file holds. Add -o FILE.")
        return None
    output = Output(path=given.output, kind=given.kind, day=given.day, miles=given.miles, **parts)
    require_output(output, settings)
    return output
