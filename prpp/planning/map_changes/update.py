"""Putting a newer map under a project: what would change, and then the change itself."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import shapely

from prpp.check import check_plan
from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import PrppError, RulesError
from prpp.model.plans.plan import Plan
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.service.work import list_work
from prpp.model.town.homes import lived_in
from prpp.model.town.marks import COLUMNS, VISITS, Marks
from prpp.model.town.network import Network
from prpp.model.words import UNNAMED
from prpp.planning.map_changes.carry import Carried, carry
from prpp.planning.map_changes.cutting import part_of
from prpp.planning.map_changes.drawing import drawn_streets, with_drawn_streets
from prpp.planning.map_changes.ground import NEW, Ground
from prpp.planning.map_changes.overlaps import lines_in
from prpp.planning.pipeline import guessed_depot
from prpp.planning.survey import survey

_NEIGHBOURS_M = 100.0  # A served street may lie this much beyond the nearest, and be a neighbour.
_LOOSE = "You drew this street, and the one that it joined is gone. Join it again."


class Change(NamedTuple):
    """A block that is new or gone, or something of the planner's that did not find its place."""

    kind: Literal["new", "gone", "unplaced"]
    name: str
    metres: float  # 0 for a container
    detail: str  # what became of it, or what it held; empty where there is nothing to tell
    points: Floats  # longitude, latitude


@dataclass(frozen=True, eq=False)
class Update:
    """A project as it would lie on a newer map. Its plans have not been searched or checked."""

    project: Project
    changes: tuple[Change, ...]
    offered: Bools  # the new streets where people may live, which are offered for marking

    def of_kind(self, kind: str) -> list[Change]:
        """Some of the changes, first those that concern the planner's work."""
        own = (change for change in self.changes if change.kind == kind)
        return sorted(own, key=lambda change: (not change.detail, change.name == UNNAMED))


def prepare(project: Project, network: Network) -> Update:
    """Carry a project and its drawn streets onto a newer map, and list what that changes."""
    network, loose = with_drawn_streets(
        replace(network, title=project.network.title), project.network
    )
    carried = carry(project, network)
    ground = carried.ground
    new = (ground.source == NEW) & (ground.new.fixed_minutes == 0)
    changes = (
        *(_block("new", ground.new, s) for s in np.flatnonzero(new).tolist()),
        *_gone(project, ground),
        *(_block("unplaced", ground.old, s, _LOOSE) for s in dict.fromkeys(loose)),
        *_stray_containers(project, carried),
        *_left_out(project, carried),
    )
    return Update(carried.project, changes, new & lived_in(ground.new))


def _block(
    kind: Literal["new", "unplaced"], network: Network, street: int, detail: str = ""
) -> Change:
    name, metres = network.names[street] or UNNAMED, float(network.length_m[street])
    return Change(kind, name, metres, detail, network.line(2 * street))


def _gone(project: Project, ground: Ground) -> Iterator[Change]:
    old, marks = ground.old, project.marks
    work = list_work(old, marks, project.settings)
    served, drawn = np.isin(np.arange(len(old)), work.street), drawn_streets(old)
    touched = np.logical_or.reduce([_touched(own) for own in (marks, *marks.streams.values())])
    for street, start, end in ground.gone:
        if old.fixed_minutes[street]:  # It led out to a place that is no longer used.
            continue
        detail = ""
        if served[street]:
            detail = "It was marked for service."
        elif drawn[street]:
            detail = "You drew it, and the map has closed that gap."
        elif touched[street]:
            detail = "It had marks of yours."
        metres = float(old.length_m[street] * (end - start))
        points = part_of(old, street, start, end)
        yield Change("gone", old.names[street] or UNNAMED, metres, detail, points)


def _touched(marks: Marks) -> Bools:
    """The streets with any mark."""
    blank = Marks.blank(len(marks))
    touched = np.zeros(len(marks), bool)
    for name in COLUMNS:
        column, usual = getattr(marks, name), getattr(blank, name)
        is_figure = column.dtype == float
        touched |= ~np.isclose(column, usual, equal_nan=True) if is_figure else column != usual
    return touched


