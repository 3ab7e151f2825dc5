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
NO_STREAM = -1  # that of a head, so that no visit fits after a route's last stop


def _record(*fields: tuple[Any, ...]) -> np.dtype[Any]:
    return np.dtype(list(fields), align=True)


def _row(*fields: tuple[str, str]) -> np.dtype[Any]:
    names, formats = map(list, zip(*fields, strict=True))
    return np.dtype({"names": names, "formats": formats, "itemsize": ROW_BYTES}, align=True)


# A visit, the depot at the head of a route, or a stop at a tip. A route is a ring of nodes that
# begins at its head. A trip is known by the stop that ends it.
NODE = _row(
    ("next", "i4"),  # node
    ("previous", "i4"),  # node
    ("enter", "i4"),  # the vertex at which it begins
    ("leave", "i4"),  # the vertex at which it ends
    ("trip", "i4"),  # a visit's stop, the node itself for a stop or a head, or OUT
    ("route", "i4"),
    ("truck", "i4"),  # a visit that is taken out remembers its truck and its day
    ("service", "i4"),  # the time of collecting or unloading
    ("day", "i2"),
    ("way", "i2"),  # which of its two states a visit is served in; a stop's tip
    ("stream", "i2"),
    ("kind", "i2"),  # the vehicle type
    ("leg", "i8"),  # to the next node
    ("load", "i8"),  # what a visit picks up on its day; what a stop unloads
    ("capacity", "i8"),  # of a stop's trip
)

# The sums of a route.
ROUTE = _row(
    ("visits", "i4"),
    ("broken", "i4"),  # 1 if it breaks a limit
    ("time", "i8"),  # of driving, service and unloading
    ("service", "i8"),  # the time of its visits alone
    ("overload", "i8"),  # of all its trips
    ("drive_cost", "i8"),  # of its legs
    ("served_length", "i8"),
    ("price", "f8"),  # see `route_price`; it is worked out when a move is complete
)

DAY = _row(
    ("time", "i8"),  # of all its routes
    ("service", "i8"),  # likewise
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
    ("first_tied", "i4"),  # the jobs whose days change together, itself among them
    ("end_tied", "i4"),
    ("first_neighbour", "i4"),
    ("end_neighbour", "i4"),
    ("truck", "i4"),  # that of its first visit, or NO_TRUCK while it is taken out whole
    ("days", "i8"),  # a bit for each; 0 while it is taken out to get new days
    ("keep_days", "i8"),  # those that it should keep, or 0
    ("keep_days_price", "i4"),
    ("homes", "f4"),
)

TOTALS = _row(
    ("cost", "i8"),  # of all legs, visits and stops
    ("wishes", "i8"),  # the cost of all missed wishes about jobs' days and trucks
    ("load_penalty", "f8"),  # of all trips
    ("route_prices", "f8"),  # of all routes
    ("broken", "i8"),  # routes
    # What may never be: a visit with a truck that was not given it or cannot do it, a visit in
    # another stream's trip, and a required route without visits.
    ("misplaced", "i8"),
    ("changed_homes", "f8"),  # homes that have left the days that they should keep
)

# What never changes about a visit.
VISIT = _record(
    ("job", "i4"),
    ("given_truck", "i4"),  # or NO_TRUCK
    ("windows", "i4"),  # its entry in `SearchState.window_rows`
    ("length", "i4"),
    ("rate", "i8"),  # load per day since the job's last visit
)

# A visit as one vehicle type makes it.
SERVICE = _record(
    ("enter", "i4", (2,)),  # per way, the vertex at which it begins
    ("leave", "i4", (2,)),  # per way, the vertex at which it ends
    ("ways", "i4"),  # 1 or 2, or 0 if the type cannot make it
    ("time", "i4"),
    ("cost", "i4"),  # beyond that of the cheapest type
    ("least_detour", "i4"),  # the cost of inserting it where a truck passes anyway; not above 0
)

