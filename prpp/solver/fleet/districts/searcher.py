"""Annealing one district for one stage of a cooling."""

from typing import NamedTuple

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.solver.control import Control
from prpp.solver.fleet.clock import EVENT
from prpp.solver.fleet.districts.district import District
from prpp.solver.fleet.paths.legs import TIME_BITS
from prpp.solver.fleet.paths.oracle import DistanceOracle
from prpp.solver.fleet.routes import NO_PASS, Route
from prpp.solver.fleet.search import records
from prpp.solver.fleet.search.anneal import anneal, load_routes
from prpp.solver.fleet.search.objective import FORBIDDEN
from prpp.solver.fleet.search.penalties import PRICES, PenaltyManager
from prpp.solver.fleet.search.state import Journal, Layout, SearchState
from prpp.solver.fleet_problem import NEVER, NO_TRUCK
from prpp.solver.random import generator

LONGEST_COUNTED_LEG = 15  # streets; more of a leg does not raise the temperature
SHORT_TRIP, LONG_TRIP = 15, 80  # visits
FEWEST_SLICE_MOVES = 20

Prices = dict[tuple[int, int], tuple[float, ...]]  # a route's `PRICES`, by truck and day


class Stage(NamedTuple):
    """A part of a cooling, which runs from 0 to 1."""

    start: float
    end: float
    hot: float  # the temperature at 0, in mean costs of a visit
    moves: int  # that the whole cooling is expected to give this district
    strict: bool = False  # whether limits must hold throughout, as there is no time to mend them


class Outcome(NamedTuple):
    """How a stage ended."""

    routes: list[Route]  # the best valid ones near the end of a cooling, and otherwise the last
    value: float  # their cost and wishes, and penalties at the prices with which the stage began
    prices: Prices
    moves: int


class Searcher:
    """One thread's search of a district."""

    def __init__(self, district: District, oracle: DistanceOracle, seed: int) -> None:
        self.district, self.params = district, district.params
        self.state = _blank_state(district, oracle, seed)
        load_routes(self.state, district.steps.copy(), district.job_days.copy())
        self.penalties = PenaltyManager(self.state, district.surroundings, self.params.penalties)
        self._value(ending=False)
        # The sweep starts anywhere, as a short stage does not get round.
        self.state.move["number"] += seed % (
            len(district.visits) * self.params.moves.moves_per_sweep
        )

    def run(self, stage: Stage, prices: Prices, control: Control) -> Outcome:
        """Anneal until `control` ends the stage, starting with some earlier prices."""
        state, cooling = self.state, self.params.cooling
        slots, own_prices = state.vehicles[["truck", "day"]].tolist(), state.vehicles[PRICES]
        for route, slot in enumerate(slots):
            own_prices[route] = prices.get(slot, own_prices[route])
        first_prices = state.vehicles.copy()
        temperatures = self._temperatures(stage.hot)
        size = int(np.clip(stage.moves / cooling.slices, FEWEST_SLICE_MOVES, cooling.longest_slice))
        # Without hours to even out, a plan's cost tells all, so the best is worth keeping from the
        # start. Otherwise a hot plan might look even only by its detours.
        around = self.district.surroundings
        plain = not around.fair_time and around.balance >= 1

        moves, before = 0, stage.start
        while (done := control.done(moves)) < 1:
            progress = stage.start + done * (stage.end - stage.start)
            ending = progress >= cooling.ending
            self.penalties.adapt(size, progress - before, ending, stage.strict)
            if stage.end == 1 and (ending or plain):
                state.move["best_value"] = self._best_value(plain)
            temperature = np.exp(np.interp(progress, [0, cooling.ending, 1], temperatures))
            count = size if control.iterations is None else min(size, control.iterations - moves)
            anneal(state, count, float(temperature))
            moves, before = moves + count, progress

        prices = dict(zip(slots, own_prices.tolist(), strict=True))
        if state.best_rows.any():
            state.rows[:] = state.best_rows
        state.vehicles[:] = first_prices
        value = self._value(ending=stage.end > cooling.ending)
        return Outcome(self.routes(), value, prices, moves)

    def _value(self, ending: bool) -> float:
        """The objective, with the bands centred on the present plan."""
        self.state.move["best_value"] = -FORBIDDEN
        if self.state.rules.has_clock:  # the bands need the waits
            anneal(self.state, 0, 0.0)
        self.penalties.set_bands(ending)
        return anneal(self.state, 0, 0.0)

    def _best_value(self, plain: bool) -> float:
        """The objective of the best plan so far at the present prices, with bands of its own."""
        state = self.state
        if not state.best_rows.any():
            return FORBIDDEN
        if plain:  # a valid plan pays no penalties
            return float(state.move["best_value"])
        present = state.rows.copy()
        state.rows[:] = state.best_rows
        value = self._value(ending=True)
        state.rows[:] = present
        self._value(ending=True)
        return value

    def _temperatures(self, hot: float) -> Floats:
        """Their logarithms at the start, where the ending begins, and at the end."""
        cooling, rules, visits = self.params.cooling, self.state.rules, len(self.state.visits)
        nodes = self.state.nodes
        legs = nodes["leg"][nodes["trip"] != records.OUT] >> TIME_BITS
        driving = np.minimum(legs, LONGEST_COUNTED_LEG * rules.street_cost).sum()
        trips = len(self.district.steps) - visits
        long_trips = np.interp(visits / trips, [SHORT_TRIP, LONG_TRIP], [0, 1])
        geometric = hot * (cooling.cold / hot) ** cooling.ending
        knee = max(geometric, min(cooling.knee * long_trips, hot / 4))
        return np.log((rules.street_cost + driving / visits) * np.array([hot, knee, cooling.cold]))

    def routes(self) -> list[Route]:
        """The present routes, not yet `priced`."""
        district, nodes, found = self.district, self.state.nodes, []
        following, visits = nodes["next"].tolist(), len(district.visits)
        for head, vehicle in enumerate(self.state.vehicles, visits):
            if not self.state.routes[head - visits]["visits"]:
                continue
            ring = [head]
            while following[ring[-1]] != head:
                ring.append(following[ring[-1]])
            way, stop = nodes["way"][ring[1:]].astype(np.int64), np.array(ring[1:]) >= visits
            visit = np.where(stop, 0, ring[1:])
            states = district.states[vehicle["kind"], visit, np.where(stop, 0, way)]
            found.append(
                Route(
                    day=int(vehicle["day"]),
                    truck=int(vehicle["truck"]),
                    passes=np.where(stop, NO_PASS, district.passes[visit]),
                    states=np.where(stop, way, states),
                    legs=nodes["leg"][ring],
                )
            )
        return found


