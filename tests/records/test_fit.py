"""The fit, on simulated records whose truth is known."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

import prpp
from prpp.api.records import calibration, invented_records, open_records, read_records
from prpp.api.saving import as_project
from prpp.model.project import Project
from prpp.model.results.figures import figures
from prpp.model.service.parts import Service, Stream, TruckType
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.routes import with_routes
from tests.towns import grid

MONDAY = date(2027, 3, 1)
TOWN = grid(6, 6, block=400)
LIMITS = {"iterations": 30, "workers": 1}


def planned(**settings):
    marks = Marks.blank(len(TOWN)).edit(range(len(TOWN)), frequency=1)
    project = Project(TOWN, marks, Settings(days=3, shift_hours=2.2, **settings))
    return prpp.plan_week(project, **LIMITS)


@pytest.fixture(scope="module")
def plan():
    return planned()


def truth(plan, marks=None, **settings):
    """The same routes in a town that is not as the settings say."""
    true = plan.changed(marks=marks or plan.marks, settings=replace(plan.settings, **settings))
    return with_routes(true, plan.routes)


def rows_of(true, noise=0.04, weeks=4, seed=0):
    random = np.random.default_rng(seed)
    return [
        [
            MONDAY + timedelta(days=7 * week + route.day - 1),
            route.truck.name,
            round(route.hours * random.normal(1, noise), 4),
            round(figures(true, [route]).tonnes * random.normal(1, noise), 4),
        ]
        for week in range(weeks)
        for route in true.routes
    ]


@pytest.fixture
def fitted(tmp_path):
    def fitted(plan, rows, header="date,truck,hours,tonnes"):
        path = tmp_path / "records.csv"
        path.write_text("\n".join([header, *(",".join(map(str, row)) for row in rows)]))
        return calibration(as_project(plan), read_records(open_records(path)))

    return fitted


def hours(plan):
    return [route.hours for route in plan.routes]


@pytest.mark.parametrize("seed", range(5))
def test_four_noisy_weeks_bring_every_route_within_three_per_cent(plan, fitted, seed):
    true = truth(plan, collect_kmh=3.1, drive_kmh=21, unload_minutes=20, kg_per_km=800)
    found = fitted(plan, rows_of(true, seed=seed))
    new = found.project.plan
    assert hours(new) == pytest.approx(hours(true), rel=0.03)
    assert figures(new).tonnes == pytest.approx(figures(true).tonnes, rel=0.03)
    assert [r.arcs.tolist() for r in new.routes] == [r.arcs.tolist() for r in plan.routes]
    assert new.settings.fitted_records == found.records == 4 * len(plan.routes)
    assert new.matches(found.project.marks, found.project.settings)


def test_a_slow_area_keeps_its_correction_when_rounds_are_redrawn(plan, fitted, tmp_path):
    slow = plan.routes[0].arcs[plan.routes[0].collect] >> 1
    true = truth(plan, plan.marks.edit(slow, time_factor=1.4))
    project = fitted(plan, rows_of(true, noise=0.01)).project
    assert project.marks.time_factor[slow].min() > 1.2
    assert hours(project.plan) == pytest.approx(hours(true), rel=0.02)
    prpp.save(project, tmp_path / "fitted.prpp")
    redrawn = prpp.plan_week(prpp.load(tmp_path / "fitted.prpp"), days=2, **LIMITS)
    really = truth(redrawn, true.marks, **{n: getattr(plan.settings, n) for n in SPEEDS})
    assert hours(redrawn) == pytest.approx(hours(really), rel=0.04)


SPEEDS = ("collect_kmh", "drive_kmh", "unload_minutes", "u_turn_seconds", "cross_turn_seconds")


def test_outliers_and_strangers_are_listed_and_not_used(plan, fitted):
    true = truth(plan, collect_kmh=5)
    rows = rows_of(true, noise=0.01)
    rows[0][2] *= 2
    rows += [[MONDAY, "Hired van", 2, 1], [MONDAY - timedelta(days=1), "Truck 1", 2, 1]]
    found = fitted(plan, rows)
    outlier, stranger, sunday = found.unused
    assert outlier.rows == (2,) and "outlier" in outlier.reason
    assert "no truck or round 'Hired van'" in stranger.reason
    assert "no route on Sunday" in sunday.reason
    assert hours(found.project.plan) == pytest.approx(hours(true), rel=0.02)


def test_too_few_records_change_nothing(plan, fitted):
    found = fitted(plan, rows_of(truth(plan, collect_kmh=3))[:4])
    assert found.project.plan is plan and found.project.settings.fitted_records == 0
    assert "Too few records of hours" in " ".join(found.report())
    assert found.rounds[0].hours.actual > found.rounds[0].hours.planned


def test_weights_in_the_wrong_unit_are_not_fitted(plan, fitted):
    found = fitted(plan, [[*row[:3], row[3] * 1000] for row in rows_of(plan)])
    assert found.project.settings.kg_per_km == 1000 and "Check their unit" in str(found.findings)


def test_a_route_that_now_overruns_is_named_and_can_be_rebalanced(plan, fitted):
    longest = max(plan.routes, key=lambda route: route.hours)
    slow = plan.marks.edit(longest.arcs[longest.collect] >> 1, time_factor=2.2)
    found = fitted(plan, rows_of(truth(plan, slow), noise=0.01))
    assert any("over the shift" in breach for breach in found.breaches)
    assert prpp.check_plan(prpp.rebalance(found.project, add_truck=True, **LIMITS).plan) == []


def test_tickets_tell_the_streams_of_one_truck_apart(fitted):
    streams = (Stream("refuse"), Stream("paper", settings={"kg_per_km": 300}))
    service = Service(
        truck_types=(TruckType("large", settings={"collect_kmh": 12}),), streams=streams
    )
    plan = planned(service=service)
    rows = []
    for week in range(4):
        for route in plan.routes:
            when = MONDAY + timedelta(days=7 * week + route.day - 1)
            for step in np.flatnonzero(route.arcs < 0):
                stream = route.stream[step]
                kg = route.load_kg[step - 1] * (0.7, 1.5)[stream]
                rows.append([when, route.truck.name, streams[stream].name, round(kg / 0.45359237)])
    settings = fitted(plan, rows, "date,truck,material,net lbs").project.settings
    rates = [settings.applied(stream).kg_per_km for stream in settings.streams]
    assert rates == pytest.approx([700, 450], rel=0.01)


def test_the_invented_records_say_so_and_fit(plan, tmp_path):
    (tmp_path / "invented.csv").write_bytes(text := invented_records(plan))
    project, report = prpp.calibrate(plan, tmp_path / "invented.csv")
    assert text.startswith(b'"Invented') and "outlier" in " ".join(report)
    assert project.settings.fitted_records == 4 * len(plan.routes)
