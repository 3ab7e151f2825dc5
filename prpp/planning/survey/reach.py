"""Which jobs one truck type can do, in which directions and on which days, and why not others."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from prpp.model.arrays import Bools, Ints, Objects
from prpp.model.messages import Message, reasons
from prpp.model.plans.plan import Plan, Site
from prpp.model.service.parts import Place, TruckType
from prpp.model.service.settings import Settings
from prpp.model.town.marks import RIGHT, WHOLE_STREET
from prpp.model.town.shut import directions, shut_hours
from prpp.planning import effort
from prpp.planning.survey.access import Access, find_access
from prpp.planning.survey.moves import serving_states
from prpp.planning.survey.obstacles import Obstacles
from prpp.planning.survey.open_days import OpenDays, opening_hours
from prpp.planning.survey.round_trip import legs_in_length, legs_in_ticks


@dataclass(frozen=True, eq=False, kw_only=True)
class Reach:
    """What the trucks of one type can do."""

    kind: TruckType
    access: Access
    sites: tuple[Site, ...]  # its depot and its tips
    reachable: Bools  # per street
    shut: Objects  # per street, the Hours in which these trucks may neither drive nor serve it

    # Per job.
    able: Bools
    reasons: dict[int, Message]  # for each job of its streams that it is not able to do
    states: Ints  # per direction of the street, the state in which it can be collected, or -1
    each_way: Bools  # the job's two passes run in opposite directions
    patterns: Objects  # the open sets of days on which a visit fits the payload and its hours


class _Trial:
    """The jobs that are still in the plan, and the first reason against each of the others."""

    def __init__(self, wanted: Bools, states: Ints, each_way: Bools) -> None:
        self.left, self.states, self.each_way = wanted.copy(), states, each_way
        self.reasons: dict[int, Message] = {}

    def drop(self, jobs: Bools, reason: Message | Callable[[int], Message]) -> None:
        for job in np.flatnonzero(jobs & self.left).tolist():
            self.reasons[job] = reason if isinstance(reason, Message) else reason(job)
        self.left &= ~jobs

    def keep_directions(self, jobs: Bools, possible: Bools, reason: Message) -> None:
        """Keep only the possible directions of some jobs, and drop those that then lack a pass."""
        self.states[jobs[:, None] & ~possible] = -1
        self.drop(jobs & ((self.states >= 0).sum(axis=1) < 1 + self.each_way), reason)


def find_reach(blank: Plan, kind: TruckType, earlier_depot: int | None) -> Reach:
    """Try every job of a plan that has no routes yet on one truck type."""
    network, work = blank.network, blank.work
    town = network, blank.marks_of(kind.name), blank.settings_of(kind.name)
    streams = [n for n, stream in enumerate(blank.settings.streams) if kind.takes(stream)]
    access, sites = _access(blank, kind, streams, earlier_depot)
    reachable = np.bincount(access.turns.arc >> 1, minlength=len(network)) > 0

    trial = _Trial(np.isin(work.stream, streams), *_job_states(blank, access))
    trial.drop(~network.inside[work.street], reasons.OUTSIDE())
    trial.drop(~network.collectable[work.street], reasons.MOTORWAY())
    obstacles = Obstacles(*town, access)
    trial.drop(~reachable[work.street], lambda job: obstacles.reason(int(work.street[job])))
    trial.keep_directions(trial.left.copy(), trial.states >= 0, reasons.ONE_KERB())
    patterns, shut = work.patterns.copy(), shut_hours(*town)
    for stream in streams if blank.settings.mode == "truck" else ():
        if (own := trial.left & (work.stream == stream)).any():
            placed, settings = blank.changed(sites=sites), blank.settings_of(kind.name, stream)
            tips = placed.tips_of(kind.name, stream)
            if not settings.as_is:
                by_tips = access._replace(tips=tuple({tip.junction: None for tip in tips}))
                _keep_within_a_route(blank, settings, by_tips, trial, own)
            _narrow_to_payload(blank, settings, own, patterns)
            too_heavy = own & ~patterns.astype(bool) & work.patterns.astype(bool)
            trial.drop(too_heavy, reasons.PAYLOAD(kg=settings.payload_kg))
            timed = work.timed.any() or any(shut) or any(opening_hours(blank, tip) for tip in tips)
            if timed and not settings.as_is:
                days = OpenDays(blank, settings, access, tips, (trial.states, trial.each_way), shut)
                found = days.narrow(own & trial.left, patterns)
                trial.drop(np.isin(np.arange(len(work)), list(found)), found.__getitem__)
    trial.drop(
        ~work.patterns.astype(bool),
        lambda job: reasons.DAYS(visits=int(work.visits[job]), days=blank.settings.days),
    )
    return Reach(
        kind=kind,
        access=access._replace(tips=tuple(dict.fromkeys(access.tips))),
        sites=sites,
        reachable=reachable,
        shut=shut,
        able=trial.left,
        reasons=trial.reasons,
        states=trial.states,
        each_way=trial.each_way,
        patterns=patterns,
    )


def _access(
    blank: Plan, kind: TruckType, streams: list[int], earlier_depot: int | None
) -> tuple[Access, tuple[Site, ...]]:
    """Where a truck type can go, with its depot and the tips of all its streams."""
    service, settings = blank.settings.service, blank.settings_of(kind.name)
    used = {at for stream in streams for at in blank.settings_of(kind.name, stream).tips}
    tips = [*service.tips, *(Place("", at) for at in blank.settings.tips)]
    tips = [tip for tip in tips if tip.at in used]
    here = (depot for depot in service.depots if depot.at == settings.depot)
    depot = blank.settings.place("depot", kind.depot or "") or next(here, None)
    marks = blank.marks_of(kind.name)
    access = find_access(blank.network, marks, settings, earlier_depot, depot, tips)
    if access.depot is None:
        return access, ()
    names = [tip.name for tip in tips] or [""]
    return access, (
        Site("depot", depot.name if depot else "", kind.name, access.depot),
        *(Site("tip", name, kind.name, at) for name, at in zip(names, access.tips, strict=False)),
    )


def _job_states(blank: Plan, access: Access) -> tuple[Ints, Bools]:
    """Each job's states, and whether it needs both.

    On a two-way street a kerb is served with the traffic beside it. On a one-way street either
    kerb is served in the one direction that there is.
    """
    network, work = blank.network, blank.work
    states = serving_states(access.turns, 2 * len(network)).reshape(-1, 2)[work.street]
    two_way = directions(network, blank.marks)[work.street] == 0
    each_way, one_kerb = two_way & (work.passes == 2), two_way & (work.kerb != WHOLE_STREET)
    either_way = ~each_way & ~one_kerb
    # A walked street that may be served either way offers each of two approaches one direction.
    for job in np.flatnonzero(np.isin(work.street, access.walked)).tolist():
        approaches = access.walk_states[int(work.street[job])]
        states[job] = approaches[0, 0], approaches[-1 if either_way[job] else 0, 1]
    # Nobody works behind a truck that reverses, so a dead end is collected on the way out.
    backwards = np.isin(2 * work.street[:, None] + [0, 1], access.reversed_into)
    backwards &= ~np.isin(work.street, access.walked)[:, None]
    states[backwards & either_way[:, None] & (states[:, ::-1] >= 0) & ~backwards[:, ::-1]] = -1
    as_drawn = (work.kerb[one_kerb] == RIGHT) != blank.settings.left_hand_traffic
    states[np.flatnonzero(one_kerb), as_drawn.astype(int)] = -1
    return states, each_way


def _keep_within_a_route(
    blank: Plan, settings: Settings, access: Access, trial: _Trial, jobs: Bools
) -> None:
    """Keep the directions in which a route that does nothing else fits the shift and the range."""
    network, work = blank.network, blank.work
    collect = effort.ticks(effort.pass_seconds(network, blank.marks, settings, work))
    legs = legs_in_ticks(network, settings, access)
    time = (legs.out + legs.back)[trial.states] + collect[:, None]
    fits = time + effort.ticks(settings.unload_minutes * 60) <= effort.shift_ticks(settings)
    trial.keep_directions(jobs, fits, reasons.SHIFT(hours=settings.shift_hours))
    if settings.range_km is not None:
        legs = legs_in_length(network, settings, access)
        length = (legs.out + legs.back)[trial.states] + effort.lengths(network)[work.street, None]
        fits = length <= settings.range_km * 1000 * effort.PER_METRE
        trial.keep_directions(jobs, fits, reasons.RANGE(km=settings.range_km))


def _narrow_to_payload(blank: Plan, settings: Settings, jobs: Bools, patterns: Objects) -> None:
    """Take the sets of days away from some jobs after which a visit would overload the truck."""
    calendar = blank.settings.calendar
    rate = np.maximum(effort.pass_rates(blank.work), 1)
    longest_wait = int(settings.payload_kg * effort.PER_KG) // rate
    for job in np.flatnonzero(jobs & (longest_wait < 7 * calendar.weeks)).tolist():
        patterns[job] = tuple(
            mask for mask in patterns[job] if max(calendar.gaps(mask).values()) <= longest_wait[job]
        )
