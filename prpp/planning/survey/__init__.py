"""Which marked work can be served, by which trucks and on which days, and why the rest cannot."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from prpp.model.arrays import Bools, Objects
from prpp.model.messages import Message, reasons
from prpp.model.plans.plan import Plan, Unserved
from prpp.model.service.settings import Settings
from prpp.model.service.work import NO_CONTAINER, Work
from prpp.model.town.marks import WHOLE_STREET, Marks
from prpp.model.town.network import Network
from prpp.planning.survey.reach import Reach, find_reach


@dataclass(frozen=True, eq=False, kw_only=True)
class Survey:
    """The work that can be planned."""

    blank: Plan  # the plan so far: its depots, tips and work left out, and no routes
    reaches: tuple[Reach, ...]  # of each truck type that has trucks
    able: Bools  # per entry of `reaches` and job: these trucks can do it on any of its patterns
    patterns: Objects  # per job, the sets of days open to it; empty if it is not served

    @property
    def work(self) -> Work:
        """All the work, served or not."""
        return self.blank.work

    @property
    def served(self) -> Bools:
        """The jobs that some truck can do."""
        return np.count_nonzero(self.able, axis=0) > 0

    @property
    def unserved(self) -> tuple[Unserved, ...]:
        """The streets of the other jobs, with the reasons."""
        return self.blank.unserved

    @property
    def depot(self) -> int | None:
        """The junction where the first truck type's routes start."""
        return self.blank.depot

    @property
    def tips(self) -> tuple[int, ...]:
        """The junctions where trucks unload."""
        return self.blank.tips

    def reach_of(self, truck_type: str) -> Reach:
        """What the trucks of a type can do."""
        return next(reach for reach in self.reaches if reach.kind.name == truck_type)

    def position(self, truck_type: str) -> int | None:
        """A truck type's entry in `reaches`, if it has one."""
        names = [reach.kind.name for reach in self.reaches]
        return names.index(truck_type) if truck_type in names else None


def survey(
    network: Network,
    marks: Marks,
    settings: Settings,
    earlier_depot: int | None = None,
    *,
    apart: tuple[int, ...] | None = None,
) -> Survey:
    """Sort the marked work into what can be served and what cannot.

    Trucks without a depot of their own start at `earlier_depot`, if they can. With `apart`, just
    those containers are emptied apart from their street, as in an earlier plan.
    """
    blank = Plan(
        network=network, marks=marks.fitted(settings.calendar), settings=settings, routes=()
    )
    if apart is not None:
        return _survey(blank.changed(emptied_apart=apart), earlier_depot)
    found = _survey(blank, earlier_depot)
    # A street that is left out with containers in its pass may be served without them.
    failed = found.work.containers[~found.served & (found.work.container == NO_CONTAINER)]
    if apart := tuple(sorted(position for group in failed for position in group)):
        found = _survey(blank.changed(emptied_apart=apart), earlier_depot)
    return found


def _survey(blank: Plan, earlier_depot: int | None) -> Survey:
    settings = blank.settings
    reaches: list[Reach] = []
    for kind in settings.truck_types:
        if kind.count != 0:
            reaches.append(find_reach(blank, kind, earlier_depot))
            if blank.settings_of(kind.name).depot is None and earlier_depot is None:
                earlier_depot = reaches[-1].access.depot

    # A small payload may close some of a job's sets of days. Such trucks leave it to larger ones.
    choices = np.array(
        [np.fromiter(map(len, reach.patterns), int) * reach.able for reach in reaches]
    )
    able = (choices == choices.max(axis=0)) & (choices > 0)
    patterns = np.fromiter([()] * len(blank.work), object, len(blank.work))
    for reach, jobs in zip(reaches, able, strict=True):
        patterns[jobs] = reach.patterns[jobs]

    sites = tuple(site for reach in reaches for site in reach.sites)
    left_out = np.flatnonzero(~able.any(axis=0)).tolist()
    return Survey(
        blank=blank.changed(
            unserved=_unserved(blank, reaches, left_out),
            depot=next((site.junction for site in sites if site.kind == "depot"), None),
            tips=tuple(dict.fromkeys(site.junction for site in sites if site.kind == "tip")),
            sites=sites if settings.service else (),
        ),
        reaches=tuple(reaches),
        able=able,
        patterns=patterns,
    )


def _unserved(blank: Plan, reaches: list[Reach], left_out: list[int]) -> tuple[Unserved, ...]:
    """The streets of some jobs, with the reason of the lightest truck that takes the stream.

    A reason that holds for only some of a street's work says for which.
    """
    work, by_reason = blank.work, defaultdict(list)
    lightest_first = sorted(reaches, key=lambda reach: blank.settings_of(reach.kind.name).weight_t)
    for job in left_out:
        reason = next(reach.reasons[job] for reach in lightest_first if job in reach.reasons)
        by_reason[int(work.street[job]), reason].append(job)
    jobs_in = np.bincount(work.street, minlength=len(blank.network))
    unserved = []
    for (street, reason), jobs in sorted(by_reason.items()):
        if len(jobs) < jobs_in[street]:
            parts = list(dict.fromkeys(_part_of_street(blank, job) for job in jobs))
            names = [blank.settings.streams[n].name for n in np.unique(work.stream[jobs])]
            unserved.append(
                Unserved(street, reasons.FOR_PART(reason=reason, parts=parts, streams=names))
            )
        else:
            unserved.append(Unserved(street, reason))
    return tuple(unserved)


def _part_of_street(blank: Plan, job: int) -> Message:
    work, streams = blank.work, blank.settings.streams
    stream = streams[work.stream[job]].name if len(streams) > 1 else ""
    if work.container[job] != NO_CONTAINER:
        return reasons.CONTAINERS(stream=stream)
    return (reasons.WHOLE if work.side[job] == WHOLE_STREET else reasons.KERB)(stream=stream)
