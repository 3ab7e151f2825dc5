"""How well a whole plan meets the wishes, what missing them costs, and which plan is better."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats, Ints
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Assignment, Route, overload, overrun, route_times, trucks_of
from prpp.solver.fleet_problem import NO_TRUCK


class WishPrices(NamedTuple):
    """The costs of missed wishes about areas, each per stream."""

    split_pair: Floats  # two alike jobs that meet and have different days
    split_nearest: Floats  # a job and one of its nearest that have different days
    split_road: Floats  # on top of the first, if they lie in a road that should stay whole
    border: Floats  # two jobs that meet and have different trucks
    clash: Floats  # the same on a day that they share, on top of that
    other_truck: Floats  # a visit by another truck than that of the job's first visit

    @classmethod
    def of(cls, instance: Instance) -> "WishPrices":
        """The prices that the problem states."""
        together, _, territory, road = np.array(instance.wishes.streams, float).T
        params = instance.params.wishes
        return cls(
            split_pair=together,
            split_nearest=together * params.nearest_weight,
            split_road=road,
            border=territory,
            clash=territory * params.clash_weight,
            other_truck=territory * params.repeat_weight,
        )

    def per_pair(self, instance: Instance, entries: Ints | slice) -> tuple[Floats, Floats, Floats]:
        """For some entries of the neighbours, the costs of other days, other trucks and a clash."""
        pairs = instance.neighbours
        stream, nearest = instance.stream[pairs.job[entries]], pairs.nearest[entries]
        days = self.split_pair[stream] * pairs.alike[entries] + self.split_nearest[stream] * nearest
        days += self.split_road[stream] * pairs.one_road[entries]
        weight = pairs.meet[entries] + instance.params.wishes.nearest_weight * nearest
        return days, self.border[stream] * weight, self.clash[stream] * pairs.meet[entries]


class Rank(NamedTuple):
    """Of two plans, the one that compares lower is better."""

    overload: int
    overrun: int
    wrong_trucks: int  # above the most, or below the least
    trucks: int  # where all are alike and cost something, and otherwise 0
    cost: float  # with the trucks' own, and the prices of missed wishes

    @property
    def is_valid(self) -> bool:
        """Whether all routes keep to their limits."""
        return not (self.overload or self.overrun)


def territories(instance: Instance, trucks: Ints) -> Floats:
    """Per stream and truck, the middle and the radius of the area in which it has its jobs."""
    circles = np.zeros((instance.streams, trucks.max() + 1, 3))
    circles[..., 2] = np.inf
    for stream in np.flatnonzero(distance_prices(instance)):
        in_stream = instance.stream == stream
        for truck in np.unique(trucks[in_stream & (trucks != NO_TRUCK)]):
            own = instance.middles[in_stream & (trucks == truck)]
            middle = np.median(own, axis=0)
            radius = np.quantile(np.hypot(*(own - middle).T), instance.params.wishes.territory_core)
            circles[stream, truck] = *middle, radius
    return circles


def distance_prices(instance: Instance) -> Floats:
    """Per stream, the cost of a job that lies a unit of length outside its truck's territory."""
    street = max(instance.streets.length[instance.edge].mean(), 1)
    return WishPrices.of(instance).border / (instance.params.wishes.streets_per_border * street)


def shortfalls(instance: Instance, plan: list[Route]) -> WishPrices:
    """In place of each price, by what share its wish is missed. A wish that is met gets 0."""
    params, prices = instance.params.wishes, WishPrices.of(instance)
    missed = WishPrices(*np.zeros((len(prices), instance.streams)))
    if not np.any(prices):
        return missed
    days, pairs = Assignment.of(instance, plan).days, instance.neighbours
    same_days, trucks = days[pairs.job] == days[pairs.other], _visit_trucks(instance, plan)
    for stream in np.unique(instance.stream).tolist():
        jobs = instance.stream == stream
        own, wishes = jobs[pairs.job], instance.wishes.streams[stream]
        together = _share(same_days[own & pairs.alike])
        missed.split_pair[stream] = wishes.together_share + params.together_margin - together
        rarest = np.flatnonzero(jobs & (instance.visits == instance.visits[jobs].min()))
        alike = (days[instance.nearest[rarest]] == days[rarest, None]).sum(axis=1)
        missed.split_nearest[stream] = 1 - _share(alike > params.stray_alike) - params.most_strays
        if instance.wishes.road is not None:
            roads = instance.wishes.road[instance.edge[pairs.job[own & pairs.one_road]]]
            split = np.isin(np.unique(roads), roads[~same_days[own & pairs.one_road]])
            missed.split_road[stream] = 1 - _share(~split) - params.most_split_roads
        a, b = trucks[pairs.job[own & pairs.meet]], trucks[pairs.other[own & pairs.meet]]
        one_truck = _share((a == b)[(a != NO_TRUCK) & (b != NO_TRUCK)])
        missed.clash[stream] = params.least_one_truck_junctions - one_truck
        repeated = trucks[jobs & (instance.visits > 1)]
        same_crew = (repeated == repeated.max(axis=1, keepdims=True)) | (repeated == NO_TRUCK)
        missed.other_truck[stream] = params.least_one_truck_repeats - _share(same_crew.all(axis=1))
    return WishPrices(*np.where(np.array(prices) > 0, np.maximum(missed, 0), 0))


