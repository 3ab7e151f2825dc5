"""Work is left out only if no truck can do it, and only for a reason that is true."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from math import ceil

import numpy as np

from prpp.check.reach import Trails, Walk, walks
from prpp.check.recount import Recount
from prpp.check.round_trip import RoundTrips, Trip
from prpp.check.service import job_label
from prpp.model.arrays import Bools, Objects
from prpp.model.messages.reasons import Cause, cause_of
from prpp.model.plans.plan import Plan, Site
from prpp.model.service.calendar import days_of
from prpp.model.service.hours import ANY_TIME, DAY_MINUTES, Span, spans_around, without
from prpp.model.service.parts import TruckType
from prpp.model.town.marks import AS_MAPPED, CLOSED, RIGHT, WHOLE_STREET
from prpp.model.town.roads import NEVER_COLLECTED
from prpp.model.town.shut import shut_all_day, shut_hours
from prpp.model.town.signage import leaving_span

# Routes take the cheapest way and not the fastest. So a job counts as too far for a shift if it
# would be with this much more than the fastest driving.
SLOWEST_WAY = 2.0
# In a town with main roads, a route may go this much further so as not to turn round on one.
DETOUR_KM = 5.0
# The search rounds each load up to a gram a day.
_ROUNDING_KG = 0.03
# And each time up to a tenth of a second.
_ROUNDING_MINUTES = 0.01


def check_left_out(plan: Plan) -> Iterator[str]:
    """Yield the broken rules of the work that is not collected."""
    stated = defaultdict(set)
    for street, reason in plan.unserved:
        if reason.strip():
            stated[street].add(cause_of(reason))
    missing = np.flatnonzero(plan.job_days == 0).tolist()
    for street in sorted(stated.keys() - set(plan.work.street[missing].tolist())):
        if plan.street_days[street]:
            yield f"{plan.network.label(street)} is both collected and listed as left out."
    if not missing:
        return
    recount = Recount(plan)
    fleet = [_Trucks(plan, kind, recount) for kind in plan.settings.truck_types if kind.count != 0]
    for job in missing:
        street, stream = int(plan.work.street[job]), plan.settings.streams[plan.work.stream[job]]
        if street not in stated:
            yield f"{job_label(plan, job)} is marked, but neither collected nor listed as left out."
            continue
        candidates = [trucks for trucks in fleet if trucks.kind.takes(stream)]
        if not any(
            trucks.confirms(cause, job) for trucks in candidates for cause in stated[street]
        ):
            yield f"{job_label(plan, job)} is left out for a reason that does not hold."
        elif len(candidates) > 1 and any(trucks.could_serve(job) for trucks in candidates):
            yield f"{job_label(plan, job)} is left out, though another truck type could serve it."


class _Trucks:
    """What stands between the trucks of one type and a job."""

    def __init__(self, plan: Plan, kind: TruckType, recount: Recount) -> None:
        self.kind, self._plan, self._recount = kind, plan, recount
        self._timed: dict[int, Trip] = {}
        self._measured: dict[int, Trip] = {}
        self._open: dict[int, Bools] = {}

    def could_serve(self, job: int) -> bool:
        return not any(self.confirms(cause, job) for cause in Cause)

    def confirms(self, cause: Cause, job: int) -> bool:
        plan, street = self._plan, self._plan.work.street[job]
        truck_mode, arcs = plan.settings.mode == "truck", _arcs(plan, job)
        match cause:
            case Cause.OUTSIDE:
                return not plan.network.inside[street]
            case Cause.MOTORWAY:
                return plan.network.highway[street] in NEVER_COLLECTED
            case Cause.CLOSED:
                return plan.marks.access[street] == CLOSED
            case Cause.DAYS:
                return not plan.work.patterns[job]
            case Cause.NO_WAY:
                return not self._reachable[arcs].any()
            case Cause.ONE_KERB:
                return truck_mode and not self._has_its_passes(job, self._reachable[arcs])
            case Cause.PAYLOAD:
                return truck_mode and self._overloads(job)
            case Cause.SHIFT:
                return truck_mode and self._takes_too_long(job)
            case Cause.RANGE:
                return truck_mode and self._is_out_of_range(job)
            case Cause.HOURS:
                return truck_mode and self._misses_its_hours(job)

    @cached_property
    def _trails(self) -> Trails | None:
        """The ways from the depot. A postman without one may go wherever his walks lead."""
        plan, name = self._plan, self.kind.name
        depot = (
            plan.depot_of(name)
            if not plan.sites or any(s.truck_type == name for s in plan.sites)
            else None
        )
        starts = [depot.junction] if depot else [plan.network.tail[r.arcs[0]] for r in plan.routes]
        if not starts or (depot is None and plan.settings.mode == "truck"):
            return None
        return Trails(plan.network, plan.marks_of(name), plan.settings_of(name), int(starts[0]))

    @cached_property
    def _reachable(self) -> Bools:
        """The arcs that the truck can drive or its crew can walk."""
        arcs = self._trails.arcs if self._trails else np.zeros(2 * len(self._plan.network), bool)
        arcs.reshape(-1, 2)[list(self._walks)] = True
        return arcs

    @cached_property
    def _stops(self) -> set[int]:
        plan, name = self._plan, self.kind.name
        own = {site.junction for site in plan.sites if site.truck_type == name}
        return own or {*plan.tips, *([] if plan.depot is None else [plan.depot])}

    @cached_property
    def _walks(self) -> dict[int, Walk]:
        return walks(self._trails, self._stops) if self._trails else {}

    @cached_property
    def _round_trips(self) -> RoundTrips:
        assert self._trails is not None
        return RoundTrips(self._trails, self._walks, self._stops)

    @cached_property
    def _shut(self) -> Objects:
        plan, name = self._plan, self.kind.name
        return shut_hours(plan.network, plan.marks_of(name), plan.settings_of(name))

    def _has_its_passes(self, job: int, possible: Bools) -> bool:
        """Whether a job can be served if only some of its street's two arcs are possible."""
        plan, work = self._plan, self._plan.work
        street = work.street[job]
        as_drawn, against = possible
        corrected = plan.marks.direction[street]
        if plan.network.direction[street] if corrected == AS_MAPPED else corrected:
            return as_drawn or against
        if work.kerb[job] != WHOLE_STREET:
            return (
                as_drawn
                if (work.kerb[job] == RIGHT) != plan.settings.left_hand_traffic
                else against
            )
        return (as_drawn and against) if work.passes[job] == 2 else (as_drawn or against)

    def _overloads(self, job: int) -> bool:
        return bool(self._plan.work.patterns[job]) and not self._light_enough(job)

    def _light_enough(self, job: int) -> list[int]:
        """The job's sets of days on which a visit fits the payload."""
        plan, calendar = self._plan, self._plan.settings.calendar
        payload = plan.settings_of(self.kind.name, int(plan.work.stream[job])).payload_kg
        kg_a_day = self._recount.kg_a_day[job]
        return [
            days
            for days in plan.work.patterns[job]
            if max(calendar.gaps(days).values()) * kg_a_day + _ROUNDING_KG <= payload
        ]

    def _takes_too_long(self, job: int) -> bool:
        fits = np.zeros(2, bool)
        for tip in self._tips(job):
            fits |= self._keeps_time(job, tip, ANY_TIME, None)
        return self._trails is not None and not self._has_its_passes(job, fits)

    def _is_out_of_range(self, job: int) -> bool:
        plan, arcs = self._plan, _arcs(self._plan, job)
        if (most := plan.settings_of(self.kind.name).range_km) is None or self._trails is None:
            return False
        left, fits = most - plan.network.length_m[plan.work.street[job]] / 1000, np.zeros(2, bool)
        for tip in self._tips(job):
            if tip.junction not in self._measured:
                self._measured[tip.junction] = self._round_trips.in_km(tip.junction)
            out, to_tip, home = self._measured[tip.junction]
            fits |= SLOWEST_WAY * (out[arcs] + to_tip[arcs] + home) + self._detour_km < left
        return not self._has_its_passes(job, fits)

    def _misses_its_hours(self, job: int) -> bool:
        calendar, choices = self._plan.settings.calendar, self._light_enough(job)
        weekdays = [{calendar.weekday(day) for day in days_of(days)} for days in choices]
        if self._trails is None:
            return False
        possible = {day for day in set().union(*weekdays) if self._is_open_on(job, day)}
        return bool(choices) and not any(map(possible.issuperset, weekdays))

    def _is_open_on(self, job: int, weekday: int) -> bool:
        plan, fits = self._plan, np.zeros(2, bool)
        posted, shut = plan.work.spans(job, weekday), self._shut[plan.work.street[job]]
        turning = self._round_trips.slowest_start(self._recount.driving, plan.work.street[job])
        for whole in without([ANY_TIME] if posted is None else posted, spans_around(shut, weekday)):
            span = Span(whole.start + ceil(turning), whole.end)
            for tip in self._tips(job):
                place = plan.settings.place("tip", tip.name)
                if place is None or place.open is None:
                    fits |= self._keeps_time(job, tip, span, None)
                    continue
                for day in (-1, 0, 1):
                    fits |= self._keeps_time(job, tip, span, place.open.shifted(day * DAY_MINUTES))
        return self._has_its_passes(job, fits & self._open_arcs(weekday)[_arcs(plan, job)])

    def _open_arcs(self, weekday: int) -> Bools:
        """The arcs that are not cut off by streets which are shut for all of a weekday's work."""
        if weekday not in self._open:
            closed = shut_all_day(self._shut, self._plan.settings_of(self.kind.name), [weekday])
            self._open[weekday] = (
                self._round_trips.open_arcs(closed) if closed.any() else self._reachable
            )
        return self._open[weekday]

    def _keeps_time(self, job: int, tip: Site, span: Span, opening: Span | None) -> Bools:
        """Per direction, whether even a slow route for the job alone keeps a span and the shift."""
        plan, stream = self._plan, int(self._plan.work.stream[job])
        settings, arcs = plan.settings_of(self.kind.name, stream), _arcs(plan, job)
        if tip.junction not in self._timed:
            self._timed[tip.junction] = self._round_trips.in_minutes(
                self._recount.driving, tip.junction
            )
        trip, detour = self._timed[tip.junction], self._detour_km / settings.drive_kmh * 60
        out, to_tip = (SLOWEST_WAY * leg[arcs] + detour for leg in (trip.out, trip.to_tip))
        collect = self._recount.collect_minutes(self.kind.name, stream)[job] + _ROUNDING_MINUTES
        (earliest, latest), (opens, shuts) = leaving_span(settings), opening or (-np.inf, np.inf)
        out, to_tip = np.minimum(
            [out, to_tip], ANY_TIME.end
        )  # Where there is no way, it is infinite.
        # The truck leaves as late as the span and the tip allow, and waits where it is early.
        leaves = np.minimum(np.minimum(span.end, shuts - to_tip) - collect - out, latest)
        done = np.maximum(leaves + out, span.start) + collect
        unloads = np.maximum(done + to_tip, opens)
        back = unloads + settings.unload_minutes + settings.break_minutes + SLOWEST_WAY * trip.home
        in_time = (leaves >= earliest) & (done <= span.end + 1e-9) & (unloads <= shuts + 1e-9)
        return in_time & (back - leaves < 60 * settings.shift_hours)

    def _tips(self, job: int) -> list[Site]:
        stream = int(self._plan.work.stream[job])
        return self._plan.tips_of(self.kind.name, stream) if self._trails else []

    @cached_property
    def _detour_km(self) -> float:
        network = self._plan.network
        return DETOUR_KM if (network.main_road | ~network.has_kerb).any() else 0.0


def _arcs(plan: Plan, job: int) -> list[int]:
    street = int(plan.work.street[job])
    return [2 * street, 2 * street + 1]