def _blank_state(district: District, oracle: DistanceOracle, seed: int) -> SearchState:
    """A state whose routes are all empty."""
    visits, days = len(district.visits), district.pattern_gaps.shape[1]
    vehicles = district.vehicles.copy()
    counts = [visits, len(vehicles), district.stops, len(vehicles), days, len(district.jobs)]
    layout = Layout(*np.cumsum(counts).tolist())
    rows = np.zeros((layout.totals + 1, records.ROW_BYTES // 8), np.int64)

    def part(start: int, end: int, kind: np.dtype) -> records.Records:
        return rows[start:end].reshape(-1).view(kind)

    def scratch() -> Ints:
        return np.zeros(len(rows) + district.params.moves.most_vacated, np.int64)

    nodes = part(0, layout.first_route, records.NODE)
    jobs = part(layout.first_job, layout.totals, records.JOB)
    totals = part(layout.totals, len(rows), records.TOTALS)[0]
    jobs[:] = district.jobs
    nodes["trip"], nodes["truck"] = records.OUT, NO_TRUCK
    nodes["load"][:visits], nodes["stream"][:visits] = district.loads, district.streams
    given = np.count_nonzero(district.visits["given_truck"] != NO_TRUCK)
    totals["misplaced"] = given + vehicles["required"].sum()
    heads = nodes[visits : layout.first_stop]
    heads["next"] = heads["previous"] = heads["trip"] = np.arange(visits, layout.first_stop)
    heads["route"], heads["day"] = np.arange(len(vehicles)), vehicles["day"]
    heads["kind"], heads["stream"], heads["capacity"] = vehicles["kind"], records.NO_STREAM, NEVER
    heads["leave"], heads["enter"] = district.depots[vehicles["kind"]].T
    shares = np.array(district.params.operators, float)
    largest_tie = (district.jobs["end_tied"] - district.jobs["first_tied"]).max()
    # These are copied, as arrays that have travelled may be read-only, which would compile anew.
    problem = (
        *("visits", "services", "tips", "tip_rows", "windows", "window_rows", "neighbours"),
        *("places", "territories", "near", "pattern_days", "pattern_gaps"),
    )
    return SearchState(
        rows=rows,
        nodes=nodes,
        routes=part(layout.first_route, layout.first_day, records.ROUTE),
        days=part(layout.first_day, layout.first_job, records.DAY),
        jobs=jobs,
        totals=totals,
        best_rows=np.zeros_like(rows),
        layout=layout,
        rules=district.rules,
        oracle=oracle,
        vehicles=vehicles,
        **{name: getattr(district, name).copy() for name in problem},
        params=district.params.moves,
        operator_odds=shares.cumsum() / shares.sum(),
        day_bands=np.zeros(days, records.DAY_BAND),
        random=generator(seed),
        move=records.single(records.MOVE),
        journal=Journal(scratch(), np.zeros_like(rows), scratch()),
        seen=scratch(),
        events=np.zeros(len(nodes) if district.rules.has_clock else 0, EVENT),
        ring=scratch(),
        insertions=np.zeros((largest_tie, days), records.INSERTION),
        pick_price=np.zeros(len(district.pattern_days)),
        removed=scratch(),
        sort_keys=np.zeros(visits),
        vacated=scratch(),
        urgent=scratch(),
        stretch=scratch(),
    )
