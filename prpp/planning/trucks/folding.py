"""Searching only the weeks of a period that differ.

A weekly stream in a period of two weeks has the same routes in both, as its crews would expect.
A week in which a stream is not collected at all is left out too.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from prpp.model.service.calendar import Calendar, mask_of
from prpp.planning.trucks.workload import Workload
from prpp.solver.problem import TruckRoute


class Folded(NamedTuple):
    """A workload on fewer days, and the days of the period that each of them stands for."""

    load: Workload
    stands_for: list[list[int]]

    def unfolded(self, tours: list[TruckRoute]) -> list[TruckRoute]:
        """The tours of the whole period."""
        return [tour._replace(day=day) for tour in tours for day in self.stands_for[tour.day]]


def fold(load: Workload, calendar: Calendar) -> Folded:
    """Merge the weeks that no set of days tells apart. Held visits keep all weeks apart."""
    length = calendar.days_a_week
    held = len(load.given) or len(load.locked) or load.done.any()
    if calendar.weeks == 1 or calendar.days % length or held:
        return Folded(load, [[day] for day in range(load.days)])

    waits = np.array(list(load.gaps.values())).reshape(len(load.gaps), calendar.weeks, length)
    alike: dict[bytes, list[int]] = {}
    for week in np.flatnonzero(waits.any(axis=(0, 2))).tolist():
        alike.setdefault(waits[:, week].tobytes(), []).append(week)
    stands_for = [
        [week * length + day for week in weeks] for weeks in alike.values() for day in range(length)
    ]
    kept = [days[0] for days in stands_for]

    def folded(mask: int) -> int:
        return mask_of(n for n, day in enumerate(kept) if mask >> day & 1)

    keeps, which = np.unique(load.keep, return_inverse=True)
    smaller = replace(
        load,
        days=len(kept),
        patterns=tuple(tuple(map(folded, masks)) for masks in load.patterns),
        gaps={folded(mask): tuple(gaps[day] for day in kept) for mask, gaps in load.gaps.items()},
        keep=np.array([folded(mask) for mask in keeps.tolist()], np.int64)[which],
        start=tuple(
            tour._replace(day=kept.index(tour.day)) for tour in load.start if tour.day in kept
        ),
    )
    return Folded(smaller, stands_for)
