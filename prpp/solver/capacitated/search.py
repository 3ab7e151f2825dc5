"""The search's main loop: anneal plans window by window, while the temperature falls.

A large problem has one plan, in which the workers take windows that share no route. A small one
is its own window, and has a population of plans, of which the longest drop out.
"""

from collections import deque
from concurrent.futures import Executor, ThreadPoolExecutor
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from prpp.solver.capacitated.annealing.anneal import AnnealingRun
from prpp.solver.capacitated.params import CapacitatedParams
from prpp.solver.capacitated.retour import retour
from prpp.solver.capacitated.tasks import TaskRoute, Tasks, deadhead
from prpp.solver.capacitated.windows import chop, nearby_routes
from prpp.solver.control import Control, Progress
from prpp.solver.random import generator


@dataclass(eq=False)
class Member:
    """One plan of the population."""

    routes: list[TaskRoute]
    penalty: float  # the price of a unit of overload with which its last window ended
    standing: float  # its deadhead, smoothed over the last windows


class WindowChoice(NamedTuple):
    """The window that one worker is to search."""

    member: Member
    routes: list[TaskRoute]  # some of the member's
    focus: int  # a node
    seed: int


class WindowResult(NamedTuple):
    """What a worker has made of its window."""

    given: WindowChoice
    routes: list[TaskRoute]
    penalty: float


def improve(
    tasks: Tasks, routes: list[TaskRoute], control: Control, params: CapacitatedParams
) -> list[TaskRoute]:
    """The shortest routes that are found before the control ends."""
    population, iteration = Population(tasks, routes, control, params), 0
    with ThreadPoolExecutor(control.workers) as threads:
        while deadhead(population.best) and (done := control.done(iteration)) < 1:
            control.report(Progress(done, tasks.service + deadhead(population.best)))
            moves = params.sweeps * population.segments
            if control.iterations is not None:
                moves = min(moves, control.iterations - iteration)
            population.cull(done)
            population.step(threads, moves, done)
            iteration += moves
    return population.best


class Population:
    """The plans in hand, which are all valid between windows, and the best one so far."""

    def __init__(
        self, tasks: Tasks, routes: list[TaskRoute], control: Control, params: CapacitatedParams
    ) -> None:
        self._tasks, self._params, self._workers = tasks, params, control.workers
        self._random = np.random.default_rng(control.seed % 2**64)
        count = len(tasks.edges)
        self._is_small = count <= params.most_small
        self.best, self.segments = routes, count if self._is_small else params.segments
        between_tasks = sum(route.gaps[1:-1].sum() for route in routes)
        self._unit = max((tasks.service + between_tasks) / count, 1.0)
        penalty = params.first_penalty * self._unit / max(tasks.demand[tasks.edges].mean(), 1.0)
        self._first_size = self._affordable(control) if self._is_small else 1
        self._members = deque(
            Member(routes, penalty, deadhead(routes)) for _ in range(self._first_size)
        )

    def cull(self, done: float) -> None:
        """Drop the plans that stand worst, until the population has the size that is due."""
        share = np.interp(done, [self._params.cull_from, self._params.cull_until], [0, 1])
        while len(self._members) > max(round(self._first_size ** (1 - share)), self._workers):
            self._members.remove(max(self._members, key=lambda member: member.standing))

    def step(self, threads: Executor, moves: int, done: float) -> None:
        """Let each worker search a window. Where two windows overlap, the better one counts."""
        params = self._params
        temperature = self._unit * params.hot * (params.cold / params.hot) ** done
        temperature *= min(1.0, (1 - done) / params.freeze_share)
        choices: list[WindowChoice] = []
        for _ in range(self._workers):
            self._members.rotate()
            choices.append(self._choose(self._members[0], choices))
        outcomes = threads.map(lambda given: self._search(given, moves, temperature), choices)
        for outcome in sorted(
            outcomes, key=lambda o: deadhead(o.routes) - deadhead(o.given.routes)
        ):
            self._take(outcome)

    def _affordable(self, control: Control) -> int:
        moves = control.seconds_left() * self._params.moves_per_second
        if control.iterations is not None:
            moves = min(moves, control.iterations)
        plans = moves * self._workers / (self.segments * self._params.sweeps_per_plan)
        return max(int(min(plans, self._params.most_plans)), self._workers)

    def _choose(self, member: Member, earlier: list[WindowChoice]) -> WindowChoice:
        busy = {route for given in earlier if given.member is member for route in given.routes}
        routes = [route for route in member.routes if route not in busy]
        if len(routes) < self._params.fewest_routes:
            routes = member.routes
        focus = self._tasks.tail[self._random.choice(np.concatenate([r.arcs for r in routes]))]
        if not self._is_small:
            routes = nearby_routes(self._tasks, routes, focus, self._params, self._random)
        return WindowChoice(member, routes, focus, int(self._random.integers(2**62)))

    def _search(self, given: WindowChoice, moves: int, temperature: float) -> WindowResult:
        tasks, params, random = self._tasks, self._params, np.random.default_rng(given.seed)
        window = chop(tasks, given.routes, given.focus, self.segments, params, random)
        run = AnnealingRun(moves, float(temperature), float(given.member.penalty))
        found, penalty = window.search(run, params.moves, generator(given.seed))
        routes = [retour(tasks, tasks.route(arcs), params, random) for arcs in found]
        return WindowResult(given, routes, penalty)

    def _take(self, outcome: WindowResult) -> None:
        member, replaced = outcome.given.member, set(outcome.given.routes)
        if not replaced.issubset(member.routes):
            return
        member.routes = [route for route in member.routes if route not in replaced] + outcome.routes
        member.penalty = outcome.penalty
        member.standing += self._params.smoothing * (deadhead(member.routes) - member.standing)
        self.best = min(self.best, member.routes, key=deadhead)
