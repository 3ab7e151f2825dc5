"""The prices of broken limits and the bands of fair and even hours, set anew between slices.

Each route has prices of its own. They rise while it breaks a limit and sink while it keeps it, so
the search works along the edge of what is allowed.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats
from prpp.solver.fleet.params import PenaltyParams
from prpp.solver.fleet.search.state import SearchState

PRICES = ["load_price", "time_price", "warp_price", "range_price", "fair_price"]  # of a vehicle


class Surroundings(NamedTuple):
    """What a district must know of the wishes and the whole plan."""

    time_cost: float  # what a unit of time is worth
    length_cost: float  # and a unit of length
    trip_price: float  # per unit of load, what the dearest further trip costs
    fair_time: int  # as in `Wishes`
    balance: float  # likewise
    share: float  # the district's part of all visits
    # Per day, the whole plan's time is taken as this plus the district's time over its share. So
    # each district may use its share of what is to spare, and must make up its share of a lack.
    day_offset: Floats
    # The rest are per vehicle type and day.
    locked_time: Floats  # of the routes that are not in the problem
    locked_routes: Floats  # how many of those there are
    mean_route: Floats | None  # of the whole plan; None if the district is the whole plan


class PenaltyManager:
    """Keeps the prices and bands of a state's `vehicles` and `day_bands` up to date."""

    def __init__(self, state: SearchState, around: Surroundings, params: PenaltyParams) -> None:
        self.state, self.around, self.params = state, around, params
        vehicles, tips = state.vehicles, state.tips
        mean_load = max(1.0, state.nodes["load"][: len(state.visits)].mean())
        per_load = state.rules.street_cost / mean_load
        merging = float((tips["cost"] / (params.merging_overload * tips["capacity"])).max())
        merging = max(merging, params.trip_margin * around.trip_price)
        self._least_load_price = max(params.least_load_price * per_load, merging)
        self._first_load_price = max(params.first_load_price * per_load, merging)
        vehicles["load_price"], vehicles["range_price"] = self._first_load_price, around.length_cost
        vehicles["time_price"] = vehicles["warp_price"] = around.time_cost
        vehicles["fair_price"] = params.least_fair_price * around.time_cost
        state.day_bands["price"] = around.time_cost

    def set_bands(self, ending: bool) -> tuple[Bools, Bools]:
        """Centre the bands on the present hours. Returns the unfair routes and the uneven days."""
        return self._set_route_bands(ending), self._set_day_bands()

    def adapt(self, moves: int, progress: float, ending: bool, strict: bool) -> None:
        """Answer the present plan, after some moves that were a share `progress` of a cooling.

        If `strict`, overloading is dear from the start, and broken routes get more moves.
        """
        state, params, around = self.state, self.params, self.around
        routes, vehicles = state.routes, state.vehicles
        unfair, uneven = self.set_bands(ending)
        # A route can answer a new price only when the moves come by.
        sweeps = moves / (state.params.moves_per_sweep * len(state.visits))
        step = min(params.sweep_pace * sweeps, params.cooling_pace * progress, params.largest_step)
        rise, broken_share, urgent = step, params.broken_share, np.zeros(0, np.int64)
        if ending or strict:
            urgent = np.flatnonzero(routes["broken"][state.nodes["route"][: len(state.visits)]])
            urgent_sweeps = moves * state.params.urgent_chance / max(len(urgent), 1)
            step = min(params.ending_haste * step, params.largest_step)
            rise = max(step, params.ending_haste * params.sweep_pace * urgent_sweeps)
            rise, broken_share = min(rise, params.largest_step), params.broken_share_at_end
        state.urgent[: len(urgent)], state.move["urgent"] = urgent, len(urgent)
        down = np.exp(-step * broken_share / (1 - broken_share))

        def answer(price: Floats, broken: Bools, rise: float, least: float, most: float) -> None:
            price *= np.where(broken, np.exp(rise), down)
            np.minimum(np.maximum(price, least), most, out=price)

        def answer_limit(name: str, broken: Bools, least: float, first: float, most: float) -> None:
            most = params.highest_price if ending else most
            price, used = vehicles[name], routes["visits"] > 0
            answer(price, broken, rise, least, most * first)
            # An empty route breaks nothing, and would become the cheap place to do so.
            if not used.all():
                price[~used] = params.empty_route * np.exp(np.log(price[used]).mean())

        overloaded = routes["overload"] > 0
        overloaded |= (vehicles["start_load"] > 0) & (routes["broken"] > 0)
        least, first = self._least_load_price, self._first_load_price
        if strict:
            least = params.most_load_price * first
        answer_limit("load_price", overloaded, least, first, params.most_load_price)
        least, first = params.least_time_price * around.time_cost, around.time_cost
        overtime = routes["time"] + vehicles["wait"] > vehicles["overtime_from"]
        answer_limit("time_price", overtime, least, first, params.most_time_price)
        if state.rules.has_clock:
            answer_limit("warp_price", vehicles["warp"] > 0, least, first, params.most_warp_price)
        if vehicles["length_per_cost"].any():
            length = routes["served_length"] + routes["drive_cost"] * vehicles["length_per_cost"]
            least, first = params.least_time_price * around.length_cost, around.length_cost
            answer_limit(
                "range_price", length > vehicles["range"], least, first, params.most_time_price
            )
        if around.fair_time:
            least, most = params.least_fair_price, params.most_fair_price
            answer(
                vehicles["fair_price"], unfair, step, *np.multiply((least, most), around.time_cost)
            )
        if around.balance < 1:
            least, most = params.least_balance_price, params.most_balance_price
            answer(
                state.day_bands["price"],
                uneven,
                step,
                *np.multiply((least, most), around.time_cost),
            )

    def _set_route_bands(self, ending: bool) -> Bools:
        around, routes, vehicles = self.around, self.state.routes, self.state.vehicles
        kind, day, used = vehicles["kind"], vehicles["day"], routes["visits"] > 0
        time, (types, days) = (routes["time"] + vehicles["wait"]) * used, around.locked_time.shape

        def mean_of_type(values: Floats) -> Floats:
            return (np.bincount(kind, values * used) / np.maximum(np.bincount(kind, used), 1))[kind]

        # A hot plan drives too much for a tight fleet. Until the end, routes need only be equal.
        vehicles["overtime_from"] = vehicles["shift"]
        if not ending:
            excess = ((time - vehicles["shift"])[used]).mean()
            vehicles["overtime_from"] += max(excess, 0)
        if not around.fair_time:
            vehicles["most_time"], vehicles["least_service"] = np.inf, -np.inf
            return np.zeros(len(used), bool)
        if around.mean_route is None:
            group = kind * days + day
            count = np.bincount(group, used, types * days) + around.locked_routes.ravel()
            total = np.bincount(group, time, types * days) + around.locked_time.ravel()
            centre, alone = (total / np.maximum(count, 1))[group], count[group] < 2
        else:  # the whole plan's centres, shifted as far as the district has moved as a whole
            centre, alone = around.mean_route[kind, day], np.zeros(len(used), bool)
            centre = centre + mean_of_type(time - centre)
        half = np.where(alone, np.inf, self.params.fair_band * around.fair_time)
        vehicles["most_time"] = centre + half
        vehicles["least_service"] = centre - half - (time - routes["service"])
        far_off = np.abs(time - centre) > self.params.fair_alarm * around.fair_time
        return far_off & used & ~alone

    def _set_day_bands(self) -> Bools:
        around, days, bands = self.around, self.state.days, self.state.day_bands
        times = around.day_offset + days["time"] / around.share
        mean = times.sum() / len(times)
        room = self.params.balance_band * around.balance * mean if around.balance < 1 else np.inf
        bands["least_service"] = days["service"] - (times - mean + room) * around.share
        bands["most_service"] = days["service"] - (times - mean - room) * around.share
        return np.abs(times - mean) > room
