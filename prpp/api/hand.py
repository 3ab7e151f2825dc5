"""Changing a project's plan by hand. Days count from 1, and streets are positions."""

from collections.abc import Sequence
from dataclasses import replace
from math import ceil
from typing import NamedTuple

from prpp.check import check_plan
from prpp.check.shape import Excess
from prpp.model.arrays import Ints
from prpp.model.errors import InputError
from prpp.model.messages.notes import some
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import Route, Truck
from prpp.model.project import Project
from prpp.model.words import count
from prpp.planning import clock, limits
from prpp.planning.hand import giving, locking, sharing
from prpp.planning.hand import room as estimates
from prpp.planning.hand.giving import Moved
from prpp.planning.hand.new_days import without_pins
from prpp.planning.hand.picking import route_name, surveyed
from prpp.planning.hand.room import Room
from prpp.planning.search import is_warm, warm_up
from prpp.solver.control import Control

Streets = Sequence[int] | Ints
_NAMED_MOVES = 5


class Outcome(NamedTuple):
    """What came of giving streets to a route."""

    project: Project
    moved: tuple[Moved, ...]  # the other visits that had to change their day
    notes: tuple[str, ...]  # sentences on these, and on all else that changed with the move
    breaches: tuple[str, ...]  # the rules that the plan now breaks, each with by how much


def round_name(plan: Plan, day: int, truck: Truck) -> str:
    """The name of a truck's round on a day, whether or not it has one yet."""
    return route_name(plan, day, truck)


def prepare(project: Project) -> None:
    """Survey the town and load a compiled solver, so that the first move is quick too."""
    surveyed(_plan_of(project))
    if is_warm("truck"):
        warm_up("truck")


def room(project: Project, streets: Streets, stream: str = "") -> list[Room]:
    """For every day and truck, whether it has room for some streets and about what they cost."""
    return estimates.room(_plan_of(project), streets, stream)


def give(
    project: Project,
    streets: Streets,
    day: int,
    truck: Truck,
    stream: str = "",
    from_day: int | None = None,
) -> Outcome:
    """Move streets to a truck's route on a day, and keep them there in later searches."""
    before = _plan_of(project)
    plan, moved, unpinned = giving.give(before, streets, day, truck, stream, from_day)
    notes = _moves_in_words(plan, moved)
    if skipped := sum(not plan.street_days[street] for street in set(streets)):
        notes.append(
            f"Left as they were, since they are not collected: {count(skipped, 'street')}."
        )
    if len(unpinned):
        notes.append(f"The pinned days of {count(len(unpinned), 'street')} were lifted for this.")
    if before.settings.as_is:
        notes.append("The plan is no longer today's rounds, so the shift and all rules hold again.")
    project = replace(
        project,
        plan=plan,
        marks=without_pins(project.marks, unpinned),
        settings=replace(project.settings, as_is=False),
    )
    return Outcome(project, moved, tuple(notes), tuple(breaches(plan)))


def breaches(plan: Plan) -> list[str]:
    """The rules that a plan breaks. What is too long or too late is told by round, with minutes."""
    broken = check_plan(plan)
    if not any(isinstance(sentence, Excess) for sentence in broken):
        return broken
    others = [sentence for sentence in broken if not isinstance(sentence, Excess)]
    return [*limits.excesses(plan), *others] or broken


def late_routes(plan: Plan) -> dict[Route, int]:
    """The routes that miss their hours, with the minutes, rounded up."""
    return {route: ceil(late.minutes) for route, late in clock.late_routes(plan).items()}


def release(project: Project, streets: Streets | None = None) -> Project:
    """Let later searches move some given streets again, or all of them."""
    return replace(project, plan=giving.release(_plan_of(project), streets))


def lock(
    project: Project, day: int | None = None, truck: Truck | None = None, locked: bool = True
) -> Project:
    """Lock or unlock one route, a truck's whole period, a day, or with neither everything."""
    return replace(project, plan=locking.lock(_plan_of(project), day, truck, locked))


def rebalance(project: Project, control: Control) -> Project:
    """Move work from the routes that are too long or too late to others. This is a search."""
    return _with_plan(project, sharing.rebalance(_up_to_date(project), control))


def add_truck(project: Project, control: Control, truck_type: str = "") -> Project:
    """Share the work among one truck more, with little change. This is a search."""
    return _with_plan(project, sharing.add_truck(_up_to_date(project), truck_type, control))


def remove_truck(project: Project, control: Control, truck: Truck | None = None) -> Project:
    """Share a truck's work among the others, or else that of the least busy. This is a search."""
    return _with_plan(project, sharing.remove_truck(_up_to_date(project), truck, control))


def _plan_of(project: Project) -> Plan:
    if project.plan is None:
        raise InputError("The project has no plan yet. Plan it first.")
    return project.plan


def _up_to_date(project: Project) -> Plan:
    """The project's plan. One of today's rounds serves as well as any other to go on from."""
    plan = _plan_of(project)
    if not plan.matches(project.marks, replace(project.settings, as_is=plan.settings.as_is)):
        raise InputError("The marks or settings have changed since this plan. Plan again first.")
    return plan


def _with_plan(project: Project, plan: Plan) -> Project:
    return replace(project, plan=plan, marks=plan.marks, settings=plan.settings)


def _moves_in_words(plan: Plan, moved: Sequence[Moved]) -> list[str]:
    """A sentence for each pair of days between which other visits moved."""
    calendar = plan.settings.calendar
    names: dict[tuple[str, int, int, Truck], dict[str, None]] = {}
    for move in moved:
        street = plan.network.names[move.street] or plan.network.label(move.street)
        names.setdefault(move[1:], {})[street] = None
    sentences = []
    for (stream, from_day, to_day, truck), streets in names.items():
        which = f" for {stream}" if len(plan.settings.streams) > 1 else ""
        sentences.append(
            f"The visit{which} on {calendar.name(from_day - 1)} also moved, to "
            f"{route_name(plan, to_day, truck)}: {some(list(streets), _NAMED_MOVES)}."
        )
    return sentences
