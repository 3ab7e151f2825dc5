"""When a street is shut to a truck: at some hours, or altogether."""

from collections.abc import Collection
from functools import cache

import numpy as np

from prpp.model.arrays import Bools, Ints, Objects
from prpp.model.service.hours import Hours, hours_from, spans_around, without
from prpp.model.service.settings import Settings
from prpp.model.town.marks import AS_MAPPED, CLOSED, OPENED, Marks
from prpp.model.town.network import Network
from prpp.model.town.signage import concerning, keeps_map_hours, signed_arcs, working_span
from prpp.model.town.signs import Effect


def shut_hours(network: Network, marks: Marks, settings: Settings) -> Objects:
    """Per street, the Hours in which a truck may neither drive nor serve it.

    They are the planner's hours to avoid, and the map's if the plan has a start time. A sign for
    one direction shuts both. A ban that leaves no time to work bars its arcs instead.
    """
    if settings.mode != "truck":
        return np.fromiter([()] * len(network), object, len(network))
    shut = marks.avoid.copy()
    if keeps_map_hours(settings):
        for street, sign in concerning(network, marks, settings):
            if sign.shut and sign.effect != Effect.BAN:
                shut[street] = _together(shut[street], sign.shut)
    return shut


def never_open(network: Network, marks: Marks, settings: Settings) -> Bools:
    """The streets that are shut for all the time that a truck can be out, on every working day."""
    weekdays = settings.calendar.working_weekdays
    return shut_all_day(shut_hours(network, marks, settings), settings, weekdays)


def shut_all_day(shut: Objects, settings: Settings, weekdays: Collection[int]) -> Bools:
    """The streets whose `shut` hours cover the time that a truck can be out on some weekdays."""
    at_work = [working_span(settings)]
    hopeless = {
        hours
        for hours in set(shut.tolist()) - {()}
        if not any(without(at_work, spans_around(hours, weekday)) for weekday in weekdays)
    }
    if not hopeless:
        return np.zeros(len(shut), bool)
    return np.array([hours in hopeless for hours in shut], bool)


def directions(network: Network, marks: Marks) -> Ints:
    """Each street's direction after the planner's corrections."""
    return np.where(marks.direction == AS_MAPPED, network.direction, marks.direction)


def truck_size(settings: Settings) -> list[float]:
    """The truck's figures in the order of `Network.max_size`."""
    return [settings.weight_t, settings.height_m, settings.width_m, settings.length_m]


def usable_arcs(network: Network, marks: Marks, settings: Settings) -> Bools:
    """The arcs that are open to the truck at some time, whether or not it can get there."""
    is_open = marks.access != CLOSED
    if settings.mode == "postman":
        return np.repeat(is_open, 2)
    fits = (network.max_size >= truck_size(settings)).all(axis=1)
    public = np.array([not tag for tag in network.no_access], bool)
    is_open &= ((fits & public) | (marks.access == OPENED)) & ~never_open(network, marks, settings)
    direction = directions(network, marks)
    usable = np.column_stack([is_open & (direction >= 0), is_open & (direction <= 0)]).ravel()
    return usable & ~signed_arcs(network, marks, settings).shut


@cache
def _together(first: Hours, second: Hours) -> Hours:
    return hours_from((*first, *second))
