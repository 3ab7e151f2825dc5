"""The time that driving and turning take, by the checker's own arithmetic."""

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network
from prpp.model.town.roads import CROSSING_DEGREES
from prpp.model.town.turning import WALKING_KMH


class Driving:
    """Times on the streets of one network."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._ways_out = np.bincount(np.concatenate([network.u, network.v]))

    def drive_minutes(self, settings: Settings, streets: Ints) -> Floats:
        """The time to drive along some streets."""
        network, kmh = self._network, np.full(len(streets), float(settings.drive_kmh))
        if settings.mode != "truck":
            return network.length_m[streets] / 1000 / kmh * 60
        kmh *= network.speed_factor[streets]
        limit, fixed = network.max_kmh[streets], network.fixed_minutes[streets]
        if settings.map_details:
            kmh = np.where((limit > 0) & (limit < kmh), limit, kmh)
        return np.where(fixed > 0, fixed, network.length_m[streets] / 1000 / kmh * 60)

    def slower_minutes(self, settings: Settings, streets: Ints, kmh: float) -> Floats:
        """The time lost along some streets by going at another speed."""
        slowly = self._network.length_m[streets] / 1000 / kmh * 60
        return (slowly - self.drive_minutes(settings, streets)).clip(min=0)

    def turn_minutes(self, settings: Settings, came: Ints, goes: Ints) -> Floats:
        """The time lost between some arcs and those that follow them."""
        network = self._network
        # Clockwise from the way back: 90 is a left turn, 180 straight on, 270 a right turn.
        angle = (network.heading[goes] - network.heading[came ^ 1]) % 360
        across = angle - 180 if settings.left_hand_traffic else 180 - angle
        crosses = (across > CROSSING_DEGREES) & (self._ways_out[network.head[came]] >= 3)
        lost = crosses * float(settings.cross_turn_seconds)
        lost[goes == came ^ 1] = settings.u_turn_seconds
        return lost / 60

    def lost_minutes(self, plan: Plan, route: Route) -> Floats:
        """What each step of a route takes beyond driving or collecting along it."""
        settings, lost = plan.settings_of(route.truck.type), np.zeros(len(route.arcs))
        if settings.mode != "truck":
            return lost
        steps, streets = manoeuvres(plan, route), route.arcs >> 1
        driven = np.flatnonzero(~steps.on_foot)
        came, goes = route.arcs[driven[:-1]], route.arcs[driven[1:]]
        lost[driven[1:]] = self.turn_minutes(settings, came, goes) * ((came != TIP) & (goes != TIP))
        lost[steps.u_turn] = lost[steps.u_turn].clip(min=settings.u_turn_seconds / 60)
        for slow, kmh in ((steps.reversing, settings.reverse_kmh), (steps.on_foot, WALKING_KMH)):
            lost[slow] += self.slower_minutes(settings, streets[slow], kmh)
        return lost
