"""Finishing streets: the order within each route, made fit for a crew after the search."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import pairwise, product
from typing import TYPE_CHECKING

import numpy as np

from prpp.model.arrays import Ints
from prpp.model.plans import wishes
from prpp.model.plans.plan import Plan
from prpp.model.plans.route import TIP, Route, Truck
from prpp.model.results.figures import overruns
from prpp.model.results.measures import side_by_side
from prpp.model.results.streets import COME_BACK_MINUTES, block_pairs
from prpp.model.service.work import NO_CONTAINER
from prpp.planning import effort
from prpp.planning.clock import Timetable, Window, late_routes
from prpp.planning.routes import Stopwatch, Today, with_routes
from prpp.planning.survey import Survey
from prpp.planning.trucks import costs

if TYPE_CHECKING:
    from prpp.solver.finishing import Trail, TruckGraph

# At full strength, the seconds of turning that one run fewer and one come-back fewer are worth.
RUN_SECONDS, COME_BACK_SECONDS = 20.0, 35.0
# The most that a route may grow at full strength, as a share of its time.
LONGER_SHARE = 0.008
# The annealing's clock leaves out most turns, so it aims inside the time of a come-back.
CLOCK_SHARE = 0.9
# A move takes time in proportion to its route's steps, and about so many steps are looked at in a
# second. A city gets fewer moves for each step, so that it is done in time.
MOST_MOVES_A_STEP, LEAST_MOVES_A_STEP, STEPS_A_SECOND = 100, 10, 160_000_000
USUAL_SECONDS = 2.0


def finished(
    found: Survey,
    plan: Plan,
    only: Iterable[Route] | None = None,
    today: Today | None = None,
    *,
    seconds: float = USUAL_SECONDS,
) -> Plan:
    """A timed plan with its unlocked routes, or `only` some, in a tidier order.

    Each route keeps the streets that it drives. `seconds` sets the number of moves, and the clock
    is not read.
    """
    free = {route for route in (plan.routes if only is None else only) if not route.locked}
    strengths = [plan.settings.applied(stream).finish_streets for stream in plan.settings.streams]
    if plan.settings.mode != "truck" or not free or not any(strengths):
        return plan
    moves = int(seconds * STEPS_A_SECOND) // sum(len(route.arcs) ** 2 for route in free)
    finisher = _Finisher(found, plan, min(max(moves, LEAST_MOVES_A_STEP), MOST_MOVES_A_STEP))
    tidier = with_routes(plan, (finisher.finish(r) if r in free else r for r in plan.routes), today)
    # A step that moved may now miss its hours. Such a truck keeps that day as it was.
    before, after = _faults(plan), _faults(tidier)
    if not (worse := {duty for duty in after if after[duty] > before[duty] + 1e-6}):
        return tidier
    pairs = zip(plan.routes, tidier.routes, strict=True)
    return with_routes(
        plan, (old if (old.day, old.truck) in worse else new for old, new in pairs), today
    )


def _faults(plan: Plan) -> dict[tuple[int, Truck], float]:
    """For each day and truck, the minutes by which it is late or overruns."""
    faults: dict[tuple[int, Truck], float] = defaultdict(float)
    late = ((route, found.minutes) for route, found in late_routes(plan).items())
    for route, minutes in (*overruns(plan).items(), *late):
        faults[route.day, route.truck] += minutes
    return faults


class _Finisher:
    """Puts a plan's routes to the annealing, one stretch at a time."""

    def __init__(self, found: Survey, plan: Plan, moves_a_step: int) -> None:
        self._found, self._plan = found, plan
        self._roads = {kind: _roads(found, kind) for kind in {truck.type for truck in plan.trucks}}
        self._stopwatch, self._timetable = Stopwatch(plan), Timetable(plan)
        self._moves_a_step = moves_a_step
        self._spare_minutes = _spare_minutes(plan)

    def finish(self, route: Route) -> Route:
        from prpp.solver.finishing import Prices, finish

        kind, windows = route.truck.type, self._timetable.windows(route)
        trail, pairs = self._trail(route)
        steps_of_pairs = np.flatnonzero(route.collect)[pairs]
        spare, steps_left = 0.0 if windows else 60 * self._spare_minutes[route], len(route.arcs)
        for steps in _stretches(route, windows):
            settings = self._plan.settings_of(kind, int(route.stream[steps.start]))
            if not (strength := float(settings.finish_streets)):
                continue
            prices = Prices(
                run=strength * RUN_SECONDS,
                come_back=strength * COME_BACK_SECONDS,
                come_back_seconds=60 * COME_BACK_MINUTES * CLOCK_SHARE,
                u_turn_seconds=float(settings.u_turn_seconds),
                payload_kg=settings.payload_kg + 1e-6,
            )
            inside = ((steps_of_pairs >= steps.start) & (steps_of_pairs < steps.stop)).all(axis=1)
            spare -= finish(
                self._roads[kind],
                trail,
                range(steps.start + 1, steps.stop + 1),  # The trail begins with a stop.
                pairs[inside],
                prices,
                spare * len(steps) / steps_left,
                self._moves_a_step * len(steps),
            )
            steps_left -= len(steps)
        return _reordered(route, trail.arcs[1:-1], trail.passes[1:-1])

    def _trail(self, route: Route) -> tuple["Trail", Ints]:
        """A route as the annealing sees it, and the pairs of its passes that belong together."""
        from prpp.solver.finishing import NO_PASS, STOP, Trail

        plan, kind = self._plan, route.truck.type
        reach, made = self._found.reach_of(kind), np.flatnonzero(route.collect)
        jobs = plan.jobs(route)[made]
        passes_of, seconds = defaultdict(list), np.zeros(len(made))
        for number, job in enumerate(jobs.tolist()):
            passes_of[job].append(number)
            seconds[number] = self._stopwatch.pass_seconds(kind, int(plan.work.stream[job]))[job]
        ways, partner = reach.states[jobs] >= 0, np.full(len(made), NO_PASS)
        for job, own in passes_of.items():
            if reach.each_way[job] and len(own) == 2:
                partner[own] = own[::-1]
            elif reach.each_way[job]:  # Another route takes the other kerb, so this one is settled.
                ways[own[0], 1 - route.arcs[made[own[0]]] % 2] = False
        passes = np.full(len(route.arcs), NO_PASS)
        passes[made] = np.arange(len(made))
        trail = Trail(
            arcs=np.pad(route.arcs, 1, constant_values=STOP),
            passes=np.pad(passes, 1, constant_values=NO_PASS),
            seconds=seconds,
            kg=np.diff(route.load_kg, prepend=0.0)[made],
            ways=ways,
            partner=partner,
        )
        pairs = [
            pair
            for one, other in block_pairs(plan, np.unique(jobs)).tolist()
            for pair in product(passes_of[one], passes_of[other])
        ]
        return trail, np.array(pairs, np.int64).reshape(-1, 2)