def _stray_containers(project: Project, carried: Carried) -> Iterator[Change]:
    strays, names = set(carried.containers.strays), carried.project.network.names
    for container in filter(strays.__contains__, project.marks.containers):
        lat, lon = container.at
        if placed := carried.containers.placed(container):
            detail = (
                f"Its street is gone. It is now emptied from {names[placed.street] or UNNAMED}."
            )
        else:
            detail = f"No street is left near {lat:.5f}, {lon:.5f}, so it is taken out."
        yield Change("unplaced", container.name or "Container", 0, detail, np.array([[lon, lat]]))


def _left_out(project: Project, carried: Carried) -> Iterator[Change]:
    """The marked streets that trucks could serve on the old map, and cannot on the new one."""
    after, source = carried.project, carried.ground.source
    try:
        before = survey(
            project.network, project.marks, project.settings, guessed_depot(project.plan)
        )
    except PrppError:  # Nothing could be served before, so nothing is lost.
        return
    known = {street for street, _ in before.unserved}
    found = survey(after.network, after.marks, after.settings, guessed_depot(after.plan))
    for street, reason in found.unserved:
        if source[street] not in known:
            yield _block("unplaced", after.network, street, f"It is now left out. {reason}")


def like_neighbours(project: Project, streets: Bools) -> Marks:
    """Give some streets the visits, pins and rounds of the nearest street that is served.

    A street amid others that are not served stays as it is.
    """
    network, marks = project.network, project.marks
    served = served_streets(marks) & ~streets
    if not streets.any() or not served.any():
        return marks
    lines, known = lines_in(network, network), np.flatnonzero(served)
    middles = shapely.line_interpolate_point(lines[streets], 0.5, normalized=True)
    nearest: Ints = known[shapely.STRtree(lines[known]).nearest(middles)]
    older = lines[served | (lived_in(network) & ~streets)]
    nearest_m = shapely.distance(middles, older[shapely.STRtree(older).nearest(middles)])
    beside = shapely.distance(middles, lines[nearest]) <= nearest_m + _NEIGHBOURS_M
    wanted, nearest = np.flatnonzero(streets)[beside], nearest[beside]
    copied = (*VISITS, "pinned", "rounds")
    return marks.mapped(
        lambda own: own.edit(wanted, **{name: getattr(own, name)[nearest] for name in copied})
    )


def served_streets(marks: Marks) -> Bools:
    """The streets that any stream serves."""
    return np.count_nonzero([own.served for own in (marks, *marks.streams.values())], axis=0) > 0


def settle(
    project: Project, carry_on: Callable[[Plan, Marks, Settings], Plan]
) -> tuple[Project, list[str]]:
    """Carry on each plan that is out of date or broken, and say what the planner should know."""
    said: list[str] = []

    def settled(own: Project, plan: Plan, title: str) -> Plan:
        if is_settled(own, plan):
            return plan
        for start in dict.fromkeys((plan, _unlocked_where_changed(plan))):
            try:
                found = carry_on(start, own.marks, own.settings)
            except RulesError as error:
                refusal = error
                continue
            if start is not plan:
                said.append(f"{title}: locked rounds that the map changed had to be unlocked.")
            changed = {*plan.reprint, *found.reprint}
            reprint = tuple(name for name in map(found.round_name, found.routes) if name in changed)
            return found.changed(name=plan.name, reprint=reprint)
        said.append(f"{title} is on the new map, but must be planned again. {refusal}")
        return plan

    plan = project.plan and settled(project, project.plan, "The plan")
    scenarios = {
        name: settled(Project(own.network, own.marks, own.settings), own, f"Scenario '{name}'")
        for name, own in project.scenarios.items()
    }
    return replace(project, plan=plan, scenarios=scenarios), said


def needs_search(project: Project) -> bool:
    """Whether `settle` would have to search."""
    if project.plan and not is_settled(project, project.plan):
        return True
    return any(map(check_plan, project.scenarios.values()))


def is_settled(project: Project, plan: Plan) -> bool:
    """Whether a plan is up to date and keeps every rule."""
    return plan.matches(project.marks, project.settings) and not check_plan(plan)


def _unlocked_where_changed(plan: Plan) -> Plan:
    changed = [r for r in plan.routes if r.locked and plan.round_name(r) in plan.reprint]
    if not changed:
        return plan
    routes = (replace(route, locked=False) if route in changed else route for route in plan.routes)
    return plan.changed(routes=tuple(routes))
