"""The prices of broken limits and the bands of fair and even hours, set anew between slices.

Each route has prices of its own. They rise while it breaks a limit and sink while it keeps it, so
the search works along the edge of what is allowed.
"""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Bools, Floats
from prpp.solver.fleet.params import PenaltyParams
from prpp.solver.fleet.search.state import SearchState

LARGEST_STEP = 0.7  # of a price's logarithm
ENDING_HASTE = 3  # prices adapt so much faster at the end of a cooling


class Surroundings(NamedTuple):
    """What a district must know of the wishes and the whole plan. Its arrays are per day."""

    time_cost: float  # what a unit of time is worth
    fair_time: int  # as in `Wishes`
    balance: float  # likewise
    share: float  # the district's part of all visits
    # The whole plan's time is taken as this plus the district's time over its share. So each
    # district may use its share of what there is to spare, and must make up its share of a lack.
    day_offset: Floats
    locked_time: Floats  # of the routes that are not in the problem
    locked_routes: Floats  # how many of those there are
    # The whole plan's mean route, less that of all days. None if the district is the whole plan.
    day_profile: Floats | None


class PenaltyManager:
    """Keeps a state's `route_penalties` and `day_penalties` up to date."""

    def __init__(self, state: SearchState, around: Surroundings, params: PenaltyParams) -> None:
        self.state, self.around, self.params = state, around, params
        rules, time_cost = state.rules, around.time_cost
        per_load = rules.street_cost / max(1.0, state.nodes["load"][: len(state.visits)].mean())
        merging = rules.unload_cost / (params.merging_overload * rules.capacity)
        self.least_load_price = max(params.least_load_price * per_load, merging)
        self.first_load_price = max(params.first_load_price * per_load, merging)
        prices = state.route_penalties
        prices["load_price"], prices["time_price"] = self.first_load_price, time_cost
        prices["fair_price"] = params.least_fair_price * time_cost
        state.day_penalties["price"] = time_cost

    def set_bands(self, ending: bool) -> tuple[Bools, Bools]:
        """Centre the bands on the present hours. Returns the unfair routes and the uneven days."""
        return self._set_route_bands(ending), self._set_day_bands()

    def adapt(self, moves: int, progress: float, ending: bool) -> None:
        """Answer the present plan, after some moves that were a share `progress` of a cooling."""
        params, time_cost = self.params, self.around.time_cost
        routes, prices, days = (
            self.state.routes,
            self.state.route_penalties,
            self.state.day_penalties,
        )
        unfair, uneven = self.set_bands(ending)
        overloaded, late = routes["overload"] > 0, routes["time"] > prices["shift"]
        # A route can answer a new price only when the moves come by.
        sweeps = moves / (self.state.params.moves_per_sweep * len(self.state.visits))
        pace = min(params.sweep_pace * sweeps, params.cooling_pace * progress, LARGEST_STEP)
        step = min(pace * ENDING_HASTE**ending, LARGEST_STEP)
        urgent = self._list_urgent((overloaded | late) & ending)
        urgent_step = min(
            ENDING_HASTE
            * params.sweep_pace
            * moves
            * self.state.params.urgent_chance
            / max(urgent, 1),
            LARGEST_STEP,
        )
        share = params.broken_share_at_end if ending else params.broken_share
        down = np.exp(-step * share / (1 - share))
        up = np.exp(max(step, urgent_step * ending))

        def answer(price: Floats, broken: Bools, up: float, least: float, most: float) -> None:
            price *= np.where(broken, up, down)
            np.minimum(np.maximum(price, least), most, out=price)

        most_load = self.first_load_price * (
            params.highest_price if ending else params.most_load_price
        )
        answer(prices["load_price"], overloaded, up, self.least_load_price, most_load)
        most_time = params.highest_price if ending else params.most_time_price
        answer(
            prices["time_price"],
            late,
            up,
            params.least_time_price * time_cost,
            most_time * time_cost,
        )
        least, most = params.least_fair_price * time_cost, params.most_fair_price * time_cost
        answer(prices["fair_price"], unfair, np.exp(step), least, most)
        least, most = params.least_balance_price * time_cost, params.most_balance_price * time_cost
        answer(days["price"], uneven, np.exp(step), least, most)

    def _list_urgent(self, routes: Bools) -> int:
        """Direct more moves to the visits of some routes, and count those."""
        state = self.state
        visits = np.zeros(0, np.int64)
        if routes.any():
            visits = np.flatnonzero(routes[state.nodes["route"][: len(state.visits)]])
        state.urgent[: len(visits)], state.move["urgent"] = visits, len(visits)
        return len(visits)

    def _set_route_bands(self, ending: bool) -> Bools:
        around, routes, prices = self.around, self.state.routes, self.state.route_penalties
        time, day, used = routes["time"], routes["day"], routes["visits"] > 0
        mean, shift = time.sum() / used.sum(), self.state.rules.shift
        # A hot plan drives too much for a tight fleet. Until the end, routes need only be equal.
        prices["shift"] = shift if ending else max(shift, mean)
        if not around.fair_time:
            prices["most_time"], prices["least_work"] = np.inf, -np.inf
            return used & False
        if around.day_profile is None:
            days = len(around.day_offset)
            count = np.bincount(day, used, days) + around.locked_routes
            centre = (np.bincount(day, time, days) + around.locked_time) / np.maximum(count, 1)
            alone = count[day] < 2
        else:
            profile = around.day_profile
            centre, alone = profile + mean - profile[day[used]].mean(), used & False
        half = np.where(alone, np.inf, self.params.fair_band * around.fair_time)
        prices["most_time"] = centre[day] + half
        prices["least_work"] = centre[day] - half - (time - routes["work"])
        off = np.abs(time - centre[day]) > self.params.fair_alarm * around.fair_time
        return off & used & ~alone

    def _set_day_bands(self) -> Bools:
        around, days, bands = self.around, self.state.days, self.state.day_penalties
        times = around.day_offset + days["time"] / around.share
        mean = times.sum() / len(times)
        room = self.params.balance_band * around.balance * mean if around.balance < 1 else np.inf
        bands["least_work"] = days["work"] - (times - mean + room) * around.share
        bands["most_work"] = days["work"] - (times - mean - room) * around.share
        return np.abs(times - mean) > room
