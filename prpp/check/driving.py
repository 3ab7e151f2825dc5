"""The time that driving and turning take, by the checker's own arithmetic."""

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network
from prpp.model.town.roads import CROSSING_DEGREES, SPEED_FACTOR


class Driving:
    """Times on the streets of one network."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self._speed_factor = np.array([SPEED_FACTOR.get(kind, 1.0) for kind in network.highway])
        self._ways_out = np.bincount(np.concatenate([network.u, network.v]))

    def drive_minutes(self, settings: Settings, streets: Ints) -> Floats:
        """The time to drive along some streets."""
        factor = self._speed_factor[streets] if settings.mode == "truck" else 1.0
        return self._network.length_m[streets] / 1000 / (settings.drive_kmh * factor) * 60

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
        if settings.mode == "truck":
            came, goes = route.arcs[:-1], route.arcs[1:]
            lost[1:] = self.turn_minutes(settings, came, goes) * ((came != TIP) & (goes != TIP))
        return lost
