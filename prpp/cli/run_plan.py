"""What `prpp plan` does with its options."""

from argparse import Namespace
from dataclasses import replace

from prpp.api.planning import changed, limits
from prpp.cli.export import confirm, require_output, write
from prpp.cli.marking import marked
from prpp.cli.rules import setting_changes
from prpp.cli.source import load_source
from prpp.cli.summary import compare, summarise
from prpp.cli.terminal import say, searching
from prpp.model.errors import InputError
from prpp.model.settings import Settings
from prpp.model.words import distance
from prpp.planning.effort import PER_METRE
from prpp.planning.week import plan_week, require_plannable


def run_plan(given: Namespace, begun: float) -> None:
    """Load, mark, search, write and summarise."""
    control = limits(given.seconds, given.iterations, given.seed, given.workers)
    changes = setting_changes(given)
    # A project may be in postman mode, whose periods are longer, so its own settings judge that.
    provisional = changed(Settings(), {"mode": "postman"} | changes)
    source = load_source(given.source, given, provisional)
    settings = changed(source.settings, changes)
    require_output(given, settings.days)
    say(*source.network.notes)
    project = marked(replace(source, settings=settings), given, source.settings.days)
    require_plannable(project.network, project.marks, settings)
    start = source.plan if given.improve or given.keep_days else None
    if start is None and (given.improve or given.keep_days):
        raise InputError("There is no plan to go on from. Give a .prpp project that holds one.")

    with searching(
        control,
        begun,
        settings.mode,
        settings.method,
        lambda best: distance(best / PER_METRE, given.miles),
    ) as control:
        week = plan_week(
            project.network,
            project.marks,
            settings,
            control,
            start=start,
            keep_days=given.keep_days,
        )
    named = {} if given.scenario is None else {given.scenario: week}
    write(replace(project, plan=week, scenarios={**project.scenarios, **named}), given)
    summarise(week, miles=given.miles)
    if others := {**project.scenarios, **({"Earlier plan": start} if start else {})}:
        compare(week, others, miles=given.miles)
    confirm(given.output)
