"""One worker's plan, and a journal that lets it take a move back.

A move is any number of calls to `change`, and then one to `finish`.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Ints
from prpp.solver.dijkstra import Labels
from prpp.solver.jit import compiled, count_bits, inline
from prpp.solver.postman.search.params import CycleParams
from prpp.solver.postman.search.streets import Streets
from prpp.solver.postman.timetable import Timetable
from prpp.solver.random import Generator, generator


class Journal(NamedTuple):
    """The move in hand. It has a row for each edge that it has changed."""

    rows: Ints  # one number: how many rows are in use
    added: Ints  # one number: the length that the move adds so far
    row_of: Ints  # per edge, or -1
    edge: Ints  # per row
    before: Timetable  # per row, the edge's days before the move


class Flood(NamedTuple):
    """The work arrays of breadth-first searches that spread from several nodes at once."""

    number: Ints  # one number: that of the present flood
    seen: Ints  # per node, the last flood to reach it
    queue: Ints  # the nodes reached, in that order
    place: Ints  # per node, its place in the queue
    leader: Ints  # per node, another of its search; followed up, they lead to that search's root
    waiting: Ints  # per root, how many nodes of its search are yet to spread


class WorkingPlan(NamedTuple):
    """All that a worker changes, and the figures that it goes by."""

    served: Ints  # per edge, the days on which it is served
    once: Ints  # per edge, the days on which it is driven once
    twice: Ints  # per edge, the days on which it is driven twice
    edges_driven: Ints  # per day, before the move in hand
    empty_days: Ints  # one set of days: those without any driving before the move in hand
    journal: Journal
    flood: Flood
    labels: Labels  # a node's parent is the edge by which it was reached
    random: Generator
    params: CycleParams

    @classmethod
    def of(
        cls, streets: Streets, timetable: Timetable, days: int, params: CycleParams
    ) -> "WorkingPlan":
        """One that holds a copy of a timetable."""
        edges, nodes = len(streets.u), len(streets.first) - 1
        daily = np.full(edges - len(timetable.once), (1 << days) - 1)
        served, once, twice = map(np.append, timetable, (daily, daily, 0 * daily))
        edges_driven = np.array([((once | twice) >> day & 1).sum() for day in range(days)])
        return cls(
            served=served,
            once=once,
            twice=twice,
            edges_driven=edges_driven,
            empty_days=np.array([sum(1 << day for day in range(days) if not edges_driven[day])]),
            journal=Journal(
                rows=np.zeros(1, np.int64),
                added=np.zeros(1, np.int64),
                row_of=np.full(edges, -1),
                edge=np.zeros(edges, np.int64),
                before=Timetable(*np.zeros((3, edges), np.int64)),
            ),
            flood=Flood(np.zeros(1, np.int64), *np.zeros((5, nodes), np.int64)),
            labels=Labels.blank(nodes),
            random=generator(0),
            params=params,
        )

    def timetable(self, edges: int) -> Timetable:
        """A copy of the plan for the first so many edges."""
        return Timetable(self.served[:edges], self.once[:edges], self.twice[:edges]).copy()

    def follow(self, other: "WorkingPlan") -> None:
        """Take over another worker's plan."""
        self.served[:], self.once[:], self.twice[:] = other.served, other.once, other.twice
        self.edges_driven[:], self.empty_days[:] = other.edges_driven, other.empty_days


@inline
def driven(plan: WorkingPlan, edge: int) -> int:
    """The days on which an edge is driven."""
    return plan.once[edge] | plan.twice[edge]


@inline
def driven_before(plan: WorkingPlan, edge: int) -> int:
    """The days on which an edge was driven before the move in hand."""
    row, before = plan.journal.row_of[edge], plan.journal.before
    return driven(plan, edge) if row < 0 else before.once[row] | before.twice[row]


@inline
def link_days(plan: WorkingPlan, edge: int) -> int:
    """The days on which an edge is a *link*: driven there and back only to join two pieces."""
    return plan.twice[edge] & ~plan.served[edge]


@compiled
def days_at(streets: Streets, plan: WorkingPlan, node: int) -> int:
    """The days on which a node is visited."""
    days = 0
    for at in range(streets.first[node], streets.first[node + 1]):
        days |= driven(plan, streets.edge_at[at])
    return days


@inline
def added_length(streets: Streets, plan: WorkingPlan, edge: int, once: int, twice: int) -> int:
    """What it would add to drive an edge on other days."""
    more = count_bits(once) - count_bits(plan.once[edge])
    more += 2 * (count_bits(twice) - count_bits(plan.twice[edge]))
    return more * streets.length[edge]


@compiled
def change(
    streets: Streets, plan: WorkingPlan, edge: int, served: int, once: int, twice: int
) -> None:
    """Give an edge new days as part of the move in hand."""
    journal = plan.journal
    if journal.row_of[edge] < 0:
        row = journal.row_of[edge] = journal.rows[0]
        journal.rows[0] += 1
        journal.edge[row], journal.before.served[row] = edge, plan.served[edge]
        journal.before.once[row], journal.before.twice[row] = plan.once[edge], plan.twice[edge]
    journal.added[0] += added_length(streets, plan, edge, once, twice)
    plan.served[edge], plan.once[edge], plan.twice[edge] = served, once, twice


@compiled
def finish(plan: WorkingPlan, keep: bool) -> int:
    """Keep the move in hand or take it back. Returns the length that this adds."""
    journal = plan.journal
    for row in range(journal.rows[0]):
        edge = journal.edge[row]
        if keep:
            _count_edges(plan, driven_before(plan, edge), driven(plan, edge))
        else:
            plan.served[edge] = journal.before.served[row]
            plan.once[edge], plan.twice[edge] = journal.before.once[row], journal.before.twice[row]
        journal.row_of[edge] = -1
    added = journal.added[0] if keep else 0
    journal.rows[0] = journal.added[0] = 0
    return added


@compiled
def _count_edges(plan: WorkingPlan, before: int, after: int) -> None:
    days = before ^ after
    while days:
        day = days & -days
        days ^= day
        index = count_bits(day - 1)
        plan.edges_driven[index] += 1 if after & day else -1
        plan.empty_days[0] = plan.empty_days[0] & ~day | (0 if plan.edges_driven[index] else day)
