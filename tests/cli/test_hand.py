"""Changing a saved plan by hand, today's rounds, and the case for change."""

from pathlib import Path

import numpy as np
import pytest

import prpp
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from tests.towns import grid


@pytest.fixture(scope="module")
def two_trucks():
    """Three days for two trucks, whose shifts have room for a few more streets."""
    network = grid(6, 6, block=200)
    marks = Marks.blank(len(network)).edit(range(len(network)), frequency=1)
    settings = Settings(days=3, shift_hours=1.4, trucks=2, use_all_trucks=True)
    project = Project(network, marks, settings)
    return Project(network, marks, settings, prpp.plan_week(project, iterations=300, workers=1))


@pytest.fixture
def saved(run, two_trucks):
    prpp.save(two_trucks, "week.prpp")
    return two_trucks.plan


def route(plan, day, number):
    return next(r for r in plan.routes if (r.day, r.number) == (day, number))


def streets(plan, day, number):
    own = route(plan, day, number)
    return [plan.network.ids[arc >> 1] for arc in own.arcs[own.collect]]


def changed(run, options, *more):
    result = run(f"plan week.prpp -o week.prpp --workers 1 {options}", *more)
    assert result.status == 0, result.err
    plan = prpp.load("week.prpp").plan
    assert prpp.check_plan(plan) == []
    return plan


def test_a_given_street_moves_alone_and_stays_through_later_searches(run, saved):
    street = streets(saved, 1, 1)[0]
    plan = changed(run, "--give", f"Street {street[1:]}=Tue:2")
    assert street in streets(plan, 2, 2)
    for untouched in ((1, 2), (2, 1), (3, 1), (3, 2)):
        assert np.array_equal(route(plan, *untouched).arcs, route(saved, *untouched).arcs)
    for again in ("--improve --iterations 200", "--seed 5 --iterations 200"):
        assert street in streets(changed(run, again), 2, 2)
    assert not route(changed(run, "--unlock Tue --iterations 0"), 2, 2).given.any()


@pytest.mark.parametrize(("name", "routes"), [("Tue:2", 1), ("tuesday", 2), ("Truck 2", 3)])
def test_a_lock_keeps_routes_step_for_step(run, saved, name, routes):
    changed(run, "--iterations 100 --lock", name)
    plan = changed(run, "--seed 9 --iterations 200")
    locked = [own for own in plan.routes if own.locked]
    assert len(locked) == routes
    assert all(np.array_equal(own.arcs, route(saved, own.day, own.number).arcs) for own in locked)
    assert run("export week.prpp -o week.geojson").status == 0
    assert run("check week.prpp week.geojson").status == 0


def test_a_move_that_overruns_says_by_how_much_and_changes_nothing(run, saved):
    before = Path("week.prpp").read_bytes()
    result = run("plan week.prpp -o week.prpp --give", "all=Mon:1")
    assert result.status == 4 and "min over the shift" in result.err and "--rebalance" in result.err
    assert Path("week.prpp").read_bytes() == before


def test_an_overrun_is_never_exported_and_rebalancing_mends_it(run, saved, two_trucks):
    many = [*streets(saved, 1, 2), *streets(saved, 2, 1)[:4]]
    project, notes = prpp.give(two_trucks, many, "Mon:1", allow_overrun=True)
    assert any("over the shift" in note for note in notes)
    with pytest.raises(prpp.RulesError, match="not exported"):
        prpp.save(project, "week.geojson")
    assert not Path("week.geojson").exists()
    plan = changed(run, "--rebalance --iterations 300 --give", f"{','.join(many)}=Mon:1")
    assert set(many) <= set(streets(plan, 1, 1))


def test_a_truck_is_added_and_taken_away(run, saved):
    assert len(changed(run, "--iterations 200 --add-truck").trucks) == 3
    plan = changed(run, "--iterations 200 --remove-truck", "Truck 1")
    assert [truck.name for truck in plan.trucks] == ["Truck 2", "Truck 3"]


@pytest.mark.parametrize(
    ("options", "status", "message"),
    [
        ("--give Nowhere=Tue:1", 2, "Street 1"),
        ("--give s1=Sat:1", 2, "Mon (1), Tue (2), Wed (3)"),
        ("--give s1=Tue:9", 2, "Tue:1 (Truck 1), Tue:2 (Truck 2)"),
        ("--give s1=Tue", 2, "DAY:ROUTE"),
        ("--give s1", 2, "STREETS=DAY:ROUTE"),
        ("--lock Nobody", 2, "Wed:2 (Truck 2)"),
        ("--lock all --give all=Mon:1", 2, "locked"),
        ("--lock all --close s1 --iterations 1", 4, "Street 1"),
        ("--remove-truck Nobody", 2, "Truck 1, Truck 2"),
        ("--add-truck --remove-truck any", 2, "at once"),
        ("--case --lock Mon:1", 2, "cannot go together"),
        ("--as-is", 2, "round"),
    ],
)
def test_a_wrong_name_lists_the_valid_ones_and_leaves_the_project(
    run, saved, options, status, message
):
    before = Path("week.prpp").read_bytes()
    result = run(f"plan week.prpp -o week.prpp {options}")
    assert (result.status, message in result.err) == (status, True), result.err
    assert Path("week.prpp").read_bytes() == before


def test_hand_edits_need_a_plan(run):
    assert "no plan to go on from" in run("plan town.prpp --lock Mon:1").err


@pytest.fixture
def rounds(run):
    rows = (f"Street {n},{('Mon', 'Tue')[n % 2]},{('North', 'South')[n // 12]}" for n in range(24))
    Path("rounds.csv").write_text("\n".join(["street,days,round", *rows]))
    return "plan town.prpp --schedule rounds.csv --days 2 --iterations 100 --workers 1"


def test_todays_rounds_are_only_ordered_even_where_they_overrun(run, rounds):
    result = run(f"{rounds} --as-is --shift 0.45 -o today.prpp")
    assert result.status == 0, result.err
    plan = prpp.load("today.prpp").plan
    north = next(r for r in plan.routes if (r.day, r.round) == (1, "North"))
    assert sorted(north.arcs[north.collect] >> 1) == list(range(0, 12, 2))
    assert len(plan.routes) == 4 and "shift" in plan.waived
    assert run("export today.prpp -o today.geojson").status == 0
    assert run("check town.prpp today.geojson").status == 0
    assert "Mon:1 (North), Mon:2 (South)" in run("plan today.prpp --lock Mon:West").err
    assert run("plan today.prpp --shift 8 --iterations 50 -o new.prpp").status == 0
    assert len(prpp.load("new.prpp").plan.routes) == 2


def test_the_case_for_change_keeps_three_plans_and_respects_its_cap(run, rounds):
    result = run(f"{rounds} --case --max-changed-homes 0 -o case.prpp")
    assert result.status == 0, result.err
    assert "This step saves a year" in result.out
    today, _, new = prpp.load("case.prpp").scenarios.values()
    assert np.array_equal(today.street_days, new.street_days)
    assert prpp.totals(new)["cost"] < prpp.totals(today)["cost"]
