"""What the searches are given, and what they return.

Edge ``e`` has two arcs: ``2 * e`` from ``u`` to ``v``, and ``2 * e + 1`` back. Loops, parallel
edges and zero lengths occur. All lengths together stay below 2**30. Sets of days are bit masks.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints


class Walk(NamedTuple):
    """A closed route. An arc of `prpp.model.plans.plan.TIP` is a stop to unload."""

    arcs: Ints
    serve: Bools


Days = list[list[Walk]]  # each day's routes; none on an empty day


class Solution(NamedTuple):
    """A plan, its length, and a proven bound on the length (0 where the search gives none)."""

    days: Days
    distance: int
    lower_bound: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class Problem:
    """The periodic rural postman problem: one closed walk a day, of least total length.

    The edges that need service and the depot lie in one connected piece; other pieces may exist.
    """

    nodes: int
    u: Ints
    v: Ints
    length: Ints
    days: int
    choice: Ints  # per edge, its entry in `patterns`, or -1 where it needs no service
    patterns: tuple[tuple[int, ...], ...]  # each entry: the sets of days open to such an edge
    depot: int = -1  # every walk starts here; -1 lets it lie anywhere
    heading: Ints | None = None  # per arc, as Network.heading in whole degrees


class TurnGraph(NamedTuple):
    """The legal moves of a truck.

    A state is an arc being driven. An arc has several states where a restriction depends on how
    the truck came, and none if it may not be driven. Every state can be reached from the depot
    and can return to it.
    """

    arc: Ints  # per state
    first: Ints  # state s has the links first[s]:first[s + 1]
    to: Ints  # per link, the next state
    cost: Ints  # per link, the price of the turn, in the unit of `FleetProblem.drive_cost`
    time: Ints  # per link, the time of the turn
    fresh: Bools  # per state: a truck that leaves the depot or a tip by this arc is in this state


NO_TRUCK = -1


class TruckRoute(NamedTuple):
    """One truck's day, from the depot and back."""

    day: int  # from 0
    truck: int  # from 0; the same number is the same truck on every day
    arcs: Ints  # per step; `prpp.model.plans.plan.TIP` is a stop to unload
    jobs: Ints  # per step, the job that is served, or -1


class FleetSolution(NamedTuple):
    """A valid plan for the trucks."""

    routes: list[TruckRoute]  # in order of day and truck
    distance: int
    missing_time: int = 0  # by how much the work overruns the shifts of one truck fewer
    searched: bool = True  # False if the budget ended before the search had been everywhere


@dataclass(frozen=True, eq=False, kw_only=True)
class Fleet:
    """Which trucks there are, and what the planner has settled for them."""

    most: int = 0  # the search works to fit so many trucks; 0 is no limit
    use_all: bool = False  # whether all of `most` share the work
    retired: frozenset[int] = frozenset()  # numbers that no truck may have
    # Rows of (job, day, truck): visits that stay where they were put.
    given: Ints = field(default_factory=lambda: np.zeros((0, 3), np.int64))
    # The time of each route that is not in the problem and takes no work, by (truck, day).
    locked: dict[tuple[int, int], int] = field(default_factory=dict)


@dataclass(frozen=True, eq=False, kw_only=True)
class Wishes:
    """What a plan should have where it can. By default there are no wishes."""

    balance: float = 1.0  # each day's time lies within this share of the mean; 1 is off
    fair_time: int = 0  # the most between a day's longest and shortest route; 0 is off
    together_price: int = 0  # the cost of two jobs that meet and have different days
    together_share: float = 0.0  # that price rises until this share of such pairs has equal days
    territory_price: int = 0  # the cost of two jobs that meet and have different trucks
    keep_days: Ints | None = None  # per job, the days that it should keep, or 0
    keep_trucks: bool = False  # whether jobs should keep their trucks of the earlier plan
    homes: Floats | None = None  # per job
    # With this, `keep_days` binds loosely, and the homes that change days never exceed it.
    most_changed_homes: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetProblem:
    """Trucks: first as few as possible, then the least cost plus the prices of missed wishes.

    A *job* takes one of its open sets of days, and on each of them has one *visit* per *pass*: a
    street collected along both kerbs is one job with two passes.

    A route leaves `streets.depot` by any fresh state, and returns by any state that ends there.
    The same goes for a stop at a tip, so no turn is counted at either. Where there are tips, a
    route unloads after its last service. The caller ensures that any one pass fits a truck and a
    shift by itself along the cheapest paths, and that each tip can be reached and left.
    """

    streets: Problem  # its `choice` is not read, as several jobs may lie on one edge
    turns: TurnGraph
    drive_cost: Ints  # per edge, the cost of passing along it
    drive_time: Ints  # per edge, the time of passing along it

    job_choice: Ints  # per job, its entry in `streets.patterns`
    job_done: Ints | None = None  # per job, the days on which a locked route serves it
    pass_job: Ints  # per pass, ascending; every job has at least one
    pass_edge: Ints  # per pass
    pass_states: Ints  # two columns: the states in which it may be served; the second may be -1
    pass_rate: Ints  # the load that it yields on a day is this times gaps[pattern][day]
    pass_time: Ints  # per pass, in place of its edge's drive_time
    gaps: dict[int, tuple[int, ...]]  # for every set of days in `streets.patterns`, one per day

    tips: tuple[int, ...] = ()  # nodes; empty only where there is no capacity
    capacity: int = 0  # per trip; 0 is no limit
    unload_time: int = 0  # of a stop at a tip
    time_cost: float = 0.0  # what a unit of time costs; `drive_cost` and `turns.cost` include it
    shift: int = 0  # 0 is no limit: there is then one truck, or those that visits are given to

    position: Ints | None = None  # per node, east and north in units of length
    fleet: Fleet = field(default_factory=Fleet)
    wishes: Wishes = field(default_factory=Wishes)
