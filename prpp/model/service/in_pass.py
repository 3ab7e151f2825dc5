"""Containers that are emptied in their street's own pass, which saves driving it twice."""

from collections import defaultdict
from collections.abc import Collection
from typing import Any

import numpy as np

from prpp.model.service.parts import Stream
from prpp.model.service.rule import WEEKLY
from prpp.model.service.settings import Settings
from prpp.model.town.marks import AS_MAPPED, WHOLE_STREET, Marks
from prpp.model.town.network import Network

NO_CONTAINER = -1


def with_containers_in_pass(
    jobs: dict[str, Any],
    network: Network,
    marks: Marks,
    settings: Settings,
    stream: Stream,
    apart: Collection[int],
) -> dict[str, Any]:
    """One stream's columns of `Work`, with jobs of containers folded into those of their streets.

    A two-way street that is served in one pass can take the containers of one kerb, and is then
    driven along that kerb. The heaviest containers choose first.
    """
    of_containers = np.flatnonzero(~np.isin(jobs["container"], [NO_CONTAINER, *apart]))
    if not settings.containers_in_pass or settings.mode != "truck" or not len(of_containers):
        return jobs
    jobs = {name: column.copy() for name, column in jobs.items()}
    passes_in = defaultdict(list)
    for job in np.flatnonzero((jobs["container"] == NO_CONTAINER) & (jobs["passes"] == 1)).tolist():
        passes_in[jobs["street"][job]].append(job)
    two_way = np.where(marks.direction == AS_MAPPED, network.direction, marks.direction) == 0
    payload_kg = min(
        settings.applied(stream, kind).payload_kg
        for kind in settings.truck_types
        if kind.takes(stream)
    )
    own_marks, kept = marks.of_stream(stream.name), np.ones(len(jobs["street"]), bool)
    for group in sorted(of_containers.tolist(), key=lambda job: -jobs["weekly_kg"][job]):
        street, side = jobs["street"][group], jobs["side"][group]
        todays_round = marks.containers[jobs["container"][group]].round
        streets_rounds = {name for _, name in own_marks.rounds[street]}
        if settings.as_is and todays_round and streets_rounds != {todays_round}:
            continue
        for job in passes_in[street]:
            if (
                jobs["kerb"][job] in (WHOLE_STREET, side)
                and _same_times(jobs, job, group)
                and _heaviest_visit_kg(jobs, job, group, settings) <= payload_kg
            ):
                jobs["containers"][job] = (*jobs["containers"][job], *jobs["containers"][group])
                jobs["weekly_kg"][job] += jobs["weekly_kg"][group]
                if two_way[street]:
                    jobs["kerb"][job] = side
                kept[group] = False
                break
    return {name: column[kept] for name, column in jobs.items()}


def _same_times(jobs: dict[str, Any], job: int, group: int) -> bool:
    """Whether a street's visits, however they are planned, are also those of some containers."""
    patterns = set(jobs["patterns"][job])
    return bool(
        patterns
        and patterns <= set(jobs["patterns"][group])
        and (jobs["rule"][job] or WEEKLY).dating == jobs["rule"][group].dating
        and jobs["hours"][group] in ((), jobs["hours"][job])
    )


def _heaviest_visit_kg(jobs: dict[str, Any], job: int, group: int, settings: Settings) -> float:
    longest_gap = max(max(settings.calendar.gaps(days).values()) for days in jobs["patterns"][job])
    return float(jobs["weekly_kg"][job] + jobs["weekly_kg"][group]) * longest_gap / 7
