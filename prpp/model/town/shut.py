"""The hours in which a truck may neither drive nor serve a street."""

import numpy as np

from prpp.model.arrays import Objects
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network


def shut_hours(network: Network, marks: Marks, settings: Settings) -> Objects:
    """Per street, the Hours in which it is shut to a truck with these plain settings."""
    return np.fromiter([()] * len(network), object, len(network))
