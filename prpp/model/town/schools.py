"""The streets that a truck should avoid while children come and go."""

import numpy as np

from prpp.model.arrays import Bools
from prpp.model.town.network import Network

# A street is beside a school if it comes this near to the school or to the edge of its grounds.
BESIDE_M = 50.0


def beside_schools(network: Network) -> Bools:
    """The streets of the town that lie beside a mapped school or kindergarten."""
    import shapely

    owner = np.repeat(np.arange(len(network)), np.diff(network.first_point))
    lines = np.asarray(shapely.linestrings(network.to_metres(network.points), indices=owner))
    schools = np.asarray(shapely.points(network.to_metres(network.schools)))
    _, near = shapely.STRtree(lines).query(schools, "dwithin", distance=BESIDE_M)
    return (np.bincount(near, minlength=len(network)) > 0) & network.collectable & network.has_kerb
