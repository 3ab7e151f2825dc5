"""All that is collected at a kerb, and when. Kerbs with the same timetable make an area."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from prpp.exports.residents.days import Days
from prpp.exports.residents.stretches import Kerb
from prpp.model.plans.plan import Plan
from prpp.model.service.work import NO_CONTAINER
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET


class Pickup(NamedTuple):
    """One stream's days."""

    stream: int  # a position in Settings.streams
    of_containers: bool
    days: Days

    def title(self, plan: Plan) -> str:
        """What is collected, such as 'Paper', 'Glass containers' or just 'Collection'."""
        if not plan.settings.service.streams:
            return "Containers" if self.of_containers else "Collection"
        name = plan.settings.streams[self.stream].name
        return name[0].upper() + name[1:] + " containers" * self.of_containers


Timetable = tuple[Pickup, ...]


def timetables(plan: Plan) -> dict[Timetable, list[Kerb]]:
    """Each timetable with its kerbs. Containers have timetables apart from the homes'."""
    work = plan.work
    at: dict[tuple[int, bool], dict[int, list[Pickup]]] = defaultdict(lambda: defaultdict(list))
    for job in np.flatnonzero(plan.job_days).tolist():
        of_containers = bool(work.container[job] != NO_CONTAINER)
        days = Days.of(int(plan.job_days[job]), work.rule[job])
        side = WHOLE_STREET if of_containers else int(work.side[job])
        pickup = Pickup(int(work.stream[job]), of_containers, days)
        at[int(work.street[job]), of_containers][side].append(pickup)

    found = defaultdict(list)
    for (street, _), sides in at.items():
        left, right = (_timetable(sides[WHOLE_STREET] + sides[side]) for side in (LEFT, RIGHT))
        own = {WHOLE_STREET: left} if left == right else {LEFT: left, RIGHT: right}
        for side, timetable in own.items():
            if timetable:
                found[timetable].append(Kerb(street, side))
    return {timetable: found[timetable] for timetable in sorted(found, key=_place_in_the_week)}


def _timetable(pickups: list[Pickup]) -> Timetable:
    return tuple(sorted(set(pickups), key=lambda p: (p.stream, p.days.mask, str(p.days.rule))))


def _place_in_the_week(timetable: Timetable) -> tuple[bool, list[tuple[int, int, int]]]:
    """Homes come before containers, few visits before many, and Monday before Tuesday."""
    days = [(pickup.stream, pickup.days.mask.bit_count(), pickup.days.mask) for pickup in timetable]
    return timetable[0].of_containers, days
