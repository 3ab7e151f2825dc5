"""The money that driving costs, as the whole numbers that the trucks' solver adds up.

The unit is what a decimetre costs on a residential street, in wages and running costs together.
"""

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.model.service.settings import Settings
from prpp.model.town.network import Network
from prpp.planning import effort

# Neither time nor distance is ever quite free, or the search would be free to waste it.
LEAST_SHARE = 0.02
# A hazard, such as reversing or turning round where the road goes on, costs so many times its time.
HAZARD_FACTOR = 2.5


def _wages_share(settings: Settings) -> float:
    """The part of the cost of driving on a residential street that is due to the time."""
    wages, running = settings.crew_cost_per_hour, settings.cost_per_km * settings.drive_kmh
    share = wages / (wages + running) if wages + running else 1.0
    return min(max(share, LEAST_SHARE), 1 - LEAST_SHARE)


def time_cost(settings: Settings) -> float:
    """The cost of one of the solver's units of time."""
    return _wages_share(settings) * settings.drive_kmh / 3.6 * effort.PER_METRE / effort.PER_SECOND


def drive_costs(network: Network, settings: Settings) -> Ints:
    """The cost of passing along each street without collecting."""
    time = effort.drive_seconds(network, settings) * effort.PER_SECOND
    running = (1 - _wages_share(settings)) * effort.lengths(network)
    return np.rint(running + time_cost(settings) * time).astype(np.int64)


def manoeuvre_costs(settings: Settings, seconds: Floats, hazardous: Bools) -> Ints:
    """The costs of turns, or of reversing, that take these times."""
    factor = np.where(hazardous, HAZARD_FACTOR, 1.0)
    return np.rint(factor * time_cost(settings) * seconds * effort.PER_SECOND).astype(np.int64)
