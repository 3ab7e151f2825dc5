"""What driving, turning and collecting take, and how much waste a street yields."""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.errors import InputError
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER, Work
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.model.town.roads import CROSSING_DEGREES
from prpp.model.town.turning import WALKING_KMH

# The solvers count in decimetres, tenths of a second and grams.
PER_METRE, PER_SECOND, PER_KG = 10, 10, 1000


def lengths(network: Network) -> Ints:
    """Each street's length in the solvers' units."""
    length = np.rint(network.length_m * PER_METRE).astype(np.int64)
    if length.sum() >= 2**30:
        raise InputError(
            f"The streets add up to {network.length_m.sum() / 1000:,.0f} km, and the limit is "
            "107,000 km. Check the coordinates, or take a smaller area."
        )
    return length


def ticks(seconds: Floats | float) -> Ints:
    """Times in the solvers' units, rounded up so that no shift is overrun."""
    return np.ceil(np.asarray(seconds) * PER_SECOND).astype(np.int64)


def drive_seconds(network: Network, settings: Settings) -> Floats:
    """The time to pass along each street without collecting."""
    seconds = network.length_m * 3.6 / settings.drive_kmh
    if settings.mode == "postman":
        return seconds
    seconds /= network.speed_factor
    if settings.map_details:
        limited = network.max_kmh > 0
        at_the_limit = network.length_m[limited] * 3.6 / network.max_kmh[limited]
        seconds[limited] = np.maximum(seconds[limited], at_the_limit)
    return np.where(network.fixed_minutes > 0, network.fixed_minutes * 60, seconds)


def reversing_seconds(network: Network, settings: Settings) -> Floats:
    """How much longer it takes to reverse along each street than to drive it."""
    return _slower(network, settings, settings.reverse_kmh)


def walking_seconds(network: Network, settings: Settings) -> Floats:
    """How much longer it takes to walk along each street than to drive it."""
    return _slower(network, settings, WALKING_KMH)


def _slower(network: Network, settings: Settings, kmh: float) -> Floats:
    return np.maximum(network.length_m * 3.6 / kmh - drive_seconds(network, settings), 0)


def pass_seconds(network: Network, marks: Marks, settings: Settings, work: Work) -> Floats:
    """The time of one pass of each job, under the plain settings of one stream and truck type.

    Containers, and homes where they are timed, add to the time that driving along takes.
    """
    drive = drive_seconds(network, settings)[work.street]
    if settings.seconds_per_household is None or settings.mode == "postman":
        seconds = network.length_m[work.street] * 3.6 / settings.collect_kmh
    else:
        seconds = drive + work.households / work.passes * settings.seconds_per_household
    seconds = np.where(work.container == NO_CONTAINER, seconds, drive)
    for job in np.flatnonzero(work.containers.astype(bool)).tolist():
        group = (marks.containers[position] for position in work.containers[job])
        seconds[job] += sum(
            c.count * (settings.seconds_per_container if c.seconds is None else c.seconds)
            for c in group
        )
    return seconds * work.time_factor


def turn_seconds(
    network: Network, settings: Settings, before: Ints, after: Ints, u_turn: Bools | bool = False
) -> Floats:
    """The time lost in turning from some arcs into others.

    `u_turn` tells the turns that complete a U-turn without going back along the same street.
    """
    rightward = (network.heading[after] - network.heading[before ^ 1]) % 360 - 180
    across = rightward if settings.left_hand_traffic else -rightward
    at_junction = np.bincount(network.tail)[network.tail[after]] > 2
    seconds = np.where(at_junction & (across > CROSSING_DEGREES), settings.cross_turn_seconds, 0.0)
    seconds = np.where(u_turn, np.maximum(seconds, settings.u_turn_seconds), seconds)
    return np.where(after == before ^ 1, settings.u_turn_seconds, seconds)


def lost_seconds(plan: Plan, route: Route) -> Floats:
    """What each step of a route takes beyond driving or collecting along it.

    That is the turn into it, and the time lost by going backwards or on foot. Backing into a dead
    end and driving out again takes as much manoeuvring as a U-turn.
    """
    network, settings, arcs = plan.network, plan.settings_of(route.truck.type), route.arcs
    lost = np.zeros(len(arcs))
    if settings.mode != "truck":
        return lost
    steps = manoeuvres(plan, route)
    turn = steps.came_by != TIP
    lost[turn] = turn_seconds(
        network, settings, steps.came_by[turn], arcs[turn], steps.u_turn[turn]
    )
    for slow, seconds in ((steps.reversing, reversing_seconds), (steps.on_foot, walking_seconds)):
        if slow.any():
            lost[slow] += seconds(network, settings)[arcs[slow] >> 1]
    return lost


def kg_per_pass_and_day(work: Work) -> Floats:
    """The waste that one pass of each job finds for each calendar day since the last visit."""
    return work.weekly_kg / 7 / work.passes


def pass_rates(work: Work) -> Ints:
    """The same in the solvers' units, rounded up so that no truck is overloaded."""
    return np.ceil(kg_per_pass_and_day(work) * PER_KG).astype(np.int64)


def shift_ticks(settings: Settings) -> int:
    """The shift less its break, in the solvers' units."""
    return int((settings.shift_hours * 60 - settings.break_minutes) * 60 * PER_SECOND)
