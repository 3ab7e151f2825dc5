"""What `prpp plan` does with its options."""

import time
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from prpp.api.planning import Control, Progress, best_metres, limits, search
from prpp.api.rounds import plan_of, refuse_breaches, share_anew, with_case
from prpp.api.saving import deliver
from prpp.api.searching import require_plannable
from prpp.api.service import changed
from prpp.api.wishes import has_hours, price_hours
from prpp.cli.export import chosen_output
from prpp.cli.hand import by_hand
from prpp.cli.marking import marked
from prpp.cli.rules import setting_changes, with_holidays
from prpp.cli.source import load_source
from prpp.cli.summary import compare, summarise
from prpp.cli.terminal import confirm, say, searching, working
from prpp.model import scenarios
from prpp.model.errors import InputError
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.project import Project
from prpp.model.service.edits import with_service
from prpp.model.service.losses import losses
from prpp.model.service.settings import Settings
from prpp.model.words import distance

_IMPROVING = ("improve", "keep_days")
_SHARING = ("rebalance", "add_truck", "remove_truck")
# These options go on from the project's plan.
_GOING_ON = (*_IMPROVING, *_SHARING, "give", "lock", "unlock")
_RIVALS = {
    "case": (*_GOING_ON, "as_is"),
    "as_is": (*_SHARING, "give"),
    **dict.fromkeys(_IMPROVING, _SHARING),
}


def run_plan(given: Namespace, begun: float) -> None:
    """Load, mark, change by hand, search, write and summarise."""
    control = limits(given.seconds, given.iterations, given.seed, given.workers)
    _require_one_task(given)
    changes = setting_changes(given)
    source = load_source(given.source, given, _settings_for_loading(given.source, changes))
    settings = with_holidays(changed(source.settings, changes), source.settings, given.holidays_of)
    say(*source.network.notes)
    project = with_service(source, settings)
    if given.service is not None or given.preset is not None:
        say(*losses(source, project) if source.plan or source.settings.service else ())
    project = marked(project, given, source.settings.days)
    output = chosen_output(given, project.settings)
    goes_on = _any(given, _GOING_ON)
    if goes_on and source.plan is None:
        raise InputError("There is no plan to go on from. Give a .prpp project that holds one.")

    if _only_restates(source, project, given):
        say("These changes need no search, and every route is as it was. --improve searches on.")
    else:
        # Sharing today's rounds anew goes on from them as they are. Any other search is free.
        if project.settings.as_is and not changes.get("as_is") and not _any(given, _SHARING):
            say("The project held today's rounds. They bind this plan only with --as-is again.")
            project = project.with_settings(project.settings.changed(as_is=False))
        project = _planned(project, given, control, begun)

    if given.scenario is not None:
        project = _named(project, given)
    if output is not None:
        deliver(project, output)
    summarise(plan_of(project), miles=given.miles, verbose=given.verbose)
    compare(project, source.plan if goes_on else None, miles=given.miles)
    confirm(given.output)
    if given.price_hours:
        say(_price_of_hours(project, control))


def _planned(project: Project, given: Namespace, control: Control, begun: float) -> Project:
    require_plannable(project)
    project, breaches = by_hand(project, given)
    if _only_moves(project, given):
        refuse_breaches(breaches, "Add --rebalance")
        say("Only the routes involved were ordered again. Add --improve to search as well.")
        return project
    say(*(f"{breach} The search mends that." for breach in breaches))
    return _searched(project, given, control, begun)


def _price_of_hours(project: Project, control: Control) -> str:
    if not has_hours(project):
        return "The plan has no hours to price."
    with working("Planning without the hours"):
        return price_hours(project, replace(control, started=time.monotonic()))


def _named(project: Project, given: Namespace) -> Project:
    """The project with its plan among the scenarios. One of the same name goes only on demand."""
    name = given.scenario.strip()
    if not given.replace_scenario:
        known, project = set(project.scenarios), scenarios.set_aside(project, name)
        for aside in project.scenarios.keys() - known:
            say(f"The earlier '{name}' is kept as '{aside}'. With --replace, it is dropped.")
    return scenarios.keep(project, name, overwrite=True)


def _any(given: Namespace, options: Iterable[str]) -> bool:
    return any(getattr(given, option) for option in options)


def _is_limited(given: Namespace) -> bool:
    """Whether a limit asks for a search."""
    return given.seconds is not None or given.iterations is not None


def _only_restates(source: Project, project: Project, given: Namespace) -> bool:
    """Whether nothing has changed but dates, prices or names, and no search is asked for."""
    asks_for_search = _is_limited(given) or _any(given, (*_GOING_ON, "case", "as_is"))
    return not asks_for_search and project.up_to_date and project.settings != source.settings


def _require_one_task(given: Namespace) -> None:
    if given.truck_type is not None and not given.add_truck:
        raise InputError("--truck-type is the type of a truck to add. Give --add-truck too.")
    if given.replace_scenario and given.scenario is None:
        raise InputError("--replace drops an earlier scenario of one name. Give --scenario too.")
    for option, rivals in _RIVALS.items():
        if getattr(given, option) and (clash := [name for name in rivals if getattr(given, name)]):
            first, second = (f"--{name.replace('_', '-')}" for name in (option, clash[0]))
            raise InputError(f"{first} and {second} cannot go together. Do one after the other.")


def _only_moves(project: Project, given: Namespace) -> bool:
    """Whether --give is all that is asked, on a plan whose marks and settings still hold."""
    if not given.give or _is_limited(given) or _any(given, (*_IMPROVING, *_SHARING)):
        return False
    return project.up_to_date


def _searched(project: Project, given: Namespace, control: Control, begun: float) -> Project:
    def describe(progress: Progress) -> str:
        metres = best_metres(progress)
        return "Searching" if metres is None else distance(metres, given.miles)

    settings = project.settings
    with searching(control, begun, settings.mode, settings.method, describe) as control:
        if given.case:
            return with_case(project, control)
        if _any(given, _SHARING):
            added = given.truck_type or given.add_truck
            return share_anew(project, control, added, given.remove_truck or False)
        start = project.plan if _any(given, _GOING_ON) else None
        plan = search(project, control, start=start, keep_days=given.keep_days)
        return replace(project, plan=plan)


def _settings_for_loading(source: str | None, changes: dict[str, Any]) -> Settings:
    """The settings of a new project, which a layer's days and a download need beforehand."""
    if source is not None and source.lower().endswith(".prpp"):
        return Settings()  # A project has its own, and only those can judge the changes.
    days = changes.get("days")
    too_long_for_trucks = isinstance(days, int) and days > MAX_TRUCK_DAYS
    return changed(Settings(), ({"mode": "postman"} if too_long_for_trucks else {}) | changes)
