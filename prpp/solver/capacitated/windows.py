"""Windows: a few neighbouring routes, chopped into few enough segments for a small table.

A *segment* is a run of a route's tasks that stays together while the window is searched. Segments
are short near the window's focus and long far from it, so a window of any size is as much work.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.capacitated.annealing.anneal import AnnealingRun, Copies, anneal
from prpp.solver.capacitated.annealing.routes import Move, Routes, Segments
from prpp.solver.capacitated.params import CapacitatedParams, RuinRepairParams
from prpp.solver.capacitated.tasks import TaskRoute, Tasks
from prpp.solver.random import Generator


class Window(NamedTuple):
    """Some routes of a plan, as a small problem of their own."""

    segments: Segments
    routes: list[Ints]  # each route's arcs of segments
    runs: list[Ints]  # per segment, its arcs of tasks

    def search(
        self, run: AnnealingRun, params: RuinRepairParams, random: Generator
    ) -> tuple[list[Ints], float]:
        """Anneal, with one empty route to spare. Returns the routes' tasks and the last penalty."""
        routes = Routes.of(self.segments, [*self.routes, np.zeros(0, np.int64)])
        copies = Copies(*(Routes(*map(np.copy, routes)) for _ in Copies._fields))
        penalty = anneal(self.segments, copies, Move.blank(routes), run, params, random)
        return [self._expanded(arcs) for arcs in copies.result.listed()], penalty

    def _expanded(self, arcs: Ints) -> Ints:
        runs = self.runs
        return np.concatenate(
            [runs[a >> 1][::-1] ^ 1 if a & 1 else runs[a >> 1] for a in arcs.tolist()]
        )


def nearby_routes(
    tasks: Tasks,
    routes: list[TaskRoute],
    focus: int,
    params: CapacitatedParams,
    random: np.random.Generator,
) -> list[TaskRoute]:
    """A random number of the routes nearest to a node. Merely driving past it counts by chance."""
    arcs, first = _joined(routes)
    last = np.append(first[1:], len(arcs)) - 1
    away = tasks.hubs.table(np.array([focus]), np.append(tasks.tail[arcs], tasks.depot))[0]
    away, depot_away = away[:-1].astype(float), float(away[-1])
    serving = np.minimum.reduceat(away, first)
    depot_gaps = np.array([route.gaps[[0, -1]] for route in routes]).T
    half_detour = (away[[first, last]] + depot_away - depot_gaps).min(axis=0) / 2
    closeness = random.triangular(0, 1, 1, len(routes)) * serving
    closeness = np.maximum(closeness, np.minimum(serving, half_detour))
    order = np.argsort(closeness * random.uniform(1, 2, len(routes)), kind="stable")
    wanted = params.fewest_routes * (params.most_routes / params.fewest_routes) ** random.random()
    enough = np.searchsorted(np.cumsum((last + 1 - first)[order]), params.segments)
    return [routes[number] for number in order[: max(int(wanted), enough)]]


def chop(
    tasks: Tasks,
    routes: list[TaskRoute],
    focus: int,
    count: int,
    params: CapacitatedParams,
    random: np.random.Generator,
) -> Window:
    """Chop routes at random into `count` segments, or as many as they have tasks."""
    arcs, first = _joined(routes)
    gaps = np.concatenate([route.gaps[:-1] for route in routes])
    # A gap deserves a cut the more, the longer it is and the nearer to the focus it passes.
    weight = gaps + tasks.graph.length[arcs >> 1].mean() + 1
    sharpness = random.uniform(0, params.most_sharpness)
    weight /= (1 + _detour_rank(tasks, arcs, gaps, focus) / count) ** sharpness
    draws = random.exponential(size=len(arcs)) / weight
    draws[first] = -1
    starts = np.sort(np.argsort(draws, kind="stable")[: max(count, len(routes))])

    lasts = np.append(starts[1:], len(arcs)) - 1
    ends = np.column_stack([tasks.tail[arcs[starts]], tasks.tail[arcs[lasts] ^ 1]]).ravel()
    demand = np.add.reduceat(tasks.demand[arcs >> 1], starts)
    segments = _segments(
        tasks, np.r_[tasks.depot, tasks.depot, ends], np.r_[0, demand], params, random
    )
    own = np.split(2 * np.arange(1, len(starts) + 1), np.searchsorted(starts, first[1:]))
    return Window(segments, own, np.split(arcs, starts))


def _joined(routes: list[TaskRoute]) -> tuple[Ints, Ints]:
    """All routes' arcs, and where each route begins among them."""
    sizes = np.array([len(route.arcs) for route in routes])
    return np.concatenate([route.arcs for route in routes]), np.cumsum(sizes) - sizes


def _detour_rank(tasks: Tasks, arcs: Ints, gaps: Ints, focus: int) -> Ints:
    """For the gap before each arc, how many others could pass the focus with less of a detour."""
    ends = np.r_[tasks.tail[np.roll(arcs, 1) ^ 1], tasks.tail[arcs]]
    by_focus = tasks.hubs.table(np.array([focus]), ends).reshape(2, -1).sum(axis=0, dtype=np.int64)
    return np.argsort(np.argsort(by_focus - gaps, kind="stable"))


def _segments(
    tasks: Tasks, ends: Ints, demand: Ints, params: CapacitatedParams, random: np.random.Generator
) -> Segments:
    nodes, tail = np.unique(ends, return_inverse=True)
    distance = tasks.hubs.table(nodes, nodes)
    to_node = np.minimum(distance[tail[0::2]], distance[tail[1::2]])
    apart = np.minimum(to_node[:, tail[2::2]], to_node[:, tail[3::2]]).astype(np.int64)
    np.fill_diagonal(apart[1:], -1)
    # The low bits break ties at random and make all keys differ, so any sort gives the same order.
    numbers = random.permutation(apart.shape[1])
    keys = np.sort(apart[:, numbers] << 16 | np.arange(len(numbers)))[:, : params.neighbours]
    return Segments(
        tail=tail.astype(np.uint16),
        demand=demand,
        span=distance[tail[0::2], tail[1::2]].astype(np.int64),
        distance=distance,
        neighbours=np.ascontiguousarray(1 + numbers[keys & 0xFFFF], np.uint16),
        capacity=tasks.capacity,
    )
