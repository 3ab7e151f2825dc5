"""Cooling a whole plan, in rounds for which it is cut into districts of whole trucks.

A town's districts share one distance oracle, so rounds are short and many. A city's districts
each find the distances on their own roads, and may run on any executor.
"""

import math
import time
from collections.abc import Iterator
from concurrent.futures import Future
from itertools import islice
from typing import NamedTuple

import numpy as np

from prpp.model.plans.plan import TIP
from prpp.solver.control import Control
from prpp.solver.fleet.best import Best
from prpp.solver.fleet.construct.routing import other_trucks
from prpp.solver.fleet.districts.cutting import cut
from prpp.solver.fleet.districts.district import WholePlan, district_of
from prpp.solver.fleet.districts.searcher import Outcome, Prices, Stage
from prpp.solver.fleet.districts.tasks import Task, Workers
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.paths.oracle import DistanceOracle
from prpp.solver.fleet.routes import Route, is_valid, priced, steps_of, trucks_of
from prpp.solver.fleet.wishes import WishPrices, adapted

FEWEST_ROUNDS, FEWEST_ROUND_MOVES = 5, 100  # of a town's cooling, and in each of those
SPARE_TRUCKS = 2  # that each district may add, where trucks are free


class Schedule(NamedTuple):
    """How one cooling is carried out."""

    districts: int
    rounds: int
    seconds: float | None  # for all rounds
    most_moves: int  # for a district in all rounds
    expected_moves: int  # the same, where the time may run out first
    hot: float


