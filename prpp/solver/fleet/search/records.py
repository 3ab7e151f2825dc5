"""A record for each kind of thing that the compiled search reads and writes.

Costs, times and loads are in the problem's units. The records that a move can change are all one
*row* wide and lie in one array, so that one journal can undo any move.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Records = NDArray[Any]  # an array of one of the types below
Record = Any  # a single one

ROW_BYTES = 64
OUT = -1  # the trip of a node that is in no route
NO_TIP = -1


def _record(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    return np.dtype(list(fields), align=True)


def _row(*fields: tuple[str, str]) -> np.dtype[Any]:
    names, formats = map(list, zip(*fields, strict=True))
    return np.dtype({"names": names, "formats": formats, "itemsize": ROW_BYTES}, align=True)


# A visit, the depot at the head of a route, or a stop at a tip. A route is a ring of nodes that
# begins at its head, and each head and each stop begins a trip.
NODE = _row(
    ("next", "i4"),  # node
    ("previous", "i4"),  # node
    ("enter", "i4"),  # the vertex at which it begins
    ("leave", "i4"),  # the vertex at which it ends
    ("trip", "i4"),  # the node that begins its trip, or OUT
    ("route", "i4"),
    ("day", "i4"),
    ("truck", "i4"),  # a visit that is taken out remembers its day and its truck
    ("way", "i4"),  # which of its two states a visit is served in
    ("leg", "i8"),  # to the next node
    ("load", "i8"),  # what a visit picks up on its day
    ("trip_load", "i8"),  # of the trip that a head or a stop begins
)

ROUTE = _row(
    ("day", "i4"),
    ("truck", "i4"),
    ("visits", "i4"),  # how many it has
    ("required", "i4"),  # 1 if it must not be emptied
    ("time", "i8"),  # in all
    ("work", "i8"),  # the time of its visits, without driving and unloading
    ("overload", "i8"),  # of all its trips
)

DAY = _row(
    ("time", "i8"),  # of all its routes
    ("work", "i8"),  # likewise
)

# A job's visits are numbered day by day, and within a day pass by pass. A job next to the
# district has a record too, without visits.
JOB = _row(
    ("first_visit", "i4"),
    ("end_visit", "i4"),
    ("passes", "i4"),  # visits on each of its days
    # Its rows of the patterns, if its days may change. Row `end_pattern` sums them up.
    ("first_pattern", "i4"),
    ("end_pattern", "i4"),
    ("first_neighbour", "i4"),
    ("end_neighbour", "i4"),
    ("truck", "i4"),  # that of its first visit, or NO_TRUCK while it is taken out whole
    ("days", "i8"),  # a bit for each; 0 while it is taken out to get new days
    ("keep_days", "i8"),  # those that it should keep, or 0
    ("keep_days_price", "i4"),  # cost
    ("keep_truck", "i4"),  # the one that it should keep, or NO_TRUCK
    ("keep_truck_price", "i4"),  # cost
    ("homes", "f4"),
)

TOTALS = _row(
    ("cost", "i8"),  # of all legs
    ("wishes", "i8"),  # the cost of all missed wishes about jobs' days and trucks
    ("misplaced", "i8"),  # given visits that are with another truck
    ("changed_homes", "f8"),  # homes that have left the days that they should keep
)

# What never changes about a visit.
VISIT = _record(
    ("enter", "i4", (2,)),  # per way, the vertex at which it begins
    ("leave", "i4", (2,)),  # per way, the vertex at which it ends
    ("ways", "i4"),  # 1 or 2
    ("job", "i4"),
    ("given_truck", "i4"),  # or NO_TRUCK
    ("rate", "i8"),  # load per day since the job's last visit
    ("work", "i8"),  # time
    ("drive_cost", "i8"),  # of passing along its street, which is the most that inserting it saves
)

# Where a job lies, or the middle of a truck's territory.
PLACE = _record(
    ("x", "f4"),  # scaled so that a unit of distance beyond a territory costs 1
    ("y", "f4"),
    ("radius", "f4"),  # of a territory
)

NEIGHBOUR = _record(
    ("job", "i4"),
    ("days_price", "i4"),  # the cost of having other days than that job
    ("truck_price", "i4"),  # the cost of having another truck
    ("clash_price", "i4"),  # the further cost of having another truck and a day in common
)

# What a route pays for breaking its limits. This changes between slices of moves, not within.
ROUTE_PENALTY = _record(
    ("load_price", "f8"),  # cost per unit of overload
    ("time_price", "f8"),  # cost per unit of overtime
    ("fair_price", "f8"),  # the most cost per unit of time outside the fair band
    ("shift", "f8"),  # the time at which overtime begins
    ("most_time", "f8"),  # the upper end of the fair band
    # Its lower end, less the route's present driving. So a detour earns a short route nothing.
    ("least_work", "f8"),
)

# The band of a day's time, likewise less its present driving.
DAY_PENALTY = _record(
    ("price", "f8"),  # cost per unit of time outside the band
    ("least_work", "f8"),
    ("most_work", "f8"),
)

# The best place on one day for the visit that is being inserted.
OFFER = _record(
    ("price", "f8"),  # cost, with penalties
    ("load", "i8"),  # what the visit would pick up on that day
    ("after", "i4"),  # node
    ("way", "i4"),
    ("tip", "i4"),  # at which to unload first, or NO_TIP
    ("neighbours", "i4"),  # near visits that have been tried
    ("unbeatable", "i4"),  # 1 if the truck drives along the street there anyway
)

# The working memory of the present move.
MOVE = _record(
    ("number", "i8"),  # counts the moves, and stamps the rows that this one has saved
    ("scan", "i8"),  # counts the scans, and stamps the nodes that this one has seen
    ("saved", "i8"),  # rows in the journal
    ("removed", "i8"),  # entries in that list
    ("holes", "i8"),  # likewise
    ("urgent", "i8"),  # likewise
    ("priced_truck", "i8"),  # the last truck for which an insertion worked out its wishes' cost
    ("truck_price", "i8"),  # that cost
    ("predicted", "i8"),  # the change in cost that the last operator predicted
    ("best_value", "f8"),  # a valid plan with a lower objective is copied to `best_rows`
)


def single(kind: np.dtype[Any]) -> Record:
    """One blank record."""
    return np.zeros(1, kind)[0]
