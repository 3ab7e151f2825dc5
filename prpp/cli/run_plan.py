"""What `prpp plan` does with its options."""

from argparse import Namespace
from dataclasses import replace
from typing import Any

from prpp.api.planning import Control, Progress, best_metres, limits, search
from prpp.api.rounds import plan_of, refuse_breaches, share_anew, with_case
from prpp.api.saving import deliver
from prpp.api.searching import require_plannable
from prpp.api.service import changed
from prpp.cli.export import chosen_output
from prpp.cli.hand import by_hand
from prpp.cli.marking import marked
from prpp.cli.rules import setting_changes
from prpp.cli.source import load_source
from prpp.cli.summary import EARLIER, compare, summarise
from prpp.cli.terminal import confirm, say, searching
from prpp.model.errors import InputError
from prpp.model.limits import MAX_TRUCK_DAYS
from prpp.model.project import Project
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
    project = source.with_settings(changed(source.settings, changes))
    say(*source.network.notes)
    project = marked(project, given, source.settings.days)
    output = chosen_output(given, project.settings)
    require_plannable(project)
    goes_on = any(getattr(given, option) for option in _GOING_ON)
    if goes_on and source.plan is None:
        raise InputError("There is no plan to go on from. Give a .prpp project that holds one.")

    if source.settings.as_is and not project.settings.as_is:
        say("The project held today's rounds. They bind this plan only if you give --as-is again.")
    project, breaches = by_hand(project, given)
    if _only_moves(project, given):
        refuse_breaches(breaches, "Add --rebalance")
        say("Only the routes involved were ordered again. Add --improve to search as well.")
    else:
        say(*(f"{breach} The search mends that." for breach in breaches))
        project = _searched(project, given, control, begun, goes_on)

    plan, earlier = plan_of(project), project.scenarios
    if given.scenario is not None:
        project = replace(project, scenarios={**earlier, given.scenario: plan})
    if output is not None:
        deliver(project, output)
    summarise(plan, miles=given.miles)
    before = {EARLIER: source.plan} if goes_on and source.plan else {}
    compare(plan, {**earlier, **before}, miles=given.miles)
    confirm(given.output)


def _require_one_task(given: Namespace) -> None:
    if given.truck_type is not None and not given.add_truck:
        raise InputError("--truck-type is the type of a truck to add. Give --add-truck too.")
    for option, rivals in _RIVALS.items():
        if getattr(given, option) and (clash := [name for name in rivals if getattr(given, name)]):
            first, second = (f"--{name.replace('_', '-')}" for name in (option, clash[0]))
            raise InputError(f"{first} and {second} cannot go together. Do one after the other.")


def _only_moves(project: Project, given: Namespace) -> bool:
    """Whether --give is all that is asked, on a plan whose marks and settings still hold."""
    limited = given.seconds is not None or given.iterations is not None
    if not given.give or limited or any(getattr(given, name) for name in (*_IMPROVING, *_SHARING)):
        return False
    return plan_of(project).matches(project.marks, project.settings)


def _searched(
    project: Project, given: Namespace, control: Control, begun: float, goes_on: bool
) -> Project:
    def describe(progress: Progress) -> str:
        metres = best_metres(progress)
        return "Searching" if metres is None else distance(metres, given.miles)

    settings = project.settings
    with searching(control, begun, settings.mode, settings.method, describe) as control:
        if given.case:
            return with_case(project, control)
        if any(getattr(given, option) for option in _SHARING):
            added = given.truck_type or given.add_truck
            return share_anew(project, control, added, given.remove_truck or False)
        start = project.plan if goes_on else None
        plan = search(project, control, start=start, keep_days=given.keep_days)
        return replace(project, plan=plan)


def _settings_for_loading(source: str | None, changes: dict[str, Any]) -> Settings:
    """The settings of a new project, which a layer's days and a download need beforehand."""
    if source is not None and source.lower().endswith(".prpp"):
        return Settings()  # A project has its own, and only those can judge the changes.
    days = changes.get("days")
    too_long_for_trucks = isinstance(days, int) and days > MAX_TRUCK_DAYS
    return changed(Settings(), ({"mode": "postman"} if too_long_for_trucks else {}) | changes)