class Search:
    """What lasts from one cooling to the next: the budget, the prices and the workers."""

    def __init__(
        self, best: Best, workers: Workers, oracle: Future[DistanceOracle | None] | None
    ) -> None:
        self.instance: Instance = best.instance
        self.control: Control = best.control
        self.best, self._workers, self._oracle = best, workers, oracle
        self._random = np.random.default_rng(self.control.seed % 2**64)
        self._moves, self._moves_per_second = 0, self.instance.params.cooling.moves_per_second
        self._wish_prices = WishPrices.of(self.instance)
        if self.is_city:  # It has too few rounds for prices to rise, so they start at their most.
            most = self.instance.params.wishes.most_price_rise
            self._wish_prices = WishPrices(*(most * price for price in self._wish_prices))
        self._prices: Prices = {}
        self.has_been_everywhere = False

    @property
    def done(self) -> float:
        """The share of the budget that is used."""
        return self.control.done(self._moves)

    @property
    def is_city(self) -> bool:
        """Whether districts need oracles of their own."""
        return self._oracle is None

    def moves_per_visit(self, plan: list[Route]) -> float:
        """How many the rest of the budget holds."""
        schedule = self._schedule(plan, 1.0)
        return schedule.expected_moves * schedule.districts / sum(len(r.served) for r in plan)

    def usual_share(self) -> float:
        """The share of the rest of the budget that leaves a little to mend and polish a plan."""
        if self.is_city or self.done >= 1:
            return 1.0
        return 1 - min(self.instance.params.cooling.reserve / (1 - self.done), 0.5)

    def offer_start(self, plan: list[Route]) -> None:
        """Offer a plan that is about to be cooled, unless a city would wait long to mend it."""
        if not self.is_city or self.done >= 1 or is_valid(self.instance, plan):
            self.best.offer(plan)

    def cool(self, plan: list[Route], share: float, start: float = 0.0) -> list[Route]:
        """Anneal for a share of the rest of the budget, from a point of the cooling to its end.

        The plan may break limits before and after. The result is offered as the best.
        """
        if self._oracle is not None and self._oracle.result() is None:
            return plan
        schedule, began = self._schedule(plan, share), time.monotonic()
        edges = np.linspace(start, 1, schedule.rounds + 1).tolist()
        for number in range(schedule.rounds):
            if self.done >= 1:
                break
            left = schedule.rounds - number
            seconds = schedule.seconds
            if seconds is not None:
                seconds = max(0.0, began + seconds - time.monotonic()) / left
            moves = (schedule.most_moves + number) // schedule.rounds
            stage = Stage(
                edges[number],
                edges[number + 1],
                schedule.hot,
                schedule.expected_moves,
                self.is_city,
            )
            plan = self._round(plan, schedule.districts, stage, seconds, moves)
            self._wish_prices = adapted(self.instance, self._wish_prices, plan)
            if left > 1 and self.is_city and is_valid(self.instance, plan):
                self.best.offer(plan)
            self.best.report(self.done)
        self.best.offer(plan)
        return plan

    def _schedule(self, plan: list[Route], share: float) -> Schedule:
        control, cooling = self.control, self.instance.params.cooling
        params, trucks = self.instance.params.districts, len({route.truck for route in plan})
        visits = sum(len(route.served) for route in plan)
        wanted = visits / params.city_visits if self.is_city else 1
        districts = control.workers * math.ceil(wanted / control.workers)
        districts = max(
            1, min(districts, trucks // params.fewest_trucks, visits // params.fewest_visits)
        )
        seconds = None if control.seconds is None else share * control.seconds_left()
        most = math.ceil(cooling.most_moves * visits / districts * share)
        if control.iterations is not None:
            most = min(most, math.ceil(share * (control.iterations - self._moves)))
        expected = most
        if seconds is not None:
            waves = math.ceil(districts / control.workers)
            expected = min(most, math.ceil(seconds / waves * self._moves_per_second))
        per_visit = expected * districts / visits
        if self.is_city:
            rounds = round(per_visit / params.city_round_moves)
        else:
            rounds = min(params.most_rounds, round(per_visit / params.round_moves))
            rounds = max(rounds, min(FEWEST_ROUNDS, expected // FEWEST_ROUND_MOVES))
            if seconds is not None and expected < most:
                rounds = max(rounds, math.ceil(seconds / params.longest_round))
        hot = max(2 * cooling.cold, cooling.hot * min(1.0, per_visit / cooling.moves_for_hot))
        return Schedule(districts, max(1, rounds), seconds, most, expected, hot)

    def _round(
        self, plan: list[Route], count: int, stage: Stage, seconds: float | None, moves: int
    ) -> list[Route]:
        """Search each district. Spare workers search rival copies, of which the best goes on."""
        instance, workers = self.instance, self.control.workers
        # Only the whole plan can tell exactly how fair and even it is.
        last_rounds = stage.end > instance.params.districts.whole_from
        if last_rounds and not self.is_city and not instance.trucks_are_free:
            count = 1
        districts = cut(instance, plan, count, self._random)
        copies = 1 if self.is_city else max(1, workers // len(districts))
        if seconds is not None:
            seconds /= math.ceil(len(districts) / workers)
        began, outcomes = time.monotonic(), dict[int, Outcome]()
        for key, outcome in self._workers.run(
            self._tasks(plan, districts, copies, stage, seconds, moves)
        ):
            outcomes[key] = outcome
            if self.is_city:
                self.best.report(self.done)
        self._moves += (
            moves if seconds is None else max((o.moves for o in outcomes.values()), default=moves)
        )
        if outcomes and seconds:
            made = sum(outcome.moves for outcome in outcomes.values()) / min(workers, len(outcomes))
            self._moves_per_second = max(1.0, made / (time.monotonic() - began + 1e-3))
        self.has_been_everywhere |= sum(o.moves > 0 for o in outcomes.values()) >= len(districts)
        for number in range(len(districts)):
            keys = range(number * copies, (number + 1) * copies)
            if rivals := [outcomes[key] for key in keys if key in outcomes]:
                winner = min(rivals, key=lambda outcome: outcome.value)
                districts[number] = [priced(instance, route) for route in winner.routes]
                self._prices = self._prices | winner.prices
        return [route for routes in districts for route in routes]

    def _idle_trucks(self, plan: list[Route], districts: int) -> list[int]:
        """The trucks without a route that the districts may put to work."""
        fleet, used = self.instance.problem.fleet, sorted({route.truck for route in plan})
        if not self.instance.trucks_are_free:
            return sorted({*(fleet.exactly or ()), *trucks_of(self.instance, plan)} - set(used))
        count = SPARE_TRUCKS * districts
        if fleet.most is not None:
            count = max(0, min(count, fleet.most - len(used)))
        return list(islice(other_trucks(self.instance, 0, used), count))

    def _tasks(
        self,
        plan: list[Route],
        districts: list[list[Route]],
        copies: int,
        stage: Stage,
        seconds: float | None,
        moves: int,
    ) -> Iterator[tuple[int, Task]]:
        instance, whole = self.instance, WholePlan.of(self.instance, plan, self._wish_prices)
        seeds = self._random.integers(2**62, size=len(districts) * copies).tolist()
        oracle = self._oracle and self._oracle.result()
        idle = self._idle_trucks(plan, len(districts))
        for number, routes in enumerate(districts):
            roads = instance.roads
            if oracle is None:
                served = instance.states[:, np.concatenate([route.served for route in routes])]
                served = served[served >= 0]
                driven = np.concatenate([steps_of(instance, route).states for route in routes])
                roads = roads.around(np.r_[served, driven[driven != TIP]], len(served) // 4)
            district = district_of(instance, roads, routes, idle[number :: len(districts)], whole)
            for key in range(number * copies, (number + 1) * copies):
                yield (
                    key,
                    Task(
                        district, oracle or roads, stage, self._prices, seconds, moves, seeds[key]
                    ),
                )
