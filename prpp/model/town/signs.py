"""Rules of the road that hold in one direction, for some trucks or at some hours."""

from enum import StrEnum
from typing import NamedTuple

from prpp.model.service.hours import Hours

# What a limit can measure: the setting that holds the truck's figure, and the limit in words.
# The first four are also the columns of `Network.max_size`.
MEASURES = {
    "weight_t": "weight limit of {:g} t",
    "height_m": "height limit of {:g} m",
    "width_m": "width limit of {:g} m",
    "length_m": "length limit of {:g} m",
    "axle_t": "axle limit of {:g} t",
}

# The entry of `Plan.waived` by which a plan admits that a route passes a LOCAL sign without work.
THROUGH_TRAFFIC = "through_traffic"


class Effect(StrEnum):
    """What a sign does to a truck that it concerns."""

    BAN = "ban"  # it keeps the truck out
    LOCAL = "local"  # it keeps the truck out, unless the truck has work in the road
    CAUTION = "caution"  # the street is used, but not while it is shut, if the plan has a clock


class Sign(NamedTuple):
    """One such rule. It concerns the trucks that are over its limit."""

    tag: str  # as the map has it, such as "maxweight:forward=3.5"
    effect: Effect = Effect.BAN
    measure: str = ""  # a key of MEASURES, or empty if the sign concerns every truck
    limit: float = 0.0  # in tonnes or metres
    direction: int = 0  # 0 both ways, 1 only for travel as drawn, -1 only against
    hours: str = ""  # when the street is open or shut, in words, if that changes
    shut: Hours = ()  # the hours of an ordinary week in which it keeps the truck out
