"""Mending a route without a search: it keeps the order of its stops, and finds new ways between."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from prpp.model.arrays import Bools, Ints
from prpp.model.plans.route import STEP_COLUMNS, TIP, Route
from prpp.model.service.work import NO_CONTAINER
from prpp.planning import effort
from prpp.planning.survey import Survey
from prpp.planning.survey.moves import link_sources
from prpp.planning.trucks import costs

_STANDING = -1  # in place of a state: at a depot or a tip, which a truck leaves in any direction
_NEARBY_COST = 1500 * effort.PER_METRE
_NEW = -1  # in place of a step of the old route
_DRIVING = {"collect": False, "side": 0, "container": NO_CONTAINER, "given": False, "done": False}


class Detours:
    """The cheapest legal ways of one truck type."""

    def __init__(self, found: Survey, truck_type: str) -> None:
        self._found, self._reach = found, found.reach_of(truck_type)
        self._network, self._turns = found.blank.network, self._reach.access.turns

    def relinked(self, route: Route, collects: Bools) -> Route | None:
        """The route with only some of its collecting, along the streets that are open now.

        A drive between two stops stays as it is if both stay and it is still legal. So do the
        steps that are done. The route may have gaps, and its depot or tip may have moved. None if
        a stop can no longer be made.
        """
        first, driven = int(route.done.sum()), route.arcs != TIP
        ends = self._network.head[route.arcs[driven][np.cumsum(driven) - 1]]
        if (depot := self._start(route)) is None:
            return None
        arcs, sources = route.arcs[:first].tolist(), list(range(first))
        junction = int(ends[first - 1]) if first else depot
        state = self._state_after(arcs)
        # The step at which the old drive to the next stop begins, or None if that is of no use.
        gap: int | None = first
        loaded = first > 0 and self._is_loaded(route, first)
        home = len(driven)  # the last stop, which is no step
        for stop in [*np.flatnonzero((route.collect | ~driven) & ~route.done).tolist(), home]:
            is_pass = stop < home and bool(driven[stop])
            if stop < home and not (collects[stop] if is_pass else loaded):
                gap = None
                continue
            places = [depot] if stop == home else self._tips(route, stop, int(ends[stop]))
            if (goals := self._goals(route, stop, places)) is None:
                return None
            old = range(0) if gap is None else range(gap, stop + is_pass)
            states = self._as_before(state, junction, route.arcs[old], goals)
            if states is not None:
                sources += old
            elif not is_pass and junction in places:
                states = []
            elif (states := self._cheapest(state, junction, goals)) is not None:
                sources += [*[_NEW] * (len(states) - 1), stop if is_pass else _NEW]
            else:
                return None
            if states:
                arcs += self._turns.arc[states].tolist()
                state, junction = states[-1], int(self._network.head[arcs[-1]])
            if stop < home and not is_pass:
                arcs.append(TIP)
                sources.append(stop)
                state = _STANDING
            gap, loaded = stop + 1, is_pass
        return _along(route, np.array(arcs, np.int64), np.array(sources, np.int64))

    def _start(self, route: Route) -> int | None:
        """The depot's junction. A postman without a depot starts on the first open street."""
        if depot := self._found.blank.depot_of(route.truck.type):
            return depot.junction
        usable = route.arcs[np.isin(route.arcs, self._turns.arc)]
        return int(self._network.tail[usable[0]]) if len(usable) else None

    def _tips(self, route: Route, stop: int, before: int) -> list[int]:
        """Where a stop may unload: at its tip, or at any of its stream's if that one has gone."""
        sites = self._found.blank.tips_of(route.truck.type, int(route.stream[stop]))
        tips = [tip.junction for tip in sites]
        return [before] if before in tips else tips

    @staticmethod
    def _is_loaded(route: Route, step: int) -> bool:
        """Whether anything has been collected since the last tip before a step."""
        trip = np.cumsum(route.arcs[:step] == TIP)
        return bool(route.collect[:step][trip == trip[-1]].any())

    def _goals(self, route: Route, stop: int, places: list[int]) -> Ints | None:
        """The states in which a truck makes a stop, or comes home. None if there is none."""
        blank = self._found.blank
        if stop < len(route.arcs) and route.arcs[stop] != TIP:
            job = blank.jobs(route)[stop]
            states, way = self._reach.states[job], route.arcs[stop] & 1
            if states[way] >= 0:
                return states[[way]]
            return None if self._reach.each_way[job] or states.max() < 0 else states[[1 - way]]
        return np.flatnonzero(np.isin(self._network.head[self._turns.arc], places))

    def _onward(self, state: int) -> Ints:
        return self._turns.to[self._turns.first[state] : self._turns.first[state + 1]]

    def _next(self, state: int, arc: int) -> int | None:
        """The state after driving one more arc; None if the turn or the street is not allowed."""
        states = np.flatnonzero(self._turns.fresh) if state == _STANDING else self._onward(state)
        states = states[self._turns.arc[states] == arc]
        return int(states[0]) if len(states) else None

    def _as_before(self, state: int, junction: int, arcs: Ints, goals: Ints) -> list[int] | None:
        """The states of an old drive, if it still leads legally from a junction to a goal."""
        if not len(arcs) or self._network.tail[arcs[0]] != junction:
            return None
        states = [state]
        for arc in arcs.tolist():
            if (reached := self._next(states[-1], arc)) is None:
                return None
            states.append(reached)
        return states[1:] if arcs[-1] in self._turns.arc[goals] else None

    def _state_after(self, arcs: list[int]) -> int:
        """The state after steps that are done, of which some may be closed by now."""
        state = _STANDING
        for arc in arcs:
            reached = None if arc == TIP else self._next(state, arc)
            if reached is None and arc != TIP:
                reached = self._next(_STANDING, arc)
            state = _STANDING if reached is None else reached
        return state

    def _cheapest(self, state: int, junction: int, goals: Ints) -> list[int] | None:
        """The states of the cheapest way of one step or more to any goal, if there is one."""
        turns = self._turns
        if state == _STANDING:
            roots = np.flatnonzero(turns.fresh & (self._network.tail[turns.arc] == junction))
            first_cost = self._passing[roots]
        else:
            roots = self._onward(state)
            first_cost = self._passing[roots] + turns.cost[turns.first[state] :][: len(roots)]
        if not len(roots) or not len(goals):
            return None
        # Most ways are short, and looking nearby first spares a search of the whole town.
        for limit in (_NEARBY_COST, np.inf):
            cost, before = dijkstra(
                self._graph, indices=roots, return_predecessors=True, limit=limit
            )
            totals = cost[:, goals] + first_cost[:, None]
            if totals.min() < limit:
                break
        else:
            return None
        root, goal = np.unravel_index(totals.argmin(), totals.shape)
        states = [int(goals[goal])]
        while states[-1] != roots[root]:
            states.append(int(before[root, states[-1]]))
        return states[::-1]

    @cached_property
    def _passing(self) -> Ints:
        """The cost of driving each state's street, which is never quite nothing."""
        settings = self._found.blank.settings_of(self._reach.kind.name)
        return np.maximum(costs.drive_costs(self._network, settings), 1)[self._turns.arc >> 1]

    @cached_property
    def _graph(self) -> csr_array:
        turns = self._turns
        cost = (turns.cost + self._passing[turns.to]).astype(float)
        return csr_array((cost, (link_sources(turns), turns.to)), (len(turns.arc),) * 2)


def _along(route: Route, arcs: Ints, sources: Ints) -> Route:
    """A route along new arcs, each with the step of the old route that it repeats, or _NEW."""
    if np.array_equal(arcs, route.arcs) and np.array_equal(sources, np.arange(len(arcs))):
        return route
    is_new = sources == _NEW
    # A new drive belongs to the stream of the stop that it leads to, or else to the last one.
    leads_to = np.minimum.accumulate(np.where(is_new, len(route.arcs) - 1, sources)[::-1])[::-1]
    columns: dict[str, Any] = {name: getattr(route, name)[leads_to] for name in STEP_COLUMNS}
    for name, value in _DRIVING.items():
        columns[name] = np.where(is_new, value, columns[name])
    break_before = min(int(np.searchsorted(leads_to, route.break_before)), len(arcs) - 1)
    columns["arcs"] = arcs
    return replace(route, **columns, break_before=break_before)
