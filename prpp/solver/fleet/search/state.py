"""One thread's plan for a district, with all that the compiled search needs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Floats, Ints
from prpp.solver.fleet.params import MoveParams
from prpp.solver.fleet.paths.oracle import DistanceOracle
from prpp.solver.fleet.search.records import Record, Records
from prpp.solver.random import Generator


class Layout(NamedTuple):
    """Where each kind of record begins among the rows. The nodes come first, led by the visits."""

    first_head: int  # and so the number of visits; route r has the head first_head + r
    first_stop: int
    first_route: int  # and so the number of nodes
    first_day: int
    first_job: int
    totals: int


class Rules(NamedTuple):
    """The figures of the problem that hold throughout."""

    has_clock: bool  # without windows, no route is ever timed
    load_step: int  # is added to any overload
    time_step: int  # is added to any overtime and time warp
    fair_time: float  # the excess over which a route's price of unfairness grows to its most
    most_changed_homes: float
    street_cost: float  # the mean cost of driving along a street


class Journal(NamedTuple):
    """The rows as they were before the present move."""

    row: Ints  # per entry
    saved: Ints  # per entry, the row's words
    stamp: Ints  # per row, the last move that saved it


class SearchState(NamedTuple):
    """`records.py` describes the records. Change the plan only through `edits.py`."""

    # The plan. The next five are views of parts of `rows`.
    rows: Ints
    nodes: Records
    routes: Records
    days: Records
    jobs: Records
    totals: Record
    best_rows: Ints

    # The problem.
    layout: Layout
    rules: Rules
    oracle: DistanceOracle
    vehicles: Records  # per route
    visits: Records
    services: Records  # per vehicle type and visit
    tips: Records
    tip_rows: Ints  # per vehicle type and stream, its first tip and the end of its tips
    windows: Ints  # rows of opening and closing times
    window_rows: Ints  # per set of windows and day, the first of those rows and their end
    neighbours: Records
    places: Records  # per job
    territories: Records  # per stream and truck
    near: NDArray[np.int32]  # per job, itself and then the closest jobs; itself again as a filler
    pattern_days: Ints  # per row of the patterns
    pattern_gaps: Ints  # per row and day, the days since the last visit

    # What steers the search.
    params: MoveParams
    operator_odds: Floats  # the running sums of the operators' shares, up to 1
    day_bands: Records
    random: Generator

    # Working memory.
    move: Record
    journal: Journal
    seen: Ints  # per node, the last scan that stamped it
    events: Records  # per node, for the clock
    ring: Ints  # the nodes of the route that is being timed
    insertions: Records  # per job of a tie and day
    pick_price: Floats  # per pattern of the job that is being inserted
    removed: Ints  # visits that wait to be put back
    sort_keys: Floats  # one for each of those
    vacated: Ints  # nodes after which something was removed or inserted
    urgent: Ints  # visits in routes that must be mended before the cooling ends
    stretch: Ints  # visits that move together
