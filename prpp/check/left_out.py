"""Work is left out only if no truck can do it, and only for a reason that is true."""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property

import numpy as np

from prpp.check.reach import Trails
from prpp.check.recount import Recount
from prpp.check.round_trip import round_trip_minutes
from prpp.check.service import job_label
from prpp.model.arrays import Bools, Floats
from prpp.model.plans.plan import Plan
from prpp.model.plans.reasons import Reason
from prpp.model.service.parts import TruckType
from prpp.model.town.marks import AS_MAPPED, CLOSED, RIGHT, WHOLE_STREET
from prpp.model.town.roads import NEVER_COLLECTED

# Routes take the cheapest way and not the fastest. So a job counts as too far for a shift if it
# would be with this much more than the fastest driving.
SLOWEST_WAY = 2.0
# The search rounds each load up to a gram a day.
_ROUNDING_KG = 0.03


def check_left_out(plan: Plan) -> Iterator[str]:
    """Yield the broken rules of the work that is not collected."""
    stated = defaultdict(set)
    for street, reason in plan.unserved:
        if reason.strip():
            stated[street].add(Reason.of(reason))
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
            trucks.confirms(reason, job) for trucks in candidates for reason in stated[street]
        ):
            yield f"{job_label(plan, job)} is left out for a reason that does not hold."
        elif len(candidates) > 1 and any(trucks.could_serve(job) for trucks in candidates):
            yield f"{job_label(plan, job)} is left out, though another truck type could serve it."


class _Trucks:
    """What stands between the trucks of one type and a job."""

    def __init__(self, plan: Plan, kind: TruckType, recount: Recount) -> None:
        self.kind, self._plan, self._recount = kind, plan, recount
        self._round_trips: dict[int, Floats] = {}

    def could_serve(self, job: int) -> bool:
        return not any(self.confirms(reason, job) for reason in Reason)

    def confirms(self, reason: Reason, job: int) -> bool:
        plan, street = self._plan, self._plan.work.street[job]
        truck_mode = plan.settings.mode == "truck"
        match reason:
            case Reason.OUTSIDE:
                return not plan.network.inside[street]
            case Reason.MOTORWAY:
                return plan.network.highway[street] in NEVER_COLLECTED
            case Reason.CLOSED:
                return plan.marks.access[street] == CLOSED
            case Reason.DAYS:
                return not plan.work.patterns[job]
            case Reason.NO_WAY:
                return not self._reachable[2 * street : 2 * street + 2].any()
            case Reason.ONE_KERB:
                return truck_mode and not self._has_its_passes(job, self._reachable)
            case Reason.PAYLOAD:
                return truck_mode and self._overloads(job)
            case Reason.SHIFT:
                return truck_mode and self._takes_too_long(job)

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
        return self._trails.arcs if self._trails else np.zeros(2 * len(self._plan.network), bool)

    def _has_its_passes(self, job: int, possible: Bools) -> bool:
        """Whether a job can be served if only some arcs are possible."""
        plan, work = self._plan, self._plan.work
        street = work.street[job]
        as_drawn, against = possible[2 * street : 2 * street + 2]
        corrected = plan.marks.direction[street]
        if plan.network.direction[street] if corrected == AS_MAPPED else corrected:
            return as_drawn or against
        if work.side[job] != WHOLE_STREET:
            return (
                as_drawn
                if (work.side[job] == RIGHT) != plan.settings.left_hand_traffic
                else against
            )
        return (as_drawn and against) if work.passes[job] == 2 else (as_drawn or against)

    def _overloads(self, job: int) -> bool:
        plan, calendar = self._plan, self._plan.settings.calendar
        payload = plan.settings_of(self.kind.name, int(plan.work.stream[job])).payload_kg
        waits = [max(calendar.gaps(mask).values()) for mask in plan.work.patterns[job]]
        return bool(waits) and min(waits) * self._recount.kg_a_day[job] + _ROUNDING_KG > payload

    def _takes_too_long(self, job: int) -> bool:
        plan, name, stream = self._plan, self.kind.name, int(self._plan.work.stream[job])
        settings = plan.settings_of(name, stream)
        if self._trails is None:
            return False
        if stream not in self._round_trips:
            tips = [tip.junction for tip in plan.tips_of(name, stream)]
            self._round_trips[stream] = round_trip_minutes(
                self._trails, self._recount, settings, tips
            )
        working = self._recount.collect_minutes(name, stream)[job] + settings.unload_minutes
        left = settings.shift_hours * 60 - settings.break_minutes - working
        return not self._has_its_passes(job, SLOWEST_WAY * self._round_trips[stream] < left)
