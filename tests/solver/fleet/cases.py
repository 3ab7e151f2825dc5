"""Towns as the trucks' solver gets them, and their plans as the checker does."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.plans.plan import TIP
from prpp.model.service.hours import EVERY_DAY, Span
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.rule import Rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.planning.notes import annotated
from prpp.planning.survey import survey
from prpp.planning.trucks.holds import find_holds
from prpp.planning.trucks.search import Wanted, plan_of, task_of
from prpp.solver import fleet
from prpp.solver.control import Control
from prpp.solver.fleet.construct.estimates import guessed_effort
from prpp.solver.fleet.construct.repair import repaired
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.params import DistrictParams, SearchParams
from prpp.solver.fleet.wishes import rank
from prpp.solver.fleet_problem import NEVER
from tests.towns import grid

FREE_TURNS = {"u_turn_seconds": 0, "cross_turn_seconds": 0}
TOWN = SearchParams()
CITY = SearchParams(
    districts=DistrictParams(city_vertices=0, city_visits=60, city_round_moves=5, fewest_visits=1)
)


class Case(NamedTuple):
    network: Network
    marks: Marks
    settings: Settings

    def task(self):
        found = survey(*self)
        wanted = Wanted(find_holds(found, None), found.blank, np.zeros(len(found.work), np.int64))
        return task_of(found, wanted), wanted

    def problem(
        self, start=(), keep=None, homes=None, changed_homes=None, may_overrun=False, **settled
    ):
        """`settled` holds fields of `Fleet`."""
        problem = self.task()[0].problem
        wishes = replace(
            problem.wishes,
            keep_days=keep,
            keep_trucks=bool(settled) or (keep is not None and changed_homes is None),
            homes=homes,
            most_changed_homes=changed_homes,
        )
        types = tuple(replace(t, shift=NEVER) if may_overrun else t for t in problem.types)
        return replace(problem, wishes=wishes, types=types, fleet=replace(problem.fleet, **settled))

    def instance(self, params=TOWN, **changes):
        return Instance(self.problem(**changes), params)

    def solve(self, iterations=3000, *, params=TOWN, load=None, **control):
        """A solution that has passed the checker. `load` holds the arguments of `problem`."""
        load, control = load or {}, Control(iterations=iterations, **control)
        start = list(load.get("start", ()))
        solution = fleet.solve(self.problem(**load), control, start=start, params=params)
        if not (load.get("may_overrun") or load.get("locked")):
            self.plan(solution)
        return solution

    def plan(self, solution):
        plan = annotated(plan_of(*self.task(), solution), True)
        assert check_plan(plan) == []
        return plan

    def rank(self, solution):
        instance = Instance(self.problem(), TOWN, solution.routes)
        trucks = sorted({route.truck for route in solution.routes})
        return rank(instance, repaired(instance, solution.routes, trucks, guessed_effort(instance)))

    def marked(self, streets, **values):
        return self._replace(marks=self.marks.edit(streets, **values))

    def under(self, **settings):
        return self._replace(settings=self.settings.changed(**settings))


def place(network, junction):
    lon, lat = network.node_points[junction]
    return lat, lon


def case(network, frequency=1, **settings):
    """Every street marked, and the depot at the first junction."""
    marks = Marks.blank(len(network)).edit(range(len(network)), frequency=frequency)
    return Case(network, marks, Settings(depot=place(network, 0), **settings))


def walks(solution):
    return [(r.day, r.truck, r.arcs.tolist(), r.jobs.tolist()) for r in solution.routes]


def trucks(solution):
    return sorted({route.truck for route in solution.routes})


def unloadings(solution):
    return sum(int((route.arcs == TIP).sum()) for route in solution.routes)


def visits(solution):
    """The truck of each job and day."""
    return {(job, r.day): r.truck for r in solution.routes for job in r.jobs[r.jobs >= 0].tolist()}


def has_work(streets):
    try:
        return survey(*streets).served.any()
    except InputError:  # one-way streets cut the depot or a tip off
        return False


@st.composite
def cases(draw):
    """Random towns with random rules."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = draw(st.integers(2, 6)), draw(st.integers(1, 6))
    size, days = len(grid(*shape)), draw(st.sampled_from([1, 2, 5, 6, 14]))
    network = grid(
        *shape,
        direction=random.choice([0, 0, 0, 0, 1, -1], size),
        length_m=random.choice([100.0, 100.0, 180.0, 400.0], size),
    )
    turns = draw(st.sampled_from([0, 1]))
    streets = case(
        network,
        random.choice([0, 1, 1, 1, min(2, days), min(3, days), days], size),
        days=days,
        tips=tuple(place(network, j) for j in random.choice(len(network.node_id), turns * 2)),
        shift_hours=draw(st.sampled_from([0.6, 1.2, 8])),
        payload_kg=draw(st.sampled_from([300, 900, 10_000])),
        unload_minutes=5,
        u_turn_seconds=60 * turns,
        cross_turn_seconds=15 * turns,
        balance=draw(st.sampled_from([0, 0.1, 1])),
        together=draw(st.sampled_from([0, 1])),
        territories=draw(st.sampled_from([0, 1])),
        fair_minutes=draw(st.sampled_from([None, 5, 45])),
    )
    streets = streets.marked(random.random(size) < 0.2, both_kerbs=True)
    streets = streets.marked(random.random(size) < 0.1, pinned=1)
    assume(has_work(streets))
    return streets


@st.composite
def services(draw):
    """Random towns with tied streams, two truck types, hours, paid days and a range."""
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    shape = draw(st.integers(3, 6)), draw(st.integers(2, 5))
    size = len(grid(*shape))
    limits = np.full((size, 4), np.inf)
    limits[random.random(size) < 0.1, 0] = 7.5
    network = grid(*shape, direction=random.choice([0, 0, 0, 0, 0, 1], size), max_size=limits)
    north, south = (place(network, j) for j in random.choice(len(network.node_id), 2))
    small = {"weight_t": 7.0, "payload_kg": 500.0, "cost_per_km": 0.6}
    service = Service(
        tips=(
            Place("north", north),
            Place("south", south, draw(st.sampled_from([None, Span(420, 900)]))),
        ),
        truck_types=(TruckType("large"), TruckType("small", settings=small))[
            draw(st.integers(0, 1)) :
        ],
        streams=(
            Stream("refuse", Rule(1, 2), tips=("north",)),
            Stream("paper", alternates_with="refuse", tips=("south",)),
            Stream("food", Rule(1), same_day_as="refuse"),
        )[: draw(st.integers(1, 3))],
    )
    streets = case(
        network,
        weekdays=(0, 1, 3),
        weeks=2,
        service=service,
        shift_hours=draw(st.sampled_from([1.5, 8])),
        payload_kg=draw(st.sampled_from([900, 10_000])),
        unload_minutes=5,
        start_time=draw(st.sampled_from([None, "07:00", "00:00-12:00"])),
        break_minutes=draw(st.sampled_from([0, 15])),
        paid_hours=draw(st.sampled_from([0, 1.2])),
        range_km=draw(st.sampled_from([None, 4.0])),
    )
    for span in draw(st.sets(st.sampled_from([Span(60, 240), Span(420, 480), Span(465, 600)]))):
        streets = streets.marked(random.random(size) < 0.3, hours=((EVERY_DAY, span),))
    streets = streets.marked(random.random(size) < 0.1, both_kerbs=True)
    assume(has_work(streets))
    return streets
