"""Which jobs one truck type can do, in which directions and on which days, and why not others."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from prpp.model.arrays import Bools, Ints, Objects
from prpp.model.plans.plan import Plan, Site
from prpp.model.plans.reasons import Reason
from prpp.model.service.parts import TruckType
from prpp.model.service.settings import Settings
from prpp.model.town.marks import RIGHT, WHOLE_STREET
from prpp.model.town.shut import shut_hours
from prpp.planning import effort
from prpp.planning.survey import places
from prpp.planning.survey.access import Access, directions, find_access, why_barred
from prpp.planning.survey.moves import serving_states
from prpp.planning.survey.obstacles import NOT_JOINED, obstacles
from prpp.planning.survey.round_trip import round_trip_ticks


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
    reasons: dict[int, str]  # for each job of its streams that it is not able to do
    states: Ints  # per direction of the street, the state in which it can be collected, or -1
    each_way: Bools  # the job's two passes run in opposite directions
    patterns: Objects  # the open sets of days on which a visit fits the payload


class _Reasons:
    """The jobs that are still in the plan, and the first reason against each of the others."""

    def __init__(self, wanted: Bools) -> None:
        self.left = wanted.copy()
        self.found: dict[int, str] = {}

    def drop(self, jobs: Bools, reason: str | Callable[[int], str]) -> None:
        for job in np.flatnonzero(jobs & self.left).tolist():
            self.found[job] = reason if isinstance(reason, str) else reason(job)
        self.left &= ~jobs


def find_reach(blank: Plan, kind: TruckType, earlier_depot: int | None) -> Reach:
    """Try every job of a plan that has no routes yet on one truck type."""
    network, work = blank.network, blank.work
    streams = [n for n, stream in enumerate(blank.settings.streams) if kind.takes(stream)]
    access, sites = _access(blank, kind, streams, earlier_depot)
    street_states = serving_states(access.turns, 2 * len(network)).reshape(-1, 2)
    reachable = street_states.max(axis=1) >= 0

    reasons = _Reasons(np.isin(work.stream, streams))
    _drop_unreachable(blank, kind, access, reachable, reasons)
    states, each_way = _job_states(blank, street_states)
    reasons.drop(
        _lacks_a_pass(states, each_way),
        f"{Reason.ONE_KERB.value}. Collect it in one pass, or from the other side.",
    )
    patterns = work.patterns.copy()
    with_sites = blank.changed(sites=sites)
    for stream in streams if blank.settings.mode == "truck" else ():
        own, settings = reasons.left & (work.stream == stream), blank.settings_of(kind.name, stream)
        if own.any() and not settings.as_is:
            tips = tuple({tip.junction: None for tip in with_sites.tips_of(kind.name, stream)})
            fits = _fits_the_shift(blank, settings, access._replace(tips=tips), states)
            states[own[:, None] & ~fits] = -1
            reasons.drop(
                own & _lacks_a_pass(states, each_way),
                f"{Reason.SHIFT.value} of {settings.shift_hours:g} hours. "
                "Lengthen the shift or move the depot.",
            )
        _narrow_to_payload(blank, settings, own, patterns)
        reasons.drop(
            own & ~patterns.astype(bool) & work.patterns.astype(bool),
            f"{Reason.PAYLOAD.value} of {settings.payload_kg:,g} kg. "
            "Collect it more often or along each kerb, or check its waste.",
        )
    reasons.drop(
        ~work.patterns.astype(bool),
        lambda job: (
            f"Its frequency of {work.visits[job]} {Reason.DAYS.value} in a period of "
            f"{blank.settings.days} days. Change the frequency or the days."
        ),
    )
    return Reach(
        kind=kind,
        access=access,
        sites=sites,
        reachable=reachable,
        shut=shut_hours(network, blank.marks_of(kind.name), blank.settings_of(kind.name)),
        able=reasons.left,
        reasons=reasons.found,
        states=states,
        each_way=each_way,
        patterns=patterns,
    )


def _access(
    blank: Plan, kind: TruckType, streams: list[int], earlier_depot: int | None
) -> tuple[Access, tuple[Site, ...]]:
    """Where a truck type can go, with its depot and the tips of all its streams."""
    network, service = blank.network, blank.settings.service
    used = {at for stream in streams for at in blank.settings_of(kind.name, stream).tips}
    tips = [(tip.name, tip.at) for tip in service.tips] + [("", at) for at in blank.settings.tips]
    tips = [(name, at) for name, at in tips if at in used]
    settings = replace(blank.settings_of(kind.name), tips=tuple(at for _, at in tips))
    access = find_access(network, blank.marks_of(kind.name), settings, earlier_depot)
    if access.depot is None:
        return access, ()
    named = [depot.name for depot in service.depots if depot.at == settings.depot]
    depot = Site("depot", kind.depot or next(iter(named), ""), kind.name, access.depot)
    if not tips or not access.tips:
        return access, (depot, *(depot._replace(kind="tip", junction=tip) for tip in access.tips))
    junctions = [places.nearest_junction(network, at, np.array(access.tips)) for _, at in tips]
    sites = (
        Site("tip", name, kind.name, at) for (name, _), at in zip(tips, junctions, strict=True)
    )
    return access, (depot, *sites)


def _drop_unreachable(
    blank: Plan, kind: TruckType, access: Access, reachable: Bools, reasons: _Reasons
) -> None:
    network, street = blank.network, blank.work.street
    marks, settings = blank.marks_of(kind.name), blank.settings_of(kind.name)
    reasons.drop(~network.inside[street], f"{Reason.OUTSIDE.value}. Load a larger area.")
    reasons.drop(~network.collectable[street], f"{Reason.MOTORWAY.value}.")
    barred = ~(access.usable[0::2] | access.usable[1::2])
    reasons.drop(barred[street], lambda job: why_barred(network, marks, settings, street[job]))
    obstacle = obstacles(network, reachable, barred)[street]
    reasons.drop(
        obstacle == NOT_JOINED,
        "No street of the map joins it to the rest. Load a larger area, or plan it separately.",
    )
    reasons.drop(
        obstacle >= 0,
        lambda job: (
            f"The way there leads through {network.label(obstacle[job])}. "
            + why_barred(network, marks, settings, obstacle[job])
        ),
    )
    reasons.drop(
        ~reachable[street],
        "One-way streets, turn rules, barriers or barred streets leave no way there and back. "
        "Open a street nearby or correct its direction.",
    )


def _job_states(blank: Plan, street_states: Ints) -> tuple[Ints, Bools]:
    """Each job's states, and whether it needs both.

    On a two-way street a kerb is served with the traffic beside it. On a one-way street either
    kerb is served in the one direction that there is.
    """
    work, states = blank.work, street_states[blank.work.street]
    two_way = directions(blank.network, blank.marks)[work.street] == 0
    kerbs = np.flatnonzero(two_way & (work.side != WHOLE_STREET))
    as_drawn = (work.side[kerbs] == RIGHT) != blank.settings.left_hand_traffic
    states[kerbs, as_drawn.astype(int)] = -1
    return states, two_way & (work.passes == 2)


def _lacks_a_pass(states: Ints, each_way: Bools) -> Bools:
    return (states >= 0).sum(axis=1) < 1 + each_way


def _fits_the_shift(blank: Plan, settings: Settings, access: Access, states: Ints) -> Bools:
    """Per job and direction, whether a route that does nothing else ends within the shift."""
    collect = effort.ticks(effort.pass_seconds(blank.network, blank.marks, settings, blank.work))
    round_trip = round_trip_ticks(blank.network, settings, access)[states] + collect[:, None]
    return round_trip <= effort.shift_ticks(settings)


def _narrow_to_payload(blank: Plan, settings: Settings, jobs: Bools, patterns: Objects) -> None:
    """Take the sets of days away from some jobs after which a visit would overload the truck."""
    calendar = blank.settings.calendar
    rate = np.maximum(effort.pass_rates(blank.work), 1)
    longest_wait = int(settings.payload_kg * effort.PER_KG) // rate
    for job in np.flatnonzero(jobs & (longest_wait < 7 * calendar.weeks)).tolist():
        patterns[job] = tuple(
            mask for mask in patterns[job] if max(calendar.gaps(mask).values()) <= longest_wait[job]
        )
