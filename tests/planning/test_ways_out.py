"""A depot or a tip beyond the map."""

from dataclasses import replace

import pytest

import prpp
from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.project import Project
from prpp.model.results.figures import figures
from prpp.model.service.parts import Place, Service
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.storage.plan_file import PlanDocument
from tests.towns import grid

TOWN = grid(3, 2)
GATE = tuple(TOWN.node_points[0, ::-1].tolist())
VILLAGE = Project(TOWN, Marks.blank(7).edit(range(7), frequency=1), Settings(days=1, depot=GATE))


def landfill(minutes=12, km=7, at=GATE):
    return Place("Landfill", at, away_minutes=minutes, away_km=km)


def planned(project=VILLAGE, **settings):
    return prpp.plan_week(project, iterations=30, workers=1, **settings)


def way_out(plan):
    """The kilometres and the minutes of the steps beyond the map."""
    (route,) = plan.routes
    steps = (route.arcs >= 0) & (plan.network.fixed_minutes[route.arcs >> 1] > 0)
    return plan.network.length_m[route.arcs[steps] >> 1].sum() / 1000, route.minutes[steps].sum()


def test_a_far_tip_adds_its_own_minutes_and_kilometres():
    plan = planned(service=Service(tips=(landfill(),)), cross_turn_seconds=0)
    assert way_out(plan) == pytest.approx((14, 24))
    assert 14.7 <= figures(plan).km < 15.5


def test_a_depot_at_the_far_tip_is_driven_to_once():
    plan = planned(service=Service(depots=(landfill(),), tips=(landfill(),)), depot=None)
    assert way_out(plan)[0] == 14 and plan.tips == (plan.depot,)


def test_plans_with_different_ways_out_share_a_project_and_its_file(tmp_path):
    scenarios = {
        "in town": planned(),
        "near": planned(service=Service(tips=(landfill(),))),
        "far": planned(service=Service(tips=(landfill(30, 20),))),
    }
    prpp.save(replace(VILLAGE, scenarios=scenarios), tmp_path / "town.prpp")
    opened = prpp.load(tmp_path / "town.prpp")
    assert [way_out(opened.scenarios[name])[0] for name in scenarios] == [0, 14, 40]
    assert not any(check_plan(plan) for plan in opened.scenarios.values())


def test_a_plans_file_is_checked_against_the_streets_alone(tmp_path):
    prpp.save(planned(service=Service(tips=(landfill(),))), tmp_path / "plan.geojson")
    read = PlanDocument(tmp_path / "plan.geojson").laid_on(VILLAGE)
    assert not read.mismatches and not check_plan(read.plan)


def test_the_point_must_be_where_trucks_leave_the_map():
    with pytest.raises(InputError, match="point on the map at which trucks leave"):
        planned(service=Service(tips=(landfill(at=(0.1, 10.0)),)))
