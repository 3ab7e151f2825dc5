"""The public ways to change rounds by hand, and to compare them with today's."""

from collections.abc import Iterable
from typing import Any

from prpp.api import case, hand
from prpp.api.marking import find_all
from prpp.api.naming import route_named, routes_named
from prpp.api.planning import Control, limits
from prpp.api.saving import as_project
from prpp.api.service import changed
from prpp.model.errors import InputError, RulesError, listing
from prpp.model.plans.plan import Plan
from prpp.model.project import Project

LEAST_BUSY = "any"


def give(
    work: Plan | Project,
    streets: str | Iterable[str],
    route: str,
    *,
    stream: str | None = None,
    allow_overrun: bool = False,
) -> tuple[Project, list[str]]:
    """Move streets to a route, such as "Tue:2", and keep them there in later searches.

    Only the routes involved are ordered again. Returns the project, and sentences on what else
    changed. A move that breaks a shift raises RulesError, unless `allow_overrun` lets the project
    through to be mended by `rebalance`.
    """
    project = as_project(work)
    day, truck = route_named(plan_of(project), route)
    outcome = hand.give(project, find_all(project.network, streets), day, truck, stream or "")
    if not allow_overrun:
        refuse_breaches(outcome.breaches, "Pass allow_overrun=True and call rebalance")
    return outcome.project, [*outcome.notes, *outcome.breaches]


def lock(work: Plan | Project, routes: str, *, locked: bool = True) -> Project:
    """Have later searches keep a route ("Tue:2"), a day, a truck or "all" step for step.

    With `locked=False`, they may change those routes again, and the streets given to them too.
    """
    project = as_project(work)
    day, truck = routes_named(plan_of(project), routes)
    project = hand.lock(project, day, truck, locked)
    if locked:
        return project
    chosen = (
        r for r in plan_of(project).routes if day in (None, r.day) and truck in (None, r.truck)
    )
    return hand.release(project, [arc >> 1 for r in chosen for arc in r.arcs[r.given].tolist()])


def rebalance(
    work: Plan | Project,
    *,
    add_truck: bool | str = False,
    remove_truck: bool | str = False,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> Project:
    """Share the work anew with little change: after an overrun, or with a truck more or fewer.

    `add_truck` may name a truck type, and `remove_truck` a truck; True takes the least busy one.
    The other keywords end the search, as in `plan_week`.
    """
    control = limits(seconds, iterations, seed, workers)
    return share_anew(as_project(work), control, add_truck, remove_truck)


def case_for_change(
    project: Project,
    *,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
    **settings: Any,
) -> Project:
    """Plan today's rounds, new rounds on today's days, and new days too, as three scenarios.

    The keywords are those of `plan_week`; `max_changed_homes` caps the homes that change day. The
    last plan becomes the project's own, and its report (.html) opens with the comparison.
    """
    control = limits(seconds, iterations, seed, workers)
    return with_case(project.with_settings(changed(project.settings, settings)), control)


def with_case(project: Project, control: Control) -> Project:
    """The project with the case for change among its scenarios, and its last plan as the plan."""
    return case.with_case(project, case.case_for_change(project, control))


def share_anew(
    project: Project, control: Control, add_truck: bool | str, remove_truck: bool | str
) -> Project:
    """What `rebalance` does, within limits that are already set."""
    if add_truck and remove_truck:
        raise InputError("A truck cannot be added and taken away at once. Do one after the other.")
    if add_truck:
        return hand.add_truck(project, control, "" if add_truck is True else add_truck)
    if not remove_truck:
        return hand.rebalance(project, control)
    if remove_truck is True or remove_truck == LEAST_BUSY:
        return hand.remove_truck(project, control)
    return hand.remove_truck(project, control, plan_of(project).truck_named(remove_truck))


def plan_of(project: Project) -> Plan:
    """The project's plan, which it must have."""
    if project.plan is None:
        raise InputError("There is no plan to change. Give a project that holds one.")
    return project.plan


def refuse_breaches(breaches: Iterable[str], remedy: str) -> None:
    """Refuse a move after which the plan breaks a rule."""
    if broken := list(breaches):
        raise RulesError(
            f"The move breaks a rule, so nothing was changed. {remedy} to move other work to the "
            f"neighbouring routes, or choose a route with room.\n{listing(broken, 10)}"
        )
