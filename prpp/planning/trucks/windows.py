"""The times at which the solver may serve each job, and how it keeps clear of shut streets.

The solver's legs do not know the hour. So it pays a toll for entering a street that is ever shut,
and serves such a street, or one that lies behind it, only well outside those hours. The plan's own
clock then times every step, and a truck waits where it must.
"""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from prpp.model.arrays import Floats, Ints, Objects
from prpp.model.service.calendar import days_of
from prpp.model.service.hours import DAY_MINUTES, Span, hours_from, spans_around, without
from prpp.planning import effort
from prpp.planning.survey import Survey
from prpp.planning.survey.moves import link_sources
from prpp.planning.survey.reach import Reach
from prpp.solver.fleet_problem import NEVER, Window, Windows
from prpp.solver.problem import TurnGraph

PER_MINUTE = 60 * effort.PER_SECOND
SHUT_STREET_TOLL_M = 2000
_ALWAYS = Span(0, 4 * DAY_MINUTES)


def with_tolls(reach: Reach) -> TurnGraph:
    """A truck type's turns, with a toll for each that enters or leaves the streets with hours."""
    turns = reach.access.turns
    shut = reach.shut.astype(bool)[turns.arc >> 1]
    crossing = shut[link_sources(turns)] != shut[turns.to]
    return turns._replace(cost=turns.cost + crossing * (SHUT_STREET_TOLL_M * effort.PER_METRE // 2))


def job_windows(found: Survey, margin: int) -> tuple[Ints, tuple[Windows, ...]]:
    """For each entry of `Work`, its position in a list of windows, and that list.

    Work keeps `margin` minutes away from the hours in which the way to it is shut.
    """
    work, calendar = found.work, found.blank.settings.calendar
    shut, turning = _shut_to_jobs(found), _turning_minutes(found)
    which = np.zeros(len(work), np.int64)
    distinct: dict[Windows, int] = {((Window(),),) * calendar.days: 0}
    known: dict[tuple[object, ...], int] = {}
    for job in np.flatnonzero((work.timed | shut.astype(bool)) & found.served).tolist():
        key = work.hours[job], work.no_collecting[job], shut[job], turning[job]
        if key not in known:
            weekdays = map(calendar.weekday, range(calendar.days))
            windows = tuple(
                _windows(work.spans(job, day), spans_around(shut[job], day), margin, turning[job])
                for day in weekdays
            )
            known[key] = distinct.setdefault(windows, len(distinct))
        which[job] = known[key]
    return which, tuple(distinct)


def posted_hours(found: Survey, patterns: Objects) -> Floats:
    """Per entry of `Work` and day, its first opening and its last closing time.

    Both are NaN where it has no hours, or cannot be served on that day.
    """
    work, calendar = found.work, found.blank.settings.calendar
    hours = np.full((len(work), calendar.days, 2), np.nan)
    known: dict[tuple[object, ...], int] = {}
    for job in np.flatnonzero(work.hours.astype(bool) & patterns.astype(bool)).tolist():
        like = known.setdefault((work.hours[job], patterns[job]), job)
        hours[job] = hours[like]
        if like == job:
            for day in days_of(np.bitwise_or.reduce(patterns[job])):
                if spans := work.spans(job, calendar.weekday(day)):
                    hours[job, day] = spans[0].start, spans[-1].end
    return hours


def tip_window(opening: Span | None, unload_time: int, leaves: int) -> Window:
    """The window of a whole unloading, for trucks that leave no sooner than some minute."""
    if opening is None:
        return Window()
    start, end = next(
        s for s in map(opening.shifted, (-DAY_MINUTES, 0, DAY_MINUTES)) if s.end > leaves + 60
    )
    return Window(max(start, 0) * PER_MINUTE, end * PER_MINUTE + unload_time)


def _windows(
    posted: tuple[Span, ...] | None, shut: tuple[Span, ...], margin: int, turning: int
) -> tuple[Window, ...]:
    """One day's windows. The turn into a street is part of a visit, but of the solver's leg."""
    spans = [_ALWAYS] if posted is None else posted
    wide = [Span(span.start - margin, span.end + margin) for span in shut]
    left = without(spans, wide) or without(spans, shut)
    windows = (
        Window(
            0 if start <= 0 else (start + turning) * PER_MINUTE,
            NEVER if end == _ALWAYS.end else end * PER_MINUTE,
        )
        for start, end in left
    )
    return tuple(windows) or (Window(0, 0),)


def _turning_minutes(found: Survey) -> Ints:
    """Per entry of `Work`, the longest turn into its street, rounded up."""
    longest = np.zeros(len(found.blank.network), np.int64)
    for reach in found.reaches:
        turns = reach.access.turns
        np.maximum.at(longest, turns.arc[turns.to] >> 1, turns.time)
    return -(-longest[found.work.street] // PER_MINUTE)


def _shut_to_jobs(found: Survey) -> Objects:
    """Per entry of `Work`, when it is shut to, or cut off from, a type that may do it."""
    hours = np.fromiter([()] * len(found.work), object, len(found.work))
    for reach in found.reaches:
        if reach.shut.astype(bool).any() and reach.access.depot is not None:
            shut = _cut_off(found, reach)[found.work.street]
            for job in np.flatnonzero(reach.able & shut.astype(bool)).tolist():
                hours[job] = hours_from([*hours[job], *shut[job]]) if hours[job] else shut[job]
    return hours


def _cut_off(found: Survey, reach: Reach) -> Objects:
    """Per street, its own shut hours, and those of the streets that part it from the depot."""
    network, shut, turns = found.blank.network, reach.shut.copy(), reach.access.turns
    is_shut, street = shut.astype(bool), turns.arc >> 1
    source, target = link_sources(turns), turns.to
    is_open = ~is_shut[street[source]] & ~is_shut[street[target]]
    links = coo_array(
        (np.ones(is_open.sum(), bool), (source[is_open], target[is_open])), (len(street),) * 2
    )
    piece = connected_components(links, connection="strong")[1]
    at_depot = piece[(network.tail[turns.arc] == reach.access.depot) & ~is_shut[street]]
    behind = reach.reachable & ~np.isin(np.arange(len(network)), street[np.isin(piece, at_depot)])
    # Streets that are cut off take the hours of the shut ones that they lead to.
    ends = network.u[behind], network.v[behind]
    graph = coo_array((np.ones(behind.sum(), bool), ends), (len(network.node_id),) * 2)
    area = np.where(behind, connected_components(graph, directed=False)[1][network.u], -1)
    for number in np.unique(area[behind & ~is_shut]):
        own = np.flatnonzero(area == number)
        hours = hours_from([entry for entries in set(shut[own].tolist()) for entry in entries])
        for cut_off in own[~is_shut[own]].tolist():
            shut[cut_off] = hours
    return shut
