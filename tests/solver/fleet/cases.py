"""Towns as the trucks' solver gets them, and their plans as the checker does."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from hypothesis import assume
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.plans.plan import TIP
from prpp.model.plans.route import Truck
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.planning.notes import annotated
from prpp.planning.routes import untimed_route, with_routes
from prpp.planning.survey import survey
from prpp.planning.trucks.fleet import fleet_problem
from prpp.planning.trucks.workload import workload
from prpp.solver import fleet
from prpp.solver.control import Control
from prpp.solver.fleet.construct.design import guessed_effort
from prpp.solver.fleet.construct.repair import repaired
from prpp.solver.fleet.instance import Instance
from prpp.solver.fleet.params import DistrictParams, SearchParams
from prpp.solver.fleet.wishes import rank
from tests.towns import grid

FREE_TURNS = {"u_turn_seconds": 0, "cross_turn_seconds": 0}
TOWN = SearchParams()
CITY = SearchParams(districts=DistrictParams(city_vertices=0, city_visits=60, city_round_moves=5))


class Case(NamedTuple):
    network: Network
    marks: Marks
    settings: Settings

    def workload(self, **changes):
        found = survey(*self)
        return replace(
            workload(found, 0, 0, np.flatnonzero(found.served), found.patterns), **changes
        )

    def problem(self, **changes):
        return fleet_problem(self.workload(**changes))

    def instance(self, params=TOWN, **changes):
        return Instance(self.problem(**changes), params)

    def solve(self, iterations=3000, *, params=TOWN, load=None, **control):
        """A solution that has passed the checker. `load` holds changes to the workload."""
        load = self.workload(**(load or {}))
        control = Control(iterations=iterations, **control)
        solution = fleet.solve(fleet_problem(load), control, start=list(load.start), params=params)
        if not (load.may_overrun or len(load.locked)):
            self.plan(solution)
        return solution

    def plan(self, solution):
        found = survey(*self)
        entry, kind = np.append(np.flatnonzero(found.served), -1), found.reaches[0].kind.name
        routes = [
            untimed_route(
                found.blank, day + 1, Truck(f"T{truck}", kind, truck + 1), 0, arcs, entry[jobs]
            )
            for day, truck, arcs, jobs in solution.routes
        ]
        plan = annotated(with_routes(found.blank, routes), True)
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
