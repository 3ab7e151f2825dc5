"""Keeping marks and plans on their network as it gains ways out to places beyond the map."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans.plan import TIP, Plan
from prpp.model.service.settings import Settings
from prpp.model.town.marks import BLANK, BLANK_OBJECTS, Marks
from prpp.model.town.network import Network
from prpp.model.town.ways_out import with_ways_out


def network_for(network: Network, settings: Iterable[Settings]) -> Network:
    """The network with every way out that some settings need."""
    services = (own.service for own in settings)
    return with_ways_out(network, (place for s in services for place in (*s.depots, *s.tips)))


def marks_onto(network: Network, marks: Marks) -> Marks:
    """Marks with a blank entry for each way out that has been added since they were made."""
    if len(marks) == len(network) or not network.fixed_minutes.any():
        return marks
    blank = Marks.blank(len(network))

    def resized(own: Marks) -> Marks:
        columns = {
            name: np.concatenate([getattr(own, name), getattr(blank, name)[len(own) :]])
            for name in (*BLANK, *BLANK_OBJECTS)
        }
        kept: dict[str, Any] = {name: column[: len(network)] for name, column in columns.items()}
        return replace(blank, containers=own.containers, **kept)

    return marks.mapped(resized)


def plan_onto(network: Network, plan: Plan) -> Plan:
    """The same plan on a network that has other ways out. Any other network leaves it as it is."""
    old = plan.network
    if old is network or not network.fixed_minutes.any() or _in_town(old) != _in_town(network):
        return plan
    street, junction = np.arange(len(old)), np.arange(len(old.node_id))
    driven = {arc >> 1 for route in plan.routes for arc in route.arcs.tolist()}
    for way in np.flatnonzero(old.fixed_minutes).tolist():
        if (same := network.index.get(old.ids[way])) is not None:
            street[way], junction[old.v[way]] = same, network.v[same]
        elif way in driven:
            return plan

    def renumbered(arcs: Ints) -> Ints:
        return np.where(arcs == TIP, TIP, 2 * street[arcs >> 1] + (arcs & 1))

    return plan.changed(
        network=network,
        marks=marks_onto(network, plan.marks),
        routes=tuple(replace(route, arcs=renumbered(route.arcs)) for route in plan.routes),
        depot=None if plan.depot is None else int(junction[plan.depot]),
        tips=tuple(junction[list(plan.tips)].tolist()),
        sites=tuple(site._replace(junction=int(junction[site.junction])) for site in plan.sites),
    )


def _in_town(network: Network) -> list[tuple[int, str]]:
    """The number and the id of each street that is no way out."""
    streets = np.flatnonzero(network.fixed_minutes == 0).tolist()
    return [(street, network.ids[street]) for street in streets]
