"""The one way in which a project comes onto other streets."""

from collections import defaultdict
from dataclasses import replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan
from prpp.model.plans.ways_out import network_for
from prpp.model.project import Project
from prpp.model.service.work import NO_CONTAINER
from prpp.model.town.network import Network
from prpp.planning.map_changes.ground import Ground, lay
from prpp.planning.map_changes.marks import (
    Containers,
    carried_marks,
    seen_along,
    with_counted_homes,
)
from prpp.planning.map_changes.overlaps import Overlap, find_overlaps
from prpp.planning.map_changes.plans import carried_plan


class Carried(NamedTuple):
    """A project on other streets, and how it came there."""

    project: Project
    ground: Ground
    containers: Containers


def carry(project: Project, network: Network) -> Carried:
    """Put a project's marks, containers, plan and scenarios on the same ground of another map.

    A street of that map is cut where it joins old ones that differ, so no metre takes the marks
    or the days of its neighbour. Nothing is searched and nothing is checked.
    """
    history = _History(project)
    network = network_for(network, [project.settings, *(own.settings for own in history.plans)])
    overlaps = find_overlaps(project.network, network)
    if all(network.fixed_minutes[overlap.new] for overlap in overlaps):
        raise InputError(
            f"None of these streets lies on a street of '{project.network.title}'. Take "
            "a newer map of the same town, or open this one as a town of its own."
        )
    ground = lay(project.network, network, overlaps, history.alike)
    ground = replace(ground, new=with_counted_homes(ground))
    containers = Containers(ground, (own for marks in history.marks for own in marks.containers))
    plans = {plan: carried_plan(plan, ground, containers) for plan in history.plans}
    carried = replace(
        project,
        network=ground.new,
        marks=carried_marks(project.marks, ground, containers),
        plan=project.plan and plans[project.plan],
        scenarios={name: plans[plan] for name, plan in project.scenarios.items()},
    )
    return Carried(carried, ground, containers)


class _History:
    """All that a project holds about its streets, in its marks and in each of its plans."""

    def __init__(self, project: Project) -> None:
        self._network = project.network
        plans = [project.plan, *project.scenarios.values()]
        self.plans: list[Plan] = [plan for plan in dict.fromkeys(plans) if plan]
        every = [project.marks, *(plan.marks for plan in self.plans)]
        self.marks = list({id(marks): marks for marks in every}.values())

    def alike(self, first: Overlap, second: Overlap) -> bool:
        """Whether two old streets can become one, and lose nothing by it."""
        if not self._kept_apart.isdisjoint((first.old, second.old)):
            return False
        return first.old != second.old and self._about(first) == self._about(second)

    def _about(self, overlap: Overlap) -> list[Any]:
        visits = [
            (*visit, -side if overlap.opposed else side)
            for *visit, side in self._visits[overlap.old]
        ]
        marks = (own for marks in self.marks for own in (marks, *marks.streams.values()))
        return [sorted(visits), *(seen_along(own, overlap) for own in marks)]

    @cached_property
    def _visits(self) -> dict[int, list[tuple[int, ...]]]:
        """Per street, its visits in all plans. The last entry of each is its side."""
        visits = defaultdict(list)
        routes = (route for plan in self.plans for route in plan.routes)
        for number, route in enumerate(routes):
            steps = np.column_stack([route.arcs >> 1, route.stream, route.given, route.side])
            for street, *visit in steps[route.collect & (route.container == NO_CONTAINER)].tolist():
                visits[street].append((number, *visit))
        return visits

    @cached_property
    def _kept_apart(self) -> set[int]:
        """The streets with containers, and those at a depot or a tip, whose junctions must stay."""
        network = self._network
        sites = [at for plan in self.plans for at in (plan.depot, *plan.tips) if at is not None]
        sites += [site.junction for plan in self.plans for site in plan.sites]
        at_site = np.flatnonzero(np.isin(network.u, sites) | np.isin(network.v, sites))
        return {*at_site.tolist(), *(own.street for m in self.marks for own in m.containers)}
