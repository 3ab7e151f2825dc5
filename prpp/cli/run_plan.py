"""What `prpp plan` does with its options."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from prpp.api.planning import Progress, best_metres, limits, search
from prpp.api.saving import deliver
from prpp.api.searching import require_plannable
from prpp.api.service import changed
from prpp.cli.export import chosen_output
from prpp.cli.marking import marked
from prpp.cli.rules import setting_changes
from prpp.cli.source import load_source
from prpp.cli.summary import compare, summarise
from prpp.cli.terminal import confirm, say, searching
from prpp.model.errors import InputError
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.settings import Settings
from prpp.model.words import distance


def run_plan(given: Namespace, begun: float) -> None:
    """Load, mark, search, write and summarise."""
    control = limits(given.seconds, given.iterations, given.seed, given.workers)
    changes = setting_changes(given)
    source = load_source(given.source, given, _settings_for_loading(given.source, changes))
    project = source.with_settings(changed(source.settings, changes))
    say(*source.network.notes)
    project = marked(project, given, source.settings.days)
    output = chosen_output(given, project.settings)
    require_plannable(project)
    start = source.plan if given.improve or given.keep_days else None
    if start is None and (given.improve or given.keep_days):
        raise InputError("There is no plan to go on from. Give a .prpp project that holds one.")

    def describe(progress: Progress) -> str:
        metres = best_metres(progress)
        return "Searching" if metres is None else distance(metres, given.miles)

    settings = project.settings
    with searching(control, begun, settings.mode, settings.method, describe) as control:
        plan = search(project, control, start=start, keep_days=given.keep_days)
    named = {} if given.scenario is None else {given.scenario: plan}
    if output is not None:
        deliver(replace(project, plan=plan, scenarios={**project.scenarios, **named}), output)
    summarise(plan, miles=given.miles)
    if others := {**project.scenarios, **({"Earlier plan": start} if start else {})}:
        compare(plan, others, miles=given.miles)
    confirm(given.output)


def _settings_for_loading(source: str | None, changes: dict[str, Any]) -> Settings:
    """The settings of a new project, which a layer's days and a download need beforehand."""
    if source is not None and source.lower().endswith(".prpp"):
        return Settings()  # A project has its own, and only those can judge the changes.
    days = changes.get("days")
    too_long_for_trucks = isinstance(days, int) and days > MAX_TRUCK_DAYS
    return changed(Settings(), ({"mode": "postman"} if too_long_for_trucks else {}) | changes)