def adapted(instance: Instance, prices: WishPrices, plan: list[Route]) -> WishPrices:
    """Raise the price of each wish that a plan misses, and let the others sink back."""
    params, least = instance.params.wishes, np.array(WishPrices.of(instance))
    missed = np.array(shortfalls(instance, plan)) > 0
    factor = np.where(missed, params.price_step, params.price_step**-0.5)
    return WishPrices(*np.clip(factor * prices, least, params.most_price_rise * least))


def rank(instance: Instance, plan: list[Route]) -> Rank:
    """How good a whole plan is."""
    assignment, fleet = Assignment.of(instance, plan), instance.problem.fleet
    cost = sum(route.cost for route in plan) + _wishes_cost(instance, plan, assignment)
    cost *= 1 + _unevenness(instance, plan) + np.sum(shortfalls(instance, plan))
    counts = np.bincount(instance.types_of(trucks_of(instance, plan)), None, len(instance.types))
    least = len(fleet.exactly) if fleet.exactly and fleet.all_work else fleet.least
    wrong = _outside(int(counts.sum()), least, fleet.most)
    for kind, count in zip(instance.types, counts.tolist(), strict=True):
        cost += count * kind.fixed_cost
        wrong += _outside(count, kind.least, kind.most)
    counts_first = len(counts) == 1 and not instance.trucks_are_free and not fleet.exactly
    return Rank(
        overload=sum(overload(instance, route, assignment.days) for route in plan),
        overrun=sum(overrun(instance, route) for route in plan),
        wrong_trucks=wrong,
        trucks=int(counts.sum()) if counts_first else 0,
        cost=float(cost),
    )


def _outside(count: int, least: int, most: int | None) -> int:
    return max(least - count, 0 if most is None else count - most, 0)


def _wishes_cost(instance: Instance, plan: list[Route], assignment: Assignment) -> float:
    """The prices of the wishes about jobs' days and trucks, as the annealing adds them up."""
    (days, trucks), prices = assignment, WishPrices.of(instance)
    cost = instance.keep_price @ instance.changed_jobs(days)
    moved = (instance.keep_truck != NO_TRUCK) & (instance.keep_truck != trucks)
    cost += instance.params.wishes.keep_truck * instance.street_cost * moved.sum()
    if np.any(prices):
        one, other = instance.neighbours.job, instance.neighbours.other
        day_price, truck_price, clash_price = prices.per_pair(instance, slice(None))
        truck_price += np.where(days[one] & days[other], clash_price, 0)
        cost += day_price @ (days[one] != days[other]) / 2
        cost += truck_price @ (trucks[one] != trucks[other]) / 2
        visits = _visit_trucks(instance, plan)
        strangers = ((visits != NO_TRUCK) & (visits != trucks[:, None])).sum(axis=1)
        cost += prices.other_truck[instance.stream] @ strangers
        circles = territories(instance, trucks)[instance.stream, trucks]
        beyond = np.hypot(*(instance.middles - circles[:, :2]).T) - circles[:, 2]
        cost += distance_prices(instance)[instance.stream] @ np.maximum(beyond, 0)
    return float(cost)


def _unevenness(instance: Instance, plan: list[Route]) -> float:
    """The share by which uneven days and unfair shifts raise a plan's cost in a comparison.

    Its size follows the service and not the driving, so a detour cannot lessen it.
    """
    params, times = instance.params.wishes, route_times(instance, plan)
    missed = np.array(_outside_bands(instance, times)) > 0
    if not missed.any():
        return 0.0
    service = [1 + instance.pass_time[instance.type_of(r.truck), r.served].sum() for r in plan]
    pace = sum(route.time for route in plan) / sum(service)
    for route, own in zip(plan, service, strict=True):
        times[route.truck, route.day] = pace * own
    shares = np.array(_outside_bands(instance, times)) / times.sum()
    return float(missed @ (params.missed_wish + params.missed_time * shares))


def _outside_bands(instance: Instance, times: Ints) -> tuple[float, float]:
    """By how much the days are too uneven, and each day's routes of a type too unequal, in all."""
    wishes, days, types = instance.wishes, times.sum(axis=0), len(instance.types)
    uneven = unfair = 0.0
    if wishes.balance < 1:
        uneven = np.maximum(0, np.abs(days - days.mean()) - wishes.balance * days.mean()).sum()
    if wishes.fair_time:
        for own in (times[kind::types] for kind in range(min(types, len(times)))):
            shortest = np.where(own > 0, own, own.max()).min(axis=0)
            unfair += np.maximum(0, own.max(axis=0) - shortest - wishes.fair_time).sum()
    return float(uneven), float(unfair)


def _visit_trucks(instance: Instance, plan: list[Route]) -> Ints:
    """Per job and day, the truck that serves it."""
    trucks = np.full((instance.jobs, instance.days), NO_TRUCK)
    for route in plan:
        trucks[instance.problem.pass_job[route.served], route.day] = route.truck
    return trucks


def _share(good: Bools) -> float:
    return float(good.mean()) if good.size else 1.0
