"""Where a route turns round, where it reverses, and where the crew walks."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.work import Work
from prpp.model.town.medians import LONGEST_RUN, Run, median_turns
from prpp.model.town.turning import Turning, find_turning

# A plan's copies share its `Work` for as long as they share its streets, marks and settings.
_found: WeakKeyDictionary[Work, dict[tuple[str, frozenset[int]], tuple[Turning, Bools]]]
_found = WeakKeyDictionary()


class Manoeuvres(NamedTuple):
    """One entry per step of a route."""

    u_turn: Bools  # the truck turns round to enter the step
    reversing: Bools  # it backs along the step into a dead end
    on_foot: Bools  # the crew walks the step, in or out, while the truck stands
    metres: Floats  # the length of the step; 0 at a tip
    came_by: Ints  # the arc from which the truck turns into the step, or TIP if it makes no turn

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
    arcs, (turning, backwards) = route.arcs, _turning(plan, route.truck.type)
    on_foot = turning.walked_steps(arcs)
    reversing = backwards[arcs] & (arcs != TIP) & ~on_foot
    driven, came_by = np.flatnonzero(~on_foot), np.full(len(arcs), TIP)
    came_by[driven[1:]] = arcs[driven[:-1]]
    came_by[arcs == TIP] = TIP
    # A truck that has reversed into a dead end just drives out again.
    u_turn = (came_by != TIP) & (arcs == came_by ^ 1) & ~backwards[came_by]
    runs = median_turns(plan.network, turning.settings)
    u_turn[driven[_last_steps(arcs[driven].tolist(), runs)]] = True
    metres = np.where(arcs == TIP, 0.0, plan.network.length_m[arcs >> 1])
    return Manoeuvres(u_turn, reversing, on_foot, metres, came_by)


def _turning(plan: Plan, truck_type: str) -> tuple[Turning, Bools]:
    """How a truck type deals with dead ends, and the arcs that it drives backwards."""
    sites = [site.junction for site in plan.sites if site.truck_type == truck_type]
    stops = frozenset(sites or [*plan.tips, *([] if plan.depot is None else [plan.depot])])
    known = _found.setdefault(plan.work, {})
    if (truck_type, stops) not in known:
        turning = find_turning(
            plan.network, plan.marks_of(truck_type), plan.settings_of(truck_type)
        )
        known[truck_type, stops] = turning, turning.reversing(stops)
    return known[truck_type, stops]


def _last_steps(arcs: list[int], runs: frozenset[Run]) -> list[int]:
    """The positions at which a drive completes one of some runs."""
    lengths = range(2, LONGEST_RUN + 1) if runs else ()
    return [
        last
        for length in lengths
        for last, run in enumerate(
            zip(*(arcs[n:] for n in range(length)), strict=False), length - 1
        )
        if run in runs
    ]
