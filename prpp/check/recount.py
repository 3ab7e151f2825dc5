"""The time and the load of every step, worked out afresh from the marks and settings."""

import numpy as np

from prpp.check.driving import Driving
from prpp.model.arrays import Floats
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.work import NO_CONTAINER, NO_WORK
from prpp.model.town.marks import WHOLE_STREET


class Recount:
    """The checker's own arithmetic for one plan. From `Work` it takes only what each job is."""

    def __init__(self, plan: Plan) -> None:
        self._plan = plan
        self.driving = Driving(plan.network)
        self._collect: dict[tuple[str, int], Floats] = {}
        work = plan.work
        # A pass takes its own kerb, or the whole street if it is the only one.
        self._share = np.where(work.side == WHOLE_STREET, 1 / work.passes, 0.5)
        self._homes = self._street_homes()[work.street] * self._share
        self.kg_a_day = self._weekly_kg() / 7  # per job, for one pass

    def minutes(self, route: Route) -> Floats:
        """The time of each step of a route."""
        plan, kind = self._plan, route.truck.type
        settings, jobs = plan.settings_of(kind), plan.jobs(route)
        minutes = self.driving.drive_minutes(settings, route.arcs >> 1)
        for stream in set(route.stream.tolist()):
            steps = (route.stream == stream) & (jobs != NO_WORK)
            minutes[steps] = self.collect_minutes(kind, stream)[jobs[steps]]
        if settings.mode == "truck":
            minutes += self.driving.lost_minutes(plan, route)
            for stop in np.flatnonzero(route.arcs == TIP).tolist():
                minutes[stop] = plan.settings_of(kind, int(route.stream[stop])).unload_minutes
        return minutes

    def hours(self, route: Route) -> float:
        """The time of a route with its break."""
        return (float(self.minutes(route).sum()) + route.break_minutes) / 60

    def loads(self, route: Route) -> Floats:
        """The load on board after each step of a route."""
        calendar, days = self._plan.settings.calendar, self._plan.job_days
        period, jobs = (1 << calendar.days) - 1, self._plan.jobs(route)
        masks = set(days[jobs[jobs != NO_WORK]].tolist())
        waited = {mask: calendar.gaps(mask & period).get(route.day - 1, 0) for mask in masks}
        load, loads = 0.0, []
        for arc, job in zip(route.arcs.tolist(), jobs.tolist(), strict=True):
            if arc == TIP:
                load = 0.0
            elif job != NO_WORK:
                load += self.kg_a_day[job] * waited[days[job]]
            loads.append(load)
        return np.array(loads)

    def collect_minutes(self, kind: str, stream: int) -> Floats:
        """The time of one pass of each job, for a truck type that carries a stream."""
        if (kind, stream) not in self._collect:
            plan, settings = self._plan, self._plan.settings_of(kind, stream)
            work, passing = plan.work, self.driving.drive_minutes(settings, plan.work.street)
            minutes = plan.network.length_m[work.street] / 1000 / settings.collect_kmh * 60
            if settings.seconds_per_household is not None and settings.mode == "truck":
                minutes = passing + self._homes * settings.seconds_per_household / 60
            minutes = np.where(work.container == NO_CONTAINER, minutes, passing)
            for job in np.flatnonzero(work.containers.astype(bool)).tolist():
                for container in map(plan.marks.containers.__getitem__, work.containers[job]):
                    each = container.seconds
                    each = settings.seconds_per_container if each is None else each
                    minutes[job] += container.count * each / 60
            self._collect[kind, stream] = minutes * work.time_factor
        return self._collect[kind, stream]

    def _street_homes(self) -> Floats:
        network, own = self._plan.network, self._plan.marks.households
        known, scale = self._plan.settings.known_households, 1.0
        mapped = float(network.households[network.collectable & np.isnan(own)].sum())
        if known is not None and mapped:
            scale = max(0.0, known - float(np.nansum(own))) / mapped
        return np.where(np.isfinite(own), own, scale * network.households)

    def _weekly_kg(self) -> Floats:
        plan, work = self._plan, self._plan.work
        weekly = np.zeros(len(work))
        for number, stream in enumerate(plan.settings.streams):
            marks, settings = plan.marks.of_stream(stream.name), plan.settings.applied(stream)
            of_street = np.select(
                [
                    np.isfinite(marks.waste_kg),
                    np.isfinite(marks.households) | (settings.waste_from == "households"),
                ],
                [marks.waste_kg, settings.kg_per_household * self._street_homes()],
                settings.kg_per_km * plan.network.length_m / 1000,
            )
            jobs = work.stream == number
            weekly[jobs] = (of_street[work.street] * self._share)[jobs]
            weekly[jobs & (work.container != NO_CONTAINER)] = 0
            for job in np.flatnonzero(jobs & work.containers.astype(bool)).tolist():
                group = [plan.marks.containers[position] for position in work.containers[job]]
                full = settings.kg_per_litre * sum(c.count * c.litres for c in group)
                weekly[job] += full * work.visits[job] / settings.calendar.weeks
            weekly[jobs] *= marks.waste_factor[work.street[jobs]]
        return weekly
