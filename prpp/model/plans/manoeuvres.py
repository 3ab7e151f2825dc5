"""Where a route turns round, where it reverses, and where the crew walks."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats
from prpp.model.plans.plan import TIP, Plan, Route


class Manoeuvres(NamedTuple):
    """One entry per step of a route."""

    u_turn: Bools  # the truck turns round to enter the step
    reversing: Bools  # it backs along the step into a dead end
    on_foot: Bools  # the crew walks the step, in or out, while the truck stands
    metres: Floats  # the length of the step; 0 at a tip

    @property
    def driven_m(self) -> Floats:
        """The metres that the truck itself covers in each step, forwards or backwards."""
        return np.where(self.on_foot, 0.0, self.metres)

    @property
    def reversed_m(self) -> Floats:
        """The metres that it covers backwards."""
        return np.where(self.reversing, self.metres, 0.0)


def manoeuvres(plan: Plan, route: Route) -> Manoeuvres:
    """What the truck and its crew do in each step of a route."""
    arcs = route.arcs
    u_turn, reversing, on_foot = np.zeros((3, len(arcs)), bool)
    u_turn[1:] = arcs[1:] == arcs[:-1] ^ 1
    metres = np.where(arcs == TIP, 0.0, plan.network.length_m[arcs >> 1])
    return Manoeuvres(u_turn, reversing, on_foot, metres)