# One of the tips of a vehicle type and stream.
TIP = _record(
    ("enter", "i4"),  # vertex; it is left at the one before
    ("stream", "i4"),
    ("window", "i4"),
    ("time", "i4"),
    ("cost", "i8"),
    ("capacity", "i8"),
)

# Where a job lies and which truck it should keep, or the middle of a truck's territory.
PLACE = _record(
    ("x", "f4"),
    ("y", "f4"),
    ("radius", "f4"),  # of a territory
    ("distance_price", "f4"),  # of lying a unit of length beyond that
    ("keep_truck", "i4"),  # or NO_TRUCK
    ("keep_truck_price", "i4"),
    ("other_truck_price", "i4"),  # the cost of a visit by another truck than the job's own
)

NEIGHBOUR = _record(
    ("job", "i4"),
    ("days_price", "i4"),  # the cost of having other days than that job
    ("truck_price", "i4"),  # the cost of having another truck
    ("clash_price", "i4"),  # the further cost of having another truck and a day in common
)

# A truck on a day: the limits of its route, and what breaking them costs. No move changes these.
VEHICLE = _record(
    ("day", "i4"),
    ("truck", "i4"),
    ("kind", "i4"),
    ("profile", "i4"),
    ("required", "i4"),  # 1 if its route must not be emptied
    ("single_trip", "i4"),
    # As in `VehicleType`.
    ("shift", "i8"),
    ("paid_time", "i8"),
    ("time_cost", "f8"),
    ("range", "f8"),
    ("first_leave", "i8"),
    ("last_leave", "i8"),
    ("returns_by", "i8"),
    ("break_time", "i8"),
    ("start_load", "i8"),
    ("start_stream", "i8"),
    ("length_per_cost", "f8"),  # of its legs, as last measured; legs do not know their lengths
    # These adapt between slices of moves.
    ("load_price", "f8"),  # per unit of overload
    ("time_price", "f8"),  # per unit of overtime
    ("warp_price", "f8"),  # per unit of time warp
    ("range_price", "f8"),  # per unit of distance beyond the range
    ("fair_price", "f8"),  # the most per unit of time outside the fair band
    ("overtime_from", "f8"),
    ("most_time", "f8"),  # the upper end of the fair band
    # Its lower end, less the route's present driving. So a detour earns a short route nothing.
    ("least_service", "f8"),
    # What the clock last said of its route. An edit makes that stale.
    ("stale", "i8"),
    ("wait", "i8"),
    ("warp", "i8"),
)

# The band of a day's time, likewise less its present driving.
DAY_BAND = _record(
    ("price", "f8"),  # per unit of time outside the band
    ("least_service", "f8"),
    ("most_service", "f8"),
)

# The best place on one day for a visit that is being inserted.
INSERTION = _record(
    ("price", "f8"),  # cost, with penalties
    ("load", "i8"),  # what the visit would pick up on that day
    ("after", "i4"),  # node
    ("way", "i4"),
    ("tip", "i4"),  # at which a new trip for it ends, or NO_TIP
    ("neighbours", "i4"),  # near visits that have been tried
    ("penalised", "i4"),  # 1 if it overloads a trip or makes a route late
    ("unbeatable", "i4"),  # 1 if the truck drives along the street there anyway
)

# The working memory of the present move.
MOVE = _record(
    ("number", "i8"),  # counts the moves, and stamps the rows that this one has saved
    ("scan", "i8"),  # counts the scans, and stamps the nodes that this one has seen
    ("saved", "i8"),  # rows in the journal
    ("removed", "i8"),  # entries in that list
    ("vacated", "i8"),  # likewise
    ("urgent", "i8"),  # likewise
    ("priced_truck", "i8"),  # the last truck for which an insertion worked out its wishes' cost
    ("truck_price", "i8"),  # that cost
    ("predicted", "i8"),  # the change in cost that the last operator predicted
    ("best_value", "f8"),  # a valid plan with a lower objective is copied to `best_rows`
)


def single(kind: np.dtype[Any]) -> Record:
    """One blank record."""
    return np.zeros(1, kind)[0]
