"""Grouping trucks into districts, differently each time so that every border gets to move."""

import numpy as np

from prpp.solver.fleet.geometry import divide
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Route

FEW_DISTRICTS = 3  # up to so many are slices across the town, and more are compact patches
JITTER = 0.25  # of the usual distance between two territories


def cut(
    instance: Instance, plan: list[Route], count: int, random: np.random.Generator
) -> list[list[Route]]:
    """The routes of each of up to `count` groups of neighbouring trucks."""
    if count == 1:
        return [plan]
    trucks, own = np.unique([route.truck for route in plan], return_inverse=True)
    places = [instance.middles[instance.problem.pass_job[route.served]] for route in plan]
    visits = np.bincount(own, [len(points) for points in places]).astype(float)
    sums = np.array([points.sum(axis=0) for points in places])
    centres = np.column_stack([np.bincount(own, column) / visits for column in sums.T])
    spacing = centres.std(axis=0).max() / len(trucks) ** 0.5
    centres += random.normal(0, JITTER * spacing, centres.shape)
    if count > FEW_DISTRICTS:
        group = divide(
            centres, visits, random.uniform(0.85, 1.15, count), random.uniform(-0.8, 0.8)
        )
    else:
        # The slices wrap round, or the middle of a long valley would always be a border.
        order = np.argsort(centres @ random.normal(size=2))
        order = np.roll(order, random.integers(len(trucks)) * random.integers(2))
        group = np.zeros(len(trucks), np.int64)
        group[order] = (visits[order].cumsum() - visits[order] / 2) * count // visits.sum()
    return [[plan[i] for i in np.flatnonzero(group[own] == number)] for number in np.unique(group)]
