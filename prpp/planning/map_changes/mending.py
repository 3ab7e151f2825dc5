"""Making a route whole again after the map has changed under it."""

from collections.abc import Callable, Sequence
from heapq import heappop, heappush
from typing import NamedTuple

from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP
from prpp.model.service.work import NO_WORK
from prpp.planning.survey.reach import Reach
from prpp.planning.trucks import costs

_STANDING = -1  # in place of a state: at the depot or a tip, which a truck leaves in any direction


class Step(NamedTuple):
    """A step of a route on the new map."""

    arc: int
    job: int  # NO_WORK where the truck only drives or unloads
    was: int  # the step of the old route that it stands for


class _Whereabouts(NamedTuple):
    """A junction, and the states of the turn graph in which the truck may have come there."""

    junction: int
    states: tuple[int, ...] = (_STANDING,)


class Mender:
    """Keeps the order of a route's work, and each way between that can still be driven."""

    def __init__(self, blank: Plan, reach: Reach) -> None:
        network, turns = blank.network, reach.access.turns
        self._blank, self._reach = blank, reach
        self._arc, self._first, self._to = (c.tolist() for c in (turns.arc, turns.first, turns.to))
        self._head = network.head[turns.arc].tolist()
        passing = costs.drive_costs(network, blank.settings_of(reach.kind.name))[turns.arc >> 1]
        self._link_cost = (turns.cost + passing[turns.to]).tolist()
        self._leaving: dict[int, list[tuple[int, int]]] = {}
        for state in turns.fresh.nonzero()[0].tolist():
            tail = int(network.tail[self._arc[state]])
            self._leaving.setdefault(tail, []).append((state, int(passing[state])))

    def mended(self, steps: Sequence[Step], streams: Sequence[int]) -> list[Step]:
        """A closed route with the same work. `streams` has the stream of each old step."""
        home = self._reach.access.depot
        if home is None:  # A postman's walk may start anywhere.
            first = next(step for step in steps if step.job != NO_WORK)
            start = steps[0] if steps[0].arc in self._arc else first
            home = int(self._blank.network.tail[start.arc])
        route: list[Step] = []
        here, way, loaded = _Whereabouts(home), [], False
        for step in steps:
            if step.job != NO_WORK:
                added, here = self._to_work(here, way, step)
                route, way, loaded = route + added, [], True
            elif step.arc != TIP:
                way.append(step)
            elif loaded:
                tips = self._blank.tips_of(self._reach.kind.name, streams[step.was])
                added, here = self._to_junction(here, way, {tip.junction for tip in tips}, step.was)
                route, way, loaded = [*route, *added, step], [], False
                here = _Whereabouts(here.junction)
        return route + self._to_junction(here, way, {home}, steps[-1].was)[0]

    def _to_work(
        self, here: _Whereabouts, way: list[Step], work: Step
    ) -> tuple[list[Step], _Whereabouts]:
        if there := self._followed(here, [*way, work]):
            return [*way, work], there
        target = int(self._reach.states[work.job, work.arc & 1])
        added, there = self._cheapest(here, target.__eq__, work.was)
        return [*added[:-1], work], there

    def _to_junction(
        self, here: _Whereabouts, way: list[Step], junctions: set[int], was: int
    ) -> tuple[list[Step], _Whereabouts]:
        if (there := self._followed(here, way)) and there.junction in junctions:
            return way, there
        if here.junction in junctions:
            return [], here
        return self._cheapest(here, lambda state: self._head[state] in junctions, was)

    def _followed(self, here: _Whereabouts, way: list[Step]) -> _Whereabouts | None:
        """Where some steps lead, or None if they can no longer be driven."""
        for step in way:
            onward = (own for state in here.states for own, _ in self._onward(here, state))
            states = tuple({state for state in onward if self._arc[state] == step.arc})
            if not states:
                return None
            here = _Whereabouts(self._head[states[0]], states)
        return here

    def _onward(self, here: _Whereabouts, state: int) -> list[tuple[int, int]]:
        """The states that may follow one, each with the cost of turning into it and passing it."""
        if state == _STANDING:
            return self._leaving.get(here.junction, [])
        links = slice(self._first[state], self._first[state + 1])
        return list(zip(self._to[links], self._link_cost[links], strict=True))

    def _cheapest(
        self, here: _Whereabouts, arrived: Callable[[int], bool], was: int
    ) -> tuple[list[Step], _Whereabouts]:
        """Dijkstra's search, which stops at once. Most gaps are a block or two wide.

        The turn graph is strongly connected, so it always arrives.
        """
        first_moves = (move for state in here.states for move in self._onward(here, state))
        heap = sorted((cost, state, _STANDING) for state, cost in first_moves)
        before: dict[int, int] = {}
        while True:
            cost, state, previous = heappop(heap)
            if state in before:
                continue
            before[state] = previous
            if arrived(state):
                break
            for following, more in self._onward(here, state):
                if following not in before:
                    heappush(heap, (cost + more, following, state))
        there, way = _Whereabouts(self._head[state], (state,)), []
        while state != _STANDING:
            way.append(Step(self._arc[state], NO_WORK, was))
            state = before[state]
        return way[::-1], there
