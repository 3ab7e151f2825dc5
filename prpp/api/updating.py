"""Putting newer streets under a project."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

import numpy as np

from prpp.api.loading import load
from prpp.api.planning import Control, limits
from prpp.api.searching import compile_solver, watched
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.words import count, short_distance
from prpp.planning.budget import portion
from prpp.planning.carrying_on import carry_on
from prpp.planning.map_changes.update import (
    Change,
    Update,
    like_neighbours,
    needs_search,
    prepare,
    served_streets,
    settle,
)
from prpp.processes import Line, Status

if TYPE_CHECKING:
    import networkx as nx

__all__ = [
    "KINDS",
    "LIKE_NEIGHBOURS",
    "Update",
    "amount",
    "finish",
    "finish_watched",
    "listed",
    "needs_search",
    "outcome",
    "prepare",
    "summary",
    "unmarked",
    "update_map",
    "with_new_marks",
]

LIKE_NEIGHBOURS = "like-neighbours"
KINDS = {"new": "New", "gone": "Gone", "unplaced": "Could not be placed"}
USUAL_SECONDS = 15.0  # Only a few rounds are searched, however large the town is.
_JOINING = "Fitting the rounds to the new map…"


def update_map(
    project: Project,
    source: "Project | AnyPath | nx.Graph",
    *,
    mark_new: str | None = None,
    seconds: float | None = None,
    iterations: int | None = None,
    seed: int = 0,
    workers: int | None = None,
) -> tuple[Project, list[str]]:
    """Put the streets of a file, or of a loaded or downloaded town, under a project.

    Marks, containers, drawn streets, the plan and the scenarios stay on the same ground. Returns
    the project and a report on what is new, gone and not placed. New streets stay unmarked, unless
    `mark_new` is "like-neighbours" or a rule such as "once a week". The limits are as in
    `plan_week`, and hold for the search that mends the rounds, if one is needed.

    >>> from prpp import load
    >>> update_map(load("demo"), "demo")[1]
    ['The new map has the same streets as the old one.']
    """
    control = limits(seconds, iterations, seed, workers)
    town = source if isinstance(source, Project) else load(source)
    update = prepare(project, town.network)
    updated, said = finish(with_new_marks(update, mark_new), control)
    return updated, [*summary(update), *said, *outcome(update, updated)]


def with_new_marks(update: Update, mark_new: str | None) -> Project:
    """The updated project, with its new streets marked like their neighbours, by a rule, or not."""
    project = update.project
    if mark_new is None:
        return project
    if mark_new == LIKE_NEIGHBOURS:
        marks = like_neighbours(project, update.offered)
    else:
        rule = parse_rule(mark_new)
        if misfit := project.settings.calendar.misfit(rule):
            raise InputError(misfit)
        marks = project.marks.edit_all(np.flatnonzero(update.offered), rule=rule)
    return replace(project, marks=marks.fitted(project.settings.calendar))


def finish(project: Project, control: Control) -> tuple[Project, list[str]]:
    """Mend the plans of an updated project, and let its newly marked streets join the rounds."""
    if control.seconds is None and control.iterations is None:
        control = replace(control, seconds=USUAL_SECONDS)
    # The plan has as much of the time as all the scenarios together.
    sizes = [max(len(project.scenarios), 1), *[1] * len(project.scenarios)]
    turn = iter(range(len(sizes)))

    def mended(plan: Plan, marks: Marks, settings: Settings) -> Plan:
        return carry_on(plan, marks, settings, portion(control, sizes, next(turn, len(sizes) - 1)))

    return settle(project, mended)


def finish_watched(project: Project, line: Line) -> tuple[Project, list[str]]:
    """As `finish`, for a worker that somebody watches."""
    compile_solver(project.settings.mode, line)
    line.report(Status(_JOINING, 0.0))
    return finish(project, watched(USUAL_SECONDS, 0, line, lambda: _JOINING))


def summary(update: Update, *, miles: bool = False) -> list[str]:
    """All that is new, gone or not placed, with a line for each street."""
    if not update.changes:
        return ["The new map has the same streets as the old one."]
    lines = []
    for kind, title in KINDS.items():
        if changes := update.of_kind(kind):
            lines.append(f"{title}: {amount(changes, miles)}.")
            rows = listed(changes, miles)
            lines += [f"  {', '.join(filter(None, row[:2]))}. {row[2]}".rstrip() for row in rows]
    return lines


def amount(changes: list[Change], miles: bool) -> str:
    """Such as '3 blocks, 420 m' or '1 container'."""
    metres = [change.metres for change in changes if change.metres]
    parts = [count(len(metres), "block"), short_distance(sum(metres), miles)] if metres else []
    if containers := len(changes) - len(metres):
        parts.append(count(containers, "container"))
    return ", ".join(parts)


def listed(changes: list[Change], miles: bool) -> Iterator[tuple[str, str, str]]:
    """A row for each street and fate: its name, its length and what there is to tell."""
    first = {(own.name, own.detail): n for n, own in reversed(list(enumerate(changes)))}
    in_order = sorted(changes, key=lambda own: first[own.name, own.detail])
    for (name, detail), group in groupby(in_order, lambda own: (own.name, own.detail)):
        metres = sum(change.metres for change in group)
        yield name, short_distance(metres, miles) if metres else "", detail


def unmarked(update: Update, project: Project) -> int:
    """How many of the blocks that an update offers for marking are still without service."""
    return int(np.count_nonzero(update.offered & ~served_streets(project.marks)))


def outcome(update: Update, project: Project) -> list[str]:
    """What an update has left to mark, and what it has done to the plan and to each scenario."""
    lines = []
    if blocks := unmarked(update, project):
        lines.append(f"Not marked for service yet: {count(blocks, 'new block')}.")
    if plan := project.plan:
        again = f"Print these rounds again: {'; '.join(plan.reprint)}."
        lines.append(again if plan.reprint else "No round has changed.")
    for name, scenario in project.scenarios.items():
        if scenario.reprint:
            lines.append(f"Scenario '{name}': {count(len(scenario.reprint), 'round')} changed.")
    return lines
