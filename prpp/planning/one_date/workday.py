"""The rules of one date, and how its routes are mended and trimmed to keep them."""

from functools import cache

import numpy as np

from prpp.model.arrays import Bools, Ints
from prpp.model.plans.plan import Plan, Route, Truck
from prpp.model.results.figures import beyond_range
from prpp.planning.carrying_on import Slot, slot
from prpp.planning.clock import TOLERANCE, late_routes
from prpp.planning.detours import Detours
from prpp.planning.routes import Today, with_routes
from prpp.planning.survey import Survey


class Workday:
    """A standing plan's jobs under the closures of one date. Jobs keep their numbers."""

    def __init__(
        self,
        standing: Plan,
        found: Survey,
        today: Today,
        overtime: float,
        without: tuple[Truck, ...],
    ) -> None:
        self.standing, self.found, self.today = standing, found, today
        self.waited, self.now = today
        self.overtime, self.without = overtime, without
        self.detours = cache(lambda truck_type: Detours(found, truck_type))
        self._usual = {slot(route): route for route in standing.routes}
        # Today's rounds may break limits as they are. That is no reason to trim them.
        self._excused = self._excess(standing, 0.0) if standing.settings.as_is else {}

    def timed(self, routes: list[Route]) -> Plan:
        """The routes with their times and loads."""
        return with_routes(self.found.blank, routes, self.today)

    def able(self, truck_type: str) -> Bools:
        """The jobs that are due, and that a truck type can do."""
        return self.found.reach_of(truck_type).able & (self.waited > 0)

    def mended(self, route: Route, dropped: Ints | None = None) -> Route | None:
        """A route without some steps' collecting and what it cannot do today, round any closure.

        None if nothing is left of it. If it cannot get to its tip or home, it ends where it is.
        """
        collects = np.append(self.able(route.truck.type), False)[self.found.blank.jobs(route)]
        if dropped is not None:
            collects[dropped] = False
        if route.done.all():
            return route
        if not (collects | route.done).any():
            return None
        if relinked := self.detours(route.truck.type).relinked(route, collects):
            return relinked
        return route.part(0, int(route.done.sum())) if route.done.any() else None

    def trimmed(self, routes: list[Route]) -> list[Route]:
        """The routes, of which those over a limit leave out as little as will bring them within."""
        routes = list(self.timed(routes).routes)
        # Trimming a first crew's route can change the time of the second's, so look twice.
        for _ in range(2):
            routes = list(self.timed(self._halving(routes)).routes)
        return routes

    def _halving(self, routes: list[Route]) -> list[Route]:
        """For all routes at once, find by halving how many of their passes must go."""
        plan = self.found.blank.changed(routes=tuple(routes))
        late, over = late_routes(plan), self._over(plan)
        best: dict[Slot, Route | None] = {slot(route): route for route in routes}
        whole = {slot(route): route for route in routes if slot(route) in over}
        orders = {
            key: self._first_to_go(route, late[route].steps if route in late else ())
            for key, route in whole.items()
        }
        # Leaving out the first number is too little, and the second is enough or is all.
        bounds = {key: (0, len(order)) for key, order in orders.items()}
        best |= {key: self.mended(route, orders[key]) for key, route in whole.items()}
        while tried := {
            key: sum(pair) // 2 for key, pair in bounds.items() if pair[1] - pair[0] > 1
        }:
            trials = {key: self.mended(whole[key], orders[key][:n]) for key, n in tried.items()}
            over = self._over(self.timed([r for r in (best | trials).values() if r is not None]))
            for key, number in tried.items():
                if key in over:
                    bounds[key] = number, bounds[key][1]
                else:
                    bounds[key], best[key] = (bounds[key][0], number), trials[key]
        return [route for route in best.values() if route is not None]

    def _first_to_go(self, route: Route, late_steps: tuple[int, ...]) -> Ints:
        """The collecting steps that are still to come, in the order in which they are given up.

        Other crews' streets go before the crew's own, and later ones before earlier ones. Nothing
        that comes after the last late step can help that step.
        """
        steps = np.flatnonzero(route.collect & ~route.done)
        usual = self._usual.get(slot(route))
        own_jobs = np.zeros(0, np.int64) if usual is None else self.standing.jobs(usual)
        is_own = np.isin(self.found.blank.jobs(route)[steps], own_jobs)
        too_late_to_help = steps > max(late_steps, default=len(route.arcs))
        return steps[np.lexsort((-steps, too_late_to_help, is_own))]

    def _over(self, plan: Plan) -> set[Slot]:
        """The routes that are too long, too late or too heavy."""
        excess = self._excess(plan, self.overtime)
        return {key for key in excess if excess[key] > self._excused.get(key, 0.0) + TOLERANCE}

    @staticmethod
    def _excess(plan: Plan, overtime: float) -> dict[Slot, float]:
        """Per route, the sum of the minutes, kilometres and kilograms beyond its limits."""
        late, far, excess = late_routes(plan), beyond_range(plan), {}
        for route in plan.routes:
            kind = route.truck.type
            payloads = np.array(
                [plan.settings_of(kind, n).payload_kg for n in range(len(plan.settings.streams))]
            )
            excess[slot(route)] = (
                max(60 * (route.hours - plan.settings_of(kind).shift_hours) - overtime, 0.0)
                + max(float((route.load_kg - payloads[route.stream]).max()), 0.0)
                + (late[route].minutes if route in late else 0.0)
                + far.get(route, 0.0)
            )
        return excess


def passes_made(plan: Plan) -> Ints:
    """Per job, the passes that a plan's routes make."""
    jobs = [plan.jobs(route)[route.collect] for route in plan.routes]
    return np.bincount(np.concatenate([np.zeros(0, np.int64), *jobs]), minlength=len(plan.work))
