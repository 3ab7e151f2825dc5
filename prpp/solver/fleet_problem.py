"""What the trucks' solver is given, and what it returns. All figures are whole numbers."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.problem import Problem, TurnGraph

NO_TRUCK = -1
NO_JOB = -1
NEVER = 1 << 40  # later than any time, and more than any distance


class Window(NamedTuple):
    """A visit begins no sooner than `opens`, and ends no later than `closes`."""

    opens: int = 0
    closes: int = NEVER


Windows = tuple[tuple[Window, ...], ...]  # for each day its windows, in order, and at least one


class Profile(NamedTuple):
    """The roads as some vehicle types find them."""

    turns: TurnGraph
    drive_cost: Ints  # per edge, of passing along it
    drive_time: Ints  # likewise


class Tip(NamedTuple):
    """A place to unload."""

    node: int
    window: Window = Window()  # for the whole unloading, on every day


class Cargo(NamedTuple):
    """How a vehicle type carries one stream."""

    tips: tuple[Tip, ...]
    capacity: int = NEVER  # per trip
    unload_time: int = 0
    unload_cost: int = 0


@dataclass(frozen=True, eq=False, kw_only=True)
class VehicleType:
    """Trucks that are alike.

    A route leaves its start by any fresh state, and so does a trip after unloading. No turn is
    counted there. Every trip carries one stream and ends at one of that stream's tips.
    """

    profile: int = 0
    depot: int  # the node at which routes end
    cargo: tuple[Cargo | None, ...]  # per stream; None if it does not carry that one

    # Per pass.
    pass_states: Ints  # two columns: the states in which it may be served; -1 stands for none
    pass_time: Ints  # in place of its edge's drive_time
    pass_cost: Ints

    shift: int = NEVER  # the longest route, with its waits and without its break
    break_time: int = 0
    leaves: Window = field(default=Window(0, 0))  # the first and the last time to set out
    returns_by: int = NEVER
    range: int = NEVER  # the longest distance of a route
    paid_time: int = 0  # a shorter route costs as much as if it waited out the rest
    time_cost: float = 0.0  # of a unit of waiting; all other costs include their time
    fixed_cost: int = 0  # of a truck for the period
    single_trip: bool = False
    least: int = 0  # trucks that must get work
    most: int | None = None

    # A truck that is under way starts elsewhere, and may have a load on board.
    start: int | None = None
    start_state: int | None = None  # in which it has come there, unless it may leave any way
    start_load: int = 0
    start_stream: int = 0


class TruckRoute(NamedTuple):
    """One truck's day. Of n vehicle types, truck t has the type ``t % n``."""

    day: int  # from 0
    truck: int  # from 0; the same number is the same truck on every day
    arcs: Ints  # per step; `prpp.model.plans.plan.TIP` is a stop to unload
    jobs: Ints  # per step, the job that is served, or NO_JOB
    break_before: int = 0  # the step before which the crew rests, where there are windows


class FleetSolution(NamedTuple):
    """The best plan found."""

    routes: list[TruckRoute]  # in order of day and truck
    distance: int
    valid: bool = True  # whether all routes keep to their limits
    missing_time: int | None = None  # by how much the work overruns one truck fewer, if known
    searched: bool = True  # False if the budget ended before the search had been everywhere


@dataclass(frozen=True, eq=False, kw_only=True)
class Fleet:
    """Which trucks there are, and what the planner has settled for them."""

    # With this there are no other trucks, and routes overrun if the work does not fit.
    exactly: tuple[int, ...] | None = None
    all_work: bool = True  # whether each of those gets work
    least: int = 0  # of all types together, as in `VehicleType`
    most: int | None = None
    # Rows of (job, day, truck): visits that stay where they were put.
    given: Ints = field(default_factory=lambda: np.zeros((0, 3), np.int64))
    # The time of each route that is not in the problem and takes no work, by (truck, day).
    locked: dict[tuple[int, int], int] = field(default_factory=dict)


class StreamWishes(NamedTuple):
    """The wishes about one stream's areas. A price of 0 turns its wish off."""

    together_price: int = 0  # the cost of two jobs that meet and have different days
    together_share: float = 0.0  # that price rises until this share of such pairs has equal days
    territory_price: int = 0  # the cost of two jobs that meet and have different trucks
    split_road_price: int = 0  # the cost of other days within one of the `whole_roads`


@dataclass(frozen=True, eq=False, kw_only=True)
class Wishes:
    """What a plan should have where it can. By default there are no wishes."""

    balance: float = 1.0  # each day's time lies within this share of the mean; 1 is off
    fair_time: int = 0  # the most between a day's longest and shortest route of a type; 0 is off
    streams: tuple[StreamWishes, ...] = (StreamWishes(),)

    road: Ints | None = None  # per edge, the number of the named road that it belongs to, or -1
    whole_roads: Bools | None = None  # per edge, whether its road is short enough for one day
    interruption_price: int = 0  # the cost of driving between two visits
    turn_off_price: int = 0  # the cost of going straight from a visit to one in another road

    keep_days: Ints | None = None  # per job, the days that it should keep, or 0
    keep_trucks: bool = False  # whether jobs should keep their trucks of the earlier plan
    homes: Floats | None = None  # per job
    # With this, `keep_days` binds loosely, and the homes that change days never exceed it.
    most_changed_homes: float | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class FleetProblem:
    """The least cost of routes and trucks, plus the prices of missed wishes.

    Where all trucks are alike and have a fixed cost, fewer of them come before all else.

    A *job* takes one of its *patterns*, which are sets of equally many days. On each of them it has
    one *visit* per *pass*: a street collected along both kerbs is one job with two passes.

    *Tied* jobs lie on one edge, have consecutive numbers and have equally many patterns. They all
    take the pattern with the same position in their lists.
    """

    streets: Problem  # its `choice` and `depot` are not read
    profiles: tuple[Profile, ...]
    types: tuple[VehicleType, ...]

    # Per job.
    job_choice: Ints  # its entry in `streets.patterns`
    job_edge: Ints
    job_stream: Ints
    job_tie: Ints  # the first job of those that it is tied to, which may be itself
    job_done: Ints  # the days on which a locked route serves it; all its patterns have them
    job_windows: Ints  # its entry in `windows`

    # Per pass.
    pass_job: Ints  # ascending; every job has at least one
    pass_rate: Ints  # the load that it yields on a day is this times gaps[pattern][day]

    gaps: dict[int, tuple[int, ...]]  # for every pattern, one figure per day
    windows: tuple[Windows, ...]
    position: Ints | None = None  # per node, east and north in units of length
    fleet: Fleet = field(default_factory=Fleet)
    wishes: Wishes = field(default_factory=Wishes)
