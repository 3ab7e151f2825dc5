"""A route's times against its windows. The search and the first plans use the same clock.

A run of visits is summed up in a *segment*, and two segments are joined in constant time (Vidal,
Crainic, Gendreau and Prins 2013). A truck that comes too late is taken to travel back in time to
the end of the window. The sum of this *time warp* measures how late a route is, and one late visit
does not make all that follow look late too.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from prpp.model.arrays import Ints
from prpp.solver.jit import compiled, inline


class Segment(NamedTuple):
    """Consecutive events of a route."""

    duration: int  # the least, with waits
    warp: int
    earliest: int  # the first start that gives this duration
    latest: int  # the last start that gives this warp


# A departure, a visit or a stop at a tip. `time_route` writes the last two fields.
_EVENT_FIELDS = np.dtype(
    [
        ("service", "i8"),  # its own time
        ("drive", "i8"),  # the time from its end to the next event
        ("first_window", "i8"),  # it has the windows first_window:end_window
        ("end_window", "i8"),
        ("before", "i8", (4,)),  # the segment from the departure to its end
        ("after", "i8", (4,)),  # the segment from its beginning to the return
    ]
)
EVENT = np.dtype((np.record, _EVENT_FIELDS))  # so that plain Python can read its fields by name too


class Hours(NamedTuple):
    """A vehicle type's times."""

    first_leave: int
    last_leave: int
    returns_by: int
    break_time: int


@inline
def stored(words: Ints) -> Segment:
    """The segment in a field of an event."""
    return Segment(words[0], words[1], words[2], words[3])


@inline
def _store(words: Ints, segment: Segment) -> None:
    words[0], words[1], words[2], words[3] = segment


@inline
def join(first: Segment, drive: int, second: Segment) -> Segment:
    """One segment, some driving, and then another."""
    between = first.duration - first.warp + drive
    wait = max(second.earliest - between - first.latest, 0)
    warp = max(first.earliest + between - second.latest, 0)
    return Segment(
        first.duration + drive + wait + second.duration,
        first.warp + warp + second.warp,
        max(second.earliest - between, first.earliest) - wait,
        min(second.latest - between, first.latest) + warp,
    )


@inline
def next_event(
    before: Segment, drive: int, service: int, windows: Ints, first: int, end: int
) -> Segment:
    """An event that follows a segment, in the first of its windows that can still be met."""
    arrival = before.earliest + before.duration - before.warp + drive
    while first + 1 < end and max(arrival, windows[first, 0]) + service > windows[first, 1]:
        first += 1
    opens, last_start = windows[first, 0], windows[first, 1] - service
    return Segment(service, max(opens - last_start, 0), opens, max(opens, last_start))


@compiled
def time_route(
    events: NDArray[Any], order: Ints, count: int, windows: Ints, hours: Hours
) -> tuple[int, int, int]:
    """Time the first `count` events of `order`, which begins with the departure.

    The crew rests after the event with which half of its driving and service is done.
    Returns the waiting, the time warp, and the position of that event.
    """
    busy = 0
    for i in range(count):
        busy += events[order[i]].service + events[order[i]].drive
    before = Segment(0, 0, hours.first_leave, hours.last_leave)
    _store(events[order[0]].before, before)
    drive, worked, rests_after = events[order[0]].drive, 0, 0
    for i in range(1, count):
        event = events[order[i]]
        own = next_event(
            before, drive, event.service, windows, event.first_window, event.end_window
        )
        worked += drive + event.service
        if not rests_after and (2 * worked >= busy or i >= count - 2):
            rests_after = i
            own = Segment(own.duration + hours.break_time, own.warp, own.earliest, own.latest)
        before, drive = join(before, drive, own), event.drive
        _store(event.before, before)
        _store(event.after, own)
    after = Segment(0, 0, 0, hours.returns_by)
    whole = join(before, drive, after)
    _store(events[order[0]].after, after)  # The departure also stands for the return.
    for i in range(count - 1, 0, -1):
        event = events[order[i]]
        after = join(stored(event.after), event.drive, after)
        _store(event.after, after)
    rest = hours.break_time if rests_after else 0
    return whole.duration - busy - rest, whole.warp, rests_after
