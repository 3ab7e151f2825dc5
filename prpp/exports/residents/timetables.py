"""All that is collected at a kerb, and when. Kerbs with the same timetable make an area."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from prpp.exports.languages import PLAIN_ENGLISH, Language, capitalised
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

    def title(self, plan: Plan, say: Language | None = None) -> str:
        """What is collected, such as 'Paper', 'Glass containers' or just 'Collection'.

        Without a language it is in plain English, which no catalogue changes.
        """
        say = say or PLAIN_ENGLISH
        if not plan.settings.service.streams:
            return say("Containers") if self.of_containers else say("Collection")
        name = capitalised(plan.settings.streams[self.stream].name)
        return say("{stream} containers", stream=name) if self.of_containers else name

    def any_day(self) -> "Pickup":
        """What is collected, whenever that is."""
        return self._replace(days=Days(0, None))


Timetable = tuple[Pickup, ...]


def timetables(plan: Plan) -> dict[Timetable, list[Kerb]]:
    """Each timetable with its kerbs. Containers have timetables apart from the homes'."""
    work = plan.work
    at: dict[tuple[int, bool], dict[int, list[Pickup]]] = defaultdict(lambda: defaultdict(list))
    for job in np.flatnonzero(plan.job_days).tolist():
        street, stream, days = int(work.street[job]), int(work.stream[job]), Days.of_job(plan, job)
        if work.container[job] == NO_CONTAINER:
            at[street, False][int(work.side[job])].append(Pickup(stream, False, days))
        if work.containers[job]:
            at[street, True][WHOLE_STREET].append(Pickup(stream, True, days))

    found = defaultdict(list)
    for (street, _), sides in at.items():
        left, right = (_timetable(sides[WHOLE_STREET] + sides[side]) for side in (LEFT, RIGHT))
        own = {WHOLE_STREET: left} if left == right else {LEFT: left, RIGHT: right}
        for side, timetable in own.items():
            if timetable:
                found[timetable].append(Kerb(street, side))
    return {timetable: found[timetable] for timetable in sorted(found, key=_place_in_the_week)}


def _timetable(pickups: list[Pickup]) -> Timetable:
    return tuple(sorted(set(pickups), key=lambda p: (p.stream, p.days.mask, str(p.days))))


def _place_in_the_week(timetable: Timetable) -> tuple[bool, list[tuple[int, int, int]]]:
    """Homes come before containers, few visits before many, and Monday before Tuesday."""
    days = [(pickup.stream, pickup.days.mask.bit_count(), pickup.days.mask) for pickup in timetable]
    return timetable[0].of_containers, days
