"""Leading routes past the place that the planner has named for the break.

The search leaves time for the way there and back. Each route then makes the cheapest detour that
begins near its middle, if that keeps it within its limits.
"""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.check import check_routes
from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.plans.route import STEP_COLUMNS
from prpp.model.plans.wishes import BREAK_WINDOW
from prpp.model.service.work import NO_CONTAINER
from prpp.planning import effort
from prpp.planning.breaks import NAMED, BreakPlaces
from prpp.planning.routes import with_routes
from prpp.planning.survey import Survey
from prpp.planning.survey.moves import link_sources
from prpp.planning.survey.places import nearest_junction
from prpp.planning.survey.reach import Reach
from prpp.planning.trucks import costs
from prpp.planning.trucks.windows import with_tolls

USUAL_WAY = 0.8  # the search leaves time for the detour from this share of the streets
MOST_OF_A_SHIFT = 0.15  # but no more than this
_DRIVING = {"collect": False, "side": 0, "container": NO_CONTAINER, "given": False}


class _Ways:
    """One truck type's cheapest ways to the place and on, for each state that ends there."""

    def __init__(self, blank: Plan, reach: Reach) -> None:
        network, settings, turns = (
            blank.network,
            blank.settings_of(reach.kind.name),
            with_tolls(reach),
        )
        assert settings.break_at is not None
        self.turns, heads = turns, network.head[turns.arc]
        place = nearest_junction(network, settings.break_at, np.unique(heads[turns.fresh]))
        self.there = np.flatnonzero(heads == place)
        self.passing = np.maximum(costs.drive_costs(network, settings), 1)[turns.arc >> 1]
        cost = (turns.cost + self.passing[turns.to]).astype(float)
        graph = csr_array((cost, (link_sources(turns), turns.to)), (len(heads),) * 2)
        self.cost_on, self.before = dijkstra(graph, indices=self.there, return_predecessors=True)
        self.cost_to, self.after = dijkstra(graph.T, indices=self.there, return_predecessors=True)

    def states(self, arcs: Ints) -> Ints:
        """The state of each step of a legal route, or TIP."""
        turns, states = self.turns, [TIP]
        for arc in arcs.tolist():
            options = np.flatnonzero(turns.fresh)
            if states[-1] != TIP:
                options = turns.to[turns.first[states[-1]] : turns.first[states[-1] + 1]]
            states.append(next(iter(options[turns.arc[options] == arc].tolist()), TIP))
        return np.array(states[1:])

    def between(self, row: int, start: int, end: int) -> tuple[Ints, int]:
        """The arcs after one state and before another, and how many of them lead to the place."""
        there, onward = [start], [end]
        while there[-1] != self.there[row]:
            there.append(self.after[row, there[-1]])
        while onward[-1] != self.there[row]:
            onward.append(self.before[row, onward[-1]])
        return self.turns.arc[[*there[1:], *onward[-2:0:-1]]], len(there) - 1


def _wanted(blank: Plan, reach: Reach) -> bool:
    settings = blank.settings_of(reach.kind.name)
    return bool(settings.break_at and settings.break_minutes and reach.able.any())


def time_for_break_place(found: Survey, reach: Reach) -> int:
    """What the search leaves of a truck type's shift for the detour, in the solver's units."""
    if not _wanted(found.blank, reach):
        return 0
    settings, ways = found.blank.settings_of(reach.kind.name), _Ways(found.blank, reach)
    detours: Floats = (ways.cost_to + ways.cost_on).min(axis=0)[
        reach.states[reach.able].max(axis=1)
    ]
    # Costs are in lengths of residential street, and so tell the time at its speed.
    metres = np.quantile(detours[np.isfinite(detours)], USUAL_WAY) / effort.PER_METRE
    time = int(effort.ticks(metres * 3.6 / settings.drive_kmh))
    return min(time, int(MOST_OF_A_SHIFT * effort.shift_ticks(settings)))


def past_break_place(found: Survey, plan: Plan) -> Plan:
    """The plan in which each route that may change, and has the time, takes its break there."""
    for reach in found.reaches:
        if not _wanted(plan, reach):
            continue
        ways, places, routes = _Ways(plan, reach), BreakPlaces(plan), list(plan.routes)
        for n, route in enumerate(plan.routes):
            is_there = places.kinds(route)[route.break_before] == NAMED
            if route.truck.type == reach.kind.name and not route.locked and not is_there:
                routes[n] = _with_detour(ways, route)
        tried = with_routes(plan, routes)
        kept = (
            old if check_routes(tried, [new]) else new
            for old, new in zip(plan.routes, tried.routes, strict=True)
        )
        plan = with_routes(plan, kept)
    return plan


def _with_detour(ways: _Ways, route: Route) -> Route:
    """The route with the drive between two of its visits led past the place."""
    states, ends = ways.states(route.arcs), np.cumsum(route.minutes)
    events = np.flatnonzero(route.collect | (route.arcs == TIP))
    first, second = events[:-1], events[1:]
    near_middle = np.abs(ends[first] / ends[-1] - 0.5) < BREAK_WINDOW * 0.8
    possible = near_middle & (states[first] != TIP) & (states[second] != TIP)
    first, second = first[possible], second[possible]
    if not len(first):
        return route
    driven = np.cumsum(np.where(states == TIP, 0, ways.passing[states]))
    added = ways.cost_to[:, states[first]] + ways.cost_on[:, states[second]]
    added[ways.there[:, None] == states[second]] = np.inf  # it gets there only by collecting
    added -= driven[second] - driven[first]
    row, gap = np.unravel_index(added.argmin(), added.shape)
    if np.isinf(added[row, gap]):
        return route
    left, joined = int(first[gap]), int(second[gap])
    arcs, to_place = ways.between(int(row), states[left], states[joined])
    steps = np.r_[: left + 1, np.full(len(arcs), left), joined : len(states)]
    columns = {name: getattr(route, name)[steps] for name in STEP_COLUMNS}
    for name, value in (_DRIVING | {"arcs": arcs}).items():
        columns[name][left + 1 : left + 1 + len(arcs)] = value
    return replace(route, break_before=left + 1 + to_place, **columns)
