import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.model.results.figures import figures
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.pipeline import plan_week
from prpp.planning.proof import shortfall
from prpp.solver.control import Control
from tests.towns import grid, town

# A road of 1 km from the depot, and a dead end of 1 km beyond it.
DEAD_END = town([(0, 0), (1000, 0), (2000, 0)], [(0, 1), (1, 2)])
DRIVING, COLLECTING, U_TURN, UNLOADING = 1 / 25, 1 / 4, 1 / 60, 16 / 60  # hours


def place(network, junction):
    return tuple(network.node_points[junction, ::-1])


def plan_dead_end(**rules):
    marks = Marks.blank(2).edit([1], frequency=1)
    rules = Settings(days=1, depot=place(DEAD_END, 0), **rules)
    return plan_week(DEAD_END, marks, rules, Control(iterations=100))


@pytest.mark.parametrize("break_minutes", [0, 30])
def test_the_hours_count_collecting_driving_turning_unloading_and_the_break(break_minutes):
    plan = plan_dead_end(break_minutes=break_minutes)
    hours = COLLECTING + 3 * DRIVING + U_TURN + UNLOADING + break_minutes / 60
    assert figures(plan).hours == pytest.approx(hours)
    assert plan.lower_bound_hours == pytest.approx(hours, abs=1e-4)
    assert (plan.lower_bound_m, plan.lower_bound_trucks) == (4000, 1)


def test_a_driveway_beyond_the_work_saves_no_u_turn():
    marks, rules = Marks.blank(2).edit([0], frequency=1), Settings(days=1, depot=place(DEAD_END, 0))
    plan = plan_week(DEAD_END, marks, rules, Control(iterations=100))
    hours = COLLECTING + DRIVING + U_TURN + UNLOADING
    assert plan.lower_bound_hours == pytest.approx(hours, abs=1e-4)


def test_the_proof_says_what_fewer_trucks_lack():
    star = town([(0, 0), (1000, 0), (0, 1000)], [(0, 1), (0, 2)])
    rules = Settings(days=1, depot=place(star, 0), shift_hours=0.6)
    plan = plan_week(star, Marks.blank(2).edit([0, 1], frequency=1), rules, Control(iterations=100))
    # Two routes of 34.4 minutes, and a shift of 36.
    assert shortfall(plan, 1) == (
        "No plan can do with fewer than 2 trucks: the period lacks at least 32 minutes."
    )
    assert "may yet" in shortfall(plan.changed(lower_bound_trucks=1), 1)


def test_a_job_that_two_types_could_do_counts_once_and_at_the_better_speed():
    types = TruckType("slow"), TruckType("quick", settings={"collect_kmh": 8.0})
    plan = plan_dead_end(service=Service(truck_types=types))
    hours = COLLECTING / 2 + 3 * DRIVING + U_TURN + UNLOADING
    assert plan.lower_bound_hours == pytest.approx(hours, abs=1e-4)


def test_each_stream_takes_its_own_pass():
    plan = plan_dead_end(service=Service(streams=(Stream("refuse"), Stream("paper"))))
    assert 2 * COLLECTING + UNLOADING < plan.lower_bound_hours <= figures(plan).hours


def test_daily_work_has_its_odd_junctions_paired_on_each_day():
    network, marks = grid(4, 4), Marks.blank(24)
    one, two = (
        plan_week(network, marks.edit(range(24), frequency=n), rules, Control(iterations=100))
        for n, rules in ((1, Settings(days=1)), (2, Settings(days=2)))
    )
    assert two.lower_bound_m == 2 * one.lower_bound_m == 2 * 2800


def test_the_same_iterations_give_the_same_proof():
    network = grid(6, 6)
    marks = Marks.blank(60).edit(range(60), frequency=np.resize([1, 2, 0, 3, 1], 60))
    rules = Settings(payload_kg=400)
    plans = [plan_week(network, marks, rules, Control(iterations=3000, seed=n)) for n in (0, 1)]
    assert len({(p.lower_bound_m, p.lower_bound_hours, p.lower_bound_trucks) for p in plans}) == 1


@settings(max_examples=15)
@given(st.data())
def test_no_planned_service_beats_its_proof(data):
    network = grid(3, 3, block=400, direction=[1, 0, 0, 0, 0, 0, 0, 0, 0, 0, -1, 0])
    spot = st.integers(0, 8).map(lambda junction: place(network, junction))
    frequency = data.draw(st.lists(st.sampled_from([0, 1, 1, 2]), min_size=11, max_size=11))
    marks = Marks.blank(12).edit(range(12), frequency=np.array([1, *frequency]))
    marks = marks.edit(data.draw(st.lists(st.integers(0, 11), max_size=3)), both_kerbs=True)
    small = {"payload_kg": 600.0, "drive_kmh": 40.0, "u_turn_seconds": 10.0}
    service = Service(
        depots=(Place("yard", data.draw(spot)), Place("shed", data.draw(spot))),
        tips=(Place("mill", data.draw(spot)), Place("pit", data.draw(spot))),
        truck_types=(TruckType("large", depot="yard"), TruckType("small", None, "shed", (), small)),
        streams=(Stream("refuse"), Stream("paper", tips=("mill",)))[: data.draw(st.integers(1, 2))],
    )
    rules = Settings(days=2, shift_hours=data.draw(st.sampled_from([1, 8])), service=service)
    plan = plan_week(network, marks, rules, Control(iterations=2000))
    totals = figures(plan)
    assert totals.collect_km <= plan.lower_bound_m / 1000 + 1e-9 <= totals.km + 1e-6
    assert 0 < plan.lower_bound_hours <= totals.hours
    assert 1 <= plan.lower_bound_trucks <= totals.trucks
