"""The problem, as the compiled search reads it. Sets of days are bit masks."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.solver.graph import Graph
from prpp.solver.jit import compiled, count_bits, inline
from prpp.solver.problem import Problem
from prpp.solver.random import Generator, below


class Streets(NamedTuple):
    """A depot is one more edge: a loop of no length that is served every day."""

    u: Ints  # per edge
    v: Ints  # per edge
    length: Ints  # per edge
    bridge: Bools  # per edge, whether it lies on no cycle
    first_pattern: Ints  # per edge, where its entries in `patterns` begin
    end_pattern: Ints  # per edge, where they end
    patterns: Ints  # sets of days; the empty one for an edge that needs no service
    first: Ints  # node n has the entries first[n]:first[n + 1] of the next two
    edge_at: Ints  # an edge at the node
    node_across: Ints  # that edge's other end

    @classmethod
    def of(cls, problem: Problem, graph: Graph) -> "Streets":
        """Lay a problem out for the compiled code."""
        entries = [*problem.patterns, ((1 << problem.days) - 1,), (0,)]
        bounds = np.cumsum([0, *map(len, entries)])
        depot = np.array([problem.depot] * (problem.depot >= 0), np.int64)
        u, v = np.r_[problem.u, depot], np.r_[problem.v, depot]
        choice = np.r_[problem.choice, np.full_like(depot, -2)] % len(entries)
        order = np.argsort(np.r_[u, v], kind="stable")
        return cls(
            u=u,
            v=v,
            length=np.r_[problem.length, 0 * depot],
            bridge=np.r_[graph.bridges(np.ones(len(problem.u), bool)), depot < 0],
            first_pattern=bounds[choice],
            end_pattern=bounds[choice + 1],
            patterns=np.concatenate(entries),
            first=np.r_[0, np.cumsum(np.bincount(np.r_[u, v], minlength=problem.nodes))],
            edge_at=order % len(u),
            node_across=np.r_[v, u][order],
        )


@inline
def other_end(streets: Streets, edge: int, node: int) -> int:
    """The end of an edge that is not `node`."""
    return streets.u[edge] + streets.v[edge] - node


@compiled
def any_day(random: Generator, days: int) -> int:
    """A set of one random day out of `days`; empty if that is."""
    for _ in range(below(random, count_bits(days))):
        days &= days - 1
    return days & -days


@inline
def any_pattern(streets: Streets, edge: int, random: Generator) -> int:
    """One of an edge's patterns, at random."""
    first = streets.first_pattern[edge]
    return streets.patterns[first + below(random, streets.end_pattern[edge] - first)]


@compiled
def best_pattern(streets: Streets, edge: int, driven: int, preferred: int, barred: int) -> int:
    """The days of service that add the fewest to `driven`, or -1 if all are barred."""
    best, least = -1, 1 << 20
    for entry in range(streets.first_pattern[edge], streets.end_pattern[edge]):
        pattern = streets.patterns[entry]
        price = 2 * count_bits(pattern & ~driven) + (pattern & ~preferred != 0)
        if price < least and not pattern & barred:
            best, least = pattern, price
    return best
