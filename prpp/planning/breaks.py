"""Where a crew takes its break: near the middle of the route, at a place fit for a rest."""

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route
from prpp.model.plans.wishes import BREAK_WINDOW
from prpp.model.town.network import Network

# A route passes the planner's place if it comes this much less near than the nearest junction.
NEAR_METRES = 100.0
# The kinds of places, from the best to the worst. The last is amid walking or reversing.
NAMED, YARD, QUIET, THROUGH, DEAD_END, MIDWAY = range(6)


class BreakPlaces:
    """A town's junctions, by how well they suit a break."""

    def __init__(self, plan: Plan) -> None:
        network = plan.network
        through = ~_dead_ends(network)
        self._plan, self._kind = plan, np.full(len(network.node_id), DEAD_END)
        for kind, streets in ((QUIET, through), (THROUGH, through & network.main_road)):
            self._kind[network.u[streets]] = self._kind[network.v[streets]] = kind
        if (place := plan.settings.break_at) is not None:
            offsets = network.to_metres(network.node_points) - network.to_metres(place[::-1])
            metres = np.hypot(*offsets.T)
            self._kind[metres <= metres.min() + NEAR_METRES] = NAMED

    def best_step(self, route: Route) -> int:
        """The step before which the break is best taken."""
        if len(route.arcs) < 2:
            return 0
        ends = np.cumsum(route.minutes)
        from_middle = np.abs(ends[:-1] - ends[-1] / 2)
        near = (from_middle <= BREAK_WINDOW * ends[-1] - 1e-6) | (from_middle == from_middle.min())
        return 1 + int(np.lexsort((from_middle, self.kinds(route)[1:], ~near))[0])

    def kinds(self, route: Route) -> Ints:
        """The kind of place at which the truck stands before each step."""
        plan, driven = self._plan, route.arcs != TIP
        # Before the first street, -1 wraps round to the last one, which ends at the depot.
        ends = plan.network.head[route.arcs[driven][np.cumsum(driven) - 1]]
        junctions = np.roll(ends, 1)
        depot = plan.depot_of(route.truck.type)
        at_yard = np.roll(~driven, 1) | (junctions == (depot.junction if depot else -1))
        kinds = np.minimum(self._kind[junctions], np.where(at_yard, YARD, DEAD_END))
        moves = manoeuvres(plan, route)
        midway = (moves.on_foot & np.roll(moves.on_foot, 1)) | np.roll(moves.reversing, 1)
        return np.where(midway, MIDWAY, kinds)


def _dead_ends(network: Network) -> Bools:
    """The streets that lead to no loop."""
    left = np.ones(len(network), bool)
    while True:
        ways = np.bincount(np.r_[network.u[left], network.v[left]], minlength=len(network.node_id))
        last = left & ((ways[network.u] == 1) | (ways[network.v] == 1))
        if not last.any():
            return ~left
        left &= ~last
