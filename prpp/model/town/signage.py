"""What the map's signs mean for one truck."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.service.hours import DAY_MINUTES, Span, overlap, spans_around
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OPENED, Marks
from prpp.model.town.network import Network
from prpp.model.town.signs import Effect, Sign

NOT_LOCAL = -1


class SignedArcs(NamedTuple):
    """The arcs that signs shut to a truck, or open to it only for work."""

    shut: Bools  # per arc: banned, or in a local road that has no work
    local_road: Ints  # per arc: the number of its local road, or NOT_LOCAL


def keeps_map_hours(settings: Settings) -> bool:
    """Whether the map's hours bind. Without a start time they are only noted."""
    return settings.use_hours and settings.start_time is not None


def leaving_span(settings: Settings) -> Span:
    """From the earliest to the latest time at which a truck may leave."""
    if (start := settings.start_minutes) is None:
        return Span(0, DAY_MINUTES)
    return settings.start_span or Span(start, start)


def working_span(settings: Settings) -> Span:
    """From the earliest start to the end of the latest shift."""
    earliest, latest = leaving_span(settings)
    return Span(earliest, latest + round(60 * settings.shift_hours))


def concerning(network: Network, marks: Marks, settings: Settings) -> Iterator[tuple[int, Sign]]:
    """The signs that hold for the truck, on streets that the planner has not opened."""
    for street, sign in network.signs:
        too_large = not sign.measure or getattr(settings, sign.measure) > sign.limit
        if too_large and marks.access[street] != OPENED and not off_duty(sign, settings):
            yield street, sign


def off_duty(sign: Sign, settings: Settings) -> bool:
    """Whether a ban for the daytime holds only while these trucks are at home."""
    if sign.effect != Effect.BAN or not sign.shut or not keeps_map_hours(settings):
        return False
    at_work, weekdays = [working_span(settings)], settings.calendar.working_weekdays
    return not any(overlap(spans_around(sign.shut, weekday), at_work) for weekday in weekdays)


def arcs_of(street: int, sign: Sign) -> list[int]:
    """The arcs for which a sign stands."""
    return [2 * street + back for back in (0, 1) if sign.direction != (1 if back else -1)]


def signed_arcs(network: Network, marks: Marks, settings: Settings) -> SignedArcs:
    """Apply the signs.

    A *local road* is a run of joined streets of one name that admit only trucks with work there.
    """
    banned, local = np.zeros((2, 2 * len(network)), bool)
    for street, sign in concerning(network, marks, settings):
        if sign.effect != Effect.CAUTION:
            (banned if sign.effect == Effect.BAN else local)[arcs_of(street, sign)] = True
    road = np.repeat(_roads(network, local[0::2] | local[1::2]), 2)
    has_work = np.isin(road, road[0::2][(marks.frequency > 0) & network.collectable])
    return SignedArcs(banned | (local & ~has_work), np.where(local, road, NOT_LOCAL))


def _roads(network: Network, local: Bools) -> Ints:
    """Number the runs of local streets that meet and share a name, or else a way of the map."""
    road = np.full(len(network), NOT_LOCAL)
    if not (streets := np.flatnonzero(local).tolist()):
        return road

    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    ends: dict[tuple[int, str | int], int] = {}
    u, v = (
        [
            ends.setdefault((junction[s], network.names[s] or network.way_id[s]), len(ends))
            for s in streets
        ]
        for junction in (network.u, network.v)
    )
    links = coo_array((np.ones(len(streets)), (u, v)), shape=(len(ends), len(ends)))
    road[streets] = connected_components(links, directed=False)[1][u]
    return road
