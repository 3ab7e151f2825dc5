from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.errors import InputError, PrppError, RulesError
from prpp.model.plans.plan import TIP
from prpp.model.results.figures import changed_days, day_figures, figures
from prpp.model.results.measures import measures
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks, streets_of_class
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from prpp.sources.osm.file import read_osm
from prpp.sources.streets.demo import load_demo
from tests.towns import grid, town


def plan_all(network, frequency=1, *, iterations=300, **rules):
    marks = Marks.blank(len(network)).edit(streets_of_class(network, "all"), frequency=frequency)
    return plan_week(network, marks, Settings(**rules), Control(iterations=iterations))


def test_the_demo_gets_even_days_and_whole_neighbourhoods():
    demo = load_demo()
    plan = plan_week(demo.network, demo.marks, demo.settings, Control(iterations=20_000))
    hours = np.array([day.hours for day in day_figures(plan)])
    assert (plan.unserved, plan.waived) == ((), ())
    assert np.abs(hours / hours.mean() - 1).max() <= 0.1
    assert measures(plan).together >= 0.93
    assert figures(plan).collect_km * 1000 < plan.lower_bound_m


@pytest.mark.parametrize("mode", ["truck", "postman"])
def test_the_same_seed_iterations_and_workers_give_the_same_plan(mode):
    network = grid(6, 6)
    marks = Marks.blank(len(network)).edit(range(60), frequency=np.resize([1, 2, 0, 3, 1], 60))
    first, second = (
        plan_week(network, marks, Settings(mode=mode), Control(iterations=200, seed=5, workers=2))
        for _ in range(2)
    )
    assert [r.arcs.tolist() for r in first.routes] == [r.arcs.tolist() for r in second.routes]
    assert first.lower_bound_m == second.lower_bound_m


def test_a_truck_unloads_as_often_as_needed_and_collects_all_the_waste():
    network = grid(4, 4)
    tip = tuple(network.node_points[15, ::-1])
    plan = plan_all(network, days=1, payload_kg=700, tips=[tip])
    (route,) = plan.routes
    assert figures(plan).tonnes == pytest.approx(2.4)
    assert figures(plan).trips >= 4
    assert set(network.head[route.arcs[:-1][route.arcs[1:] == TIP]]) == {15}


def test_too_few_trucks_are_told_how_many_would_do():
    # 12 km take 3 hours to collect.
    with pytest.raises(RulesError, match="2 trucks would do"):
        plan_all(grid(4, 4, block=500), days=1, shift_hours=3, trucks=1)


def test_a_tiny_town_admits_its_uneven_days():
    plan = plan_all(grid(2, 1))
    assert plan.waived == ("balance",)
    assert "uneven" in plan.notes[0]


def test_only_trucks_take_a_frequency_that_does_not_divide_the_period():
    assert set(plan_all(grid(3, 3), 2, days=5).street_days) <= {0b01001, 0b10010}
    with pytest.raises(InputError, match="Use 1, 2, 3, 6"):
        plan_all(grid(3, 3), 4, mode="postman")


def test_nothing_marked_and_no_households_are_errors():
    with pytest.raises(InputError, match="No street is marked"):
        plan_all(grid(3, 3), 0)
    with pytest.raises(InputError, match="households cannot be counted"):
        plan_all(grid(3, 3), waste_from="households")


@pytest.mark.parametrize("mode", ["truck", "postman"])
def test_moving_a_street_can_leave_the_others_on_their_days(mode):
    before = plan_all(grid(6, 6), mode=mode, balance=1, together=0)
    other_day = 2 if before.street_days[7] == 1 else 1
    marks = before.marks.edit([7], pinned=other_day)
    control = Control(iterations=300)
    after = plan_week(before.network, marks, before.settings, control, start=before, keep_days=True)
    assert np.flatnonzero(changed_days(before, after)).tolist() == [7]