def _roads(found: Survey, kind: str) -> "TruckGraph":
    from prpp.solver.finishing import TruckGraph

    network, settings = found.blank.network, found.blank.settings_of(kind)
    turns = found.reach_of(kind).access.turns
    fresh_state = np.full(2 * len(network), -1)
    fresh_state[turns.arc[turns.fresh]] = np.flatnonzero(turns.fresh)
    return TruckGraph(
        head=network.head.copy(),
        drive_seconds=np.array(effort.drive_seconds(network, settings)),
        fresh_state=fresh_state,
        arc=np.array(turns.arc, np.int64),
        first=np.array(turns.first, np.int64),
        to=np.array(turns.to, np.int64),
        turn_price=turns.cost / costs.time_cost(settings) / effort.PER_SECOND,
        turn_seconds=turns.time / effort.PER_SECOND,
    )


def _spare_minutes(plan: Plan) -> dict[Route, float]:
    """How much each route may grow, so that its shift, fair shifts and even days still hold."""
    days = [route.day for route in plan.routes]
    minutes_on = np.bincount(days, [60 * route.hours for route in plan.routes])
    longest_day = (1 + plan.settings.balance) * minutes_on.sum() / plan.settings.days
    spare = {}
    for routes in side_by_side(plan):
        fair, shortest = wishes.fair_minutes(plan, routes), min(60 * r.hours for r in routes)
        for route in routes:
            minutes = 60 * route.hours
            limits = [60 * plan.settings_of(route.truck.type).shift_hours]
            if fair is not None and minutes <= shortest + fair:
                limits.append(shortest + fair)
            if wishes.wants_even_days(plan) and minutes_on[route.day] <= longest_day:
                limits.append(minutes * longest_day / minutes_on[route.day])
            spare[route] = float(np.clip(min(limits) - minutes, 0, LONGER_SHARE * minutes))
    return spare


def _stretches(route: Route, windows: list[Window]) -> Iterator[range]:
    """The runs of steps that may be reordered, each between two steps that stay.

    Whatever is done stays, and so does each stream's last tip. In a route with hours, so do all
    tips, the steps at which the spans change, those after a pause, and those that merely drive a
    street with hours to avoid.
    """
    stays, tips = (route.arcs == TIP) | route.done, np.flatnonzero(route.arcs == TIP)
    if not windows and not route.done.any():
        stays[tips[:-1]] = route.stream[tips[:-1]] != route.stream[tips[1:]]
    if windows:
        stays |= route.wait_minutes > 0
        stays[[window.step for window in windows if not route.collect[window.step]]] = True
        spans = {window.step: window.spans for window in windows}
        collecting = np.flatnonzero(route.collect).tolist()
        for one, other in pairwise([-1, *collecting, -1]):
            if spans.get(one) != spans.get(other):
                stays[[step for step in (one, other) if step >= 0]] = True
    if route.break_minutes and (windows or route.done.any()):
        stays[route.break_before] = True
    for before, after in pairwise([-1, *np.flatnonzero(stays).tolist(), len(stays)]):
        if after - before > 2 and route.collect[before + 1 : after].any():
            yield range(before + 1, after)


def _reordered(route: Route, arcs: Ints, passes: Ints) -> Route:
    """The route along other arcs, with the number of the pass that each step makes, or -1."""
    collect = passes >= 0
    source = np.flatnonzero(route.collect)[passes]
    return replace(
        route,
        arcs=arcs.copy(),
        collect=collect,
        side=np.where(collect, route.side[source], 0),
        container=np.where(collect, route.container[source], NO_CONTAINER),
        given=collect & route.given[source],
    )
