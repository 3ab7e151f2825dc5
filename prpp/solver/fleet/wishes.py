"""How well a whole plan meets the wishes, what missing them costs, and which plan is better."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.routes import Assignment, Route, route_times, trucks_of
from prpp.solver.problem import NO_TRUCK


class WishPrices(NamedTuple):
    """The costs of missed wishes about areas."""

    split_pair: float  # two alike jobs that meet and have different days
    split_nearest: float  # a job and one of its nearest that have different days
    border: float  # two jobs that meet and have different trucks
    clash: float  # the same on a day that they share, on top of that
    other_truck: float  # a visit by another truck than that of the job's first visit

    @classmethod
    def of(cls, instance: Instance) -> "WishPrices":
        """The prices that the problem states."""
        together, territory = instance.wishes.together_price, instance.wishes.territory_price
        params = instance.params.wishes
        return cls(
            split_pair=together,
            split_nearest=together * params.nearest_weight,
            border=territory,
            clash=territory * params.clash_weight,
            other_truck=territory * params.repeat_weight,
        )

    def per_pair(self, instance: Instance, entries: Ints | slice) -> tuple[Floats, Floats, Floats]:
        """For some entries of the neighbours, the costs of other days, other trucks and a clash."""
        pairs = instance.neighbours
        nearest = pairs.nearest[entries]
        days = self.split_pair * pairs.alike[entries] + self.split_nearest * nearest
        weight = pairs.meet[entries] + instance.params.wishes.nearest_weight * nearest
        return days, self.border * weight, self.clash * pairs.meet[entries].astype(float)


class Rank(NamedTuple):
    """Of two valid plans, the one that compares lower is better."""

    trucks: int
    cost: float  # with the prices of missed wishes


def territories(instance: Instance, trucks: Ints) -> tuple[Floats, Floats]:
    """Each job's place, and each truck's middle and radius, scaled so that distances are costs."""
    params, street = instance.params.wishes, instance.streets.length[instance.edge].mean()
    scale = instance.wishes.territory_price / (params.streets_per_border * max(street, 1))
    places, circles = instance.middles * scale, np.zeros((trucks.max() + 1, 3))
    circles[:, 2] = np.inf
    for truck in np.unique(trucks[trucks != NO_TRUCK]) if scale else ():
        own = places[trucks == truck]
        middle = np.median(own, axis=0)
        circles[truck] = *middle, np.quantile(np.hypot(*(own - middle).T), params.territory_core)
    return places, circles


def shortfalls(instance: Instance, plan: list[Route]) -> Floats:
    """For each of the `WishPrices`, by what share its wish is missed. A wish that is met gets 0."""
    wishes, params = instance.wishes, instance.params.wishes
    missed = np.zeros(len(WishPrices._fields))
    if wishes.together_price:
        days, pairs = Assignment.of(instance, plan).days, instance.neighbours
        same = (days[pairs.job] == days[pairs.other])[pairs.alike]
        missed[0] = wishes.together_share + params.together_margin - _share(same)
        rarest = np.flatnonzero(instance.visits == instance.visits.min())
        alike = (days[instance.nearest[rarest]] == days[rarest, None]).sum(axis=1)
        missed[1] = 1 - _share(alike > params.stray_alike) - params.most_strays
    if wishes.territory_price:
        trucks, pairs = _visit_trucks(instance, plan), instance.neighbours
        a, b = trucks[pairs.job[pairs.meet]], trucks[pairs.other[pairs.meet]]
        same_day = (a != NO_TRUCK) & (b != NO_TRUCK)
        missed[3] = params.least_one_truck_junctions - _share((a == b)[same_day])
        repeated = trucks[instance.visits > 1]
        one_truck = (repeated == repeated.max(axis=1, keepdims=True)) | (repeated == NO_TRUCK)
        missed[4] = params.least_one_truck_repeats - _share(one_truck.all(axis=1))
    return np.maximum(missed, 0)


def adapted(instance: Instance, prices: WishPrices, plan: list[Route]) -> WishPrices:
    """Raise the price of each wish that a plan misses, and let the others sink back."""
    params, least = instance.params.wishes, np.array(WishPrices.of(instance))
    factor = np.where(shortfalls(instance, plan) > 0, params.price_step, params.price_step**-0.5)
    return WishPrices(*np.clip(factor * prices, least, params.most_price_rise * least).tolist())


def rank(instance: Instance, plan: list[Route]) -> Rank:
    """How good a whole plan is."""
    problem, params, prices = instance.problem, instance.params.wishes, WishPrices.of(instance)
    days, trucks = Assignment.of(instance, plan)
    cost = float(sum(route.cost for route in plan))
    cost += problem.time_cost * float(instance.work @ instance.visits)
    if prices.split_pair or prices.border:
        pairs, (day_price, truck_price, clash_price) = (
            instance.neighbours,
            prices.per_pair(instance, slice(None)),
        )
        cost += day_price @ (days[pairs.job] != days[pairs.other]) / 2
        truck_price += clash_price * (days[pairs.job] & days[pairs.other] != 0)
        cost += truck_price @ (trucks[pairs.job] != trucks[pairs.other]) / 2
        visits = _visit_trucks(instance, plan)
        cost += prices.other_truck * ((visits != NO_TRUCK) & (visits != trucks[:, None])).sum()
        places, circles = territories(instance, trucks)
        beyond = np.hypot(*(places - circles[trucks, :2]).T) - circles[trucks, 2]
        cost += np.maximum(beyond, 0).sum()
    cost += instance.keep_price @ ((instance.keep_days != 0) & (instance.keep_days != days))
    moved = (instance.keep_truck != NO_TRUCK) & (instance.keep_truck != trucks)
    cost += params.keep_truck * instance.street_cost * moved.sum()
    missed = _unevenness(instance, plan) + shortfalls(instance, plan).sum()
    count = len(trucks_of(instance, plan))
    if problem.fleet.use_all:
        count = problem.fleet.most + abs(count - problem.fleet.most)
    return Rank(count, float(cost * (1 + missed)))


def _unevenness(instance: Instance, plan: list[Route]) -> float:
    """The share by which uneven days and unfair shifts raise a plan's cost in a comparison.

    Its size follows the work and not the driving, so a detour cannot lessen it.
    """
    params, times = instance.params.wishes, route_times(instance, plan)
    missed = np.array(_outside_bands(instance, times)) > 0
    if not missed.any():
        return 0.0
    work = [1 + int(instance.problem.pass_time[route.served].sum()) for route in plan]
    pace = sum(route.time for route in plan) / sum(work)
    for route, own in zip(plan, work, strict=True):
        times[route.truck, route.day] = pace * own
    shares = np.array(_outside_bands(instance, times)) / times.sum()
    return float(missed @ (params.missed_wish + params.missed_time * shares))


def _outside_bands(instance: Instance, times: Ints) -> tuple[float, float]:
    """By how much the days are too uneven, and each day's routes too unequal, in all."""
    wishes, days = instance.wishes, times.sum(axis=0)
    uneven = unfair = 0.0
    if wishes.balance < 1:
        uneven = np.maximum(0, np.abs(days - days.mean()) - wishes.balance * days.mean()).sum()
    if wishes.fair_time:
        shortest = np.where(times > 0, times, times.max()).min(axis=0)
        unfair = np.maximum(0, times.max(axis=0) - shortest - wishes.fair_time).sum()
    return float(uneven), float(unfair)


def _visit_trucks(instance: Instance, plan: list[Route]) -> Ints:
    """Per job and day, the truck that serves it."""
    trucks = np.full((instance.jobs, instance.days), NO_TRUCK)
    for route in plan:
        trucks[instance.problem.pass_job[route.served], route.day] = route.truck
    return trucks


def _share(good: np.ndarray) -> float:
    return float(good.mean()) if good.size else 1.0