@st.composite
def random_towns(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    nodes, days = draw(st.integers(2, 9)), draw(st.sampled_from([1, 2, 5, 6, 10, 14]))
    ring = [(n, (n + 1) % nodes) for n in range(nodes)][: nodes - random.integers(2)]
    ends = ring + random.integers(nodes, size=(draw(st.integers(0, 12)), 2)).tolist()
    n = len(ends)

    def some(values, share, blank=0, size=n):
        return np.where(random.random(size) < share, random.choice(values, size), blank)

    network = town(
        random.integers(0, 900, (nodes, 2)),
        ends,
        length_m=random.integers(1, 9000, n) / 10,
        direction=some([1, -1], 0.3),
        barrier=some([1], 0.1, size=nodes),
        no_access=tuple(some(["hgv=no"], 0.05, "").tolist()),
    )
    runs = [[arc] for arc in random.integers(2 * n, size=draw(st.integers(0, 8))).tolist()]
    for run in runs:
        for _ in range(random.integers(1, 4)):
            run.append(int(random.choice(np.flatnonzero(network.tail == network.head[run[-1]]))))
    places = [tuple(p) for p in network.node_points[random.integers(nodes, size=3), ::-1]]
    rules = Settings(
        mode=draw(st.sampled_from(["truck", "truck", "postman"])),
        days=days,
        depot=draw(st.sampled_from([None, places[0]])),
        tips=places[1 : draw(st.integers(1, 3))],
        shift_hours=draw(st.sampled_from([0.5, 1, 8])),
        payload_kg=draw(st.sampled_from([400, 1500, 10_000])),
        left_hand_traffic=draw(st.booleans()),
        together=draw(st.sampled_from([0, 1, 3])),
    )
    frequencies = rules.calendar.divisors if rules.mode == "postman" else range(1, days + 1)
    marks = Marks.blank(n).edit(
        range(n),
        frequency=some(frequencies, 0.8),
        pinned=some(1 << np.arange(days), 0.15),
        barred=some(1 << np.arange(days), 0.15),
        both_kerbs=some([1], 0.2),
        access=some([1, -1], 0.1),
        direction=some([0, 1, -1], 0.1, 2),
    )
    return replace(network, forbidden=tuple(map(tuple, runs))), marks, rules


@settings(max_examples=100)
@given(random_towns())
def test_a_random_town_gives_a_checked_plan_or_a_plain_refusal(case):
    network, marks, rules = case
    try:
        plan = plan_week(network, marks, rules, Control(iterations=30))
        again = replace(marks, frequency=np.roll(marks.frequency, 1), access=marks.access[::-1])
        later = plan_week(network, again, rules, Control(iterations=30), start=plan)
    except PrppError as error:
        limited = rules.trucks is not None and "does not fit" in str(error)
        nothing = "No street is marked" in str(error) or "None of the marked" in str(error)
        assert limited or nothing or "lies by streets that the routes cannot reach" in str(error)
        return
    for result in (plan, later):
        assert check_plan(result) == []
        accounted = {*np.flatnonzero(result.street_days), *(s for s, _ in result.unserved)}
        assert accounted == set(np.flatnonzero(result.marks.frequency))


@pytest.mark.parametrize("mode", ["truck", "postman"])
@pytest.mark.parametrize(
    "name",
    [
        "us-beatty.osm",
        "ru-moscow.osm.gz",
        "de-herrenberg.osm.pbf",
        "fj-suva.osm.pbf",
        "us-cobb-county.osm.pbf",
        "li-liechtenstein.osm.pbf",
        "us-portland.osm.pbf",
        "us-boston-north.osm.pbf",
    ],
)
def test_real_towns_give_valid_plans(real_data, name, mode):
    network = read_osm(real_data / "osm" / name)
    plan = plan_all(network, iterations=1, mode=mode, left_hand_traffic=name.startswith("fj"))
    assert check_plan(plan) == []
    assert np.count_nonzero(plan.street_days) > len(plan.unserved) / 2
