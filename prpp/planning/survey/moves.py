"""Which arc may follow which: the graph behind every truck's route."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from prpp.model.arrays import Bools, Ints
from prpp.solver.problem import TurnGraph

Run = tuple[int, ...]


class Moves(NamedTuple):
    """States and the legal links between them.

    State ``a`` is arc ``a``. Further states are arcs reached part of the way along a run that
    is forbidden or has a price of its own.
    """

    arc: Ints
    source: Ints
    target: Ints
    remembered: tuple[Run, ...] = ()  # the arcs that led to each further state, and its own

    def loops(self) -> Ints:
        """Label the groups of states that reach one another; -1 for a state on no closed route."""
        size = len(self.arc)
        links = csr_array(
            (np.ones(len(self.source), bool), (self.source, self.target)), (size,) * 2
        )
        label = connected_components(links, connection="strong")[1].astype(np.int64)
        closed = np.zeros(size, bool)
        closed[self.source[label[self.source] == label[self.target]]] = True
        return np.where(closed, label, -1)

    def trails(self, kept: Bools) -> list[Run]:
        """For some of the states, the arcs that each remembers."""
        arcs = len(self.arc) - len(self.remembered)
        states = np.flatnonzero(kept).tolist()
        return [(state,) if state < arcs else self.remembered[state - arcs] for state in states]

    def turn_graph(self, kept: Bools, arcs: int) -> TurnGraph:
        """The graph on some of the states, with free turns."""
        number = np.cumsum(kept) - 1
        links = np.flatnonzero(kept[self.source] & kept[self.target])
        links = links[np.argsort(self.source[links], kind="stable")]
        return TurnGraph(
            arc=self.arc[kept],
            first=np.searchsorted(number[self.source[links]], np.arange(kept.sum() + 1)),
            to=number[self.target[links]],
            cost=np.zeros(len(links), np.int64),
            time=np.zeros(len(links), np.int64),
            fresh=np.flatnonzero(kept) < arcs,
        )


def legal_moves(
    tail: Ints,
    usable: Bools,
    blocked: Bools | None = None,
    forbidden: Sequence[Run] = (),
    watched: Collection[Run] = (),
) -> Moves:
    """Link the usable arcs. After a `blocked` arc a truck can only turn round.

    The states remember enough to tell when one of the `watched` runs is completed.
    """
    arcs = np.arange(len(tail))
    source, target = _successors(tail, np.flatnonzero(usable))
    allowed = np.ones(len(source), bool)
    if blocked is not None:
        allowed &= ~(blocked[source] & blocked[target ^ 1]) | (target == source ^ 1)
    turns = [run[0] * len(tail) + run[1] for run in forbidden if len(run) == 2]
    allowed &= ~np.isin(source * len(tail) + target, turns)
    moves = Moves(arcs, source[allowed], target[allowed])
    return _remember(moves, {run for run in forbidden if len(run) > 2}, watched)


def serving_states(turns: TurnGraph, arcs: int) -> Ints:
    """For each arc the state in which it is served, or -1.

    That is its first, which forbids the least, unless a truck would have to turn round to be in it.
    """
    straight_in = turns.arc[turns.to] != turns.arc[link_sources(turns)] ^ 1
    order = np.argsort(np.bincount(turns.to, straight_in, len(turns.arc)) == 0, kind="stable")
    state = np.full(arcs, -1)
    present, first = np.unique(turns.arc[order], return_index=True)
    state[present] = order[first]
    return state


def link_sources(turns: TurnGraph) -> Ints:
    """The state that each link leaves."""
    return np.repeat(np.arange(len(turns.arc)), np.diff(turns.first))


def _successors(tail: Ints, arcs: Ints) -> tuple[Ints, Ints]:
    leaving = arcs[np.argsort(tail[arcs], kind="stable")]
    low = np.searchsorted(tail[leaving], tail[arcs ^ 1], side="left")
    count = np.searchsorted(tail[leaving], tail[arcs ^ 1], side="right") - low
    offset = np.repeat(low - (np.cumsum(count) - count), count)
    return np.repeat(arcs, count), leaving[np.arange(count.sum()) + offset]


def _remember(moves: Moves, runs: set[Run], watched: Collection[Run]) -> Moves:
    """Add a state for each beginning of a long run, as a string matcher would."""
    beginnings = sorted({run[:n] for run in (*runs, *watched) for n in range(2, len(run))})
    state = {run: len(moves.arc) + i for i, run in enumerate(beginnings)}
    target = moves.target.copy()
    added: list[tuple[int, int]] = []
    for run in beginnings:
        if len(run) == 2:
            low, high = np.searchsorted(moves.source, [run[0], run[0] + 1])
            target[low:high][moves.target[low:high] == run[1]] = state[run]
        low, high = np.searchsorted(moves.source, [run[-1], run[-1] + 1])
        for arc in moves.target[low:high].tolist():
            endings = [(*run[i:], arc) for i in range(len(run))]
            if runs.isdisjoint(endings):
                added.append((state[run], next((state[e] for e in endings if e in state), arc)))
    more = np.array(added, np.int64).reshape(-1, 2)
    return Moves(
        np.concatenate([moves.arc, np.array([run[-1] for run in beginnings], np.int64)]),
        np.concatenate([moves.source, more[:, 0]]),
        np.concatenate([target, more[:, 1]]),
        tuple(beginnings),
    )
