from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.errors import InputError, PrppError
from prpp.model.plans.plan import TIP
from prpp.model.plans.wishes import BREAK_WINDOW
from prpp.model.results.figures import figures
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.rule import Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, LEFT, RIGHT, Container, Marks
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import grid

LANE = 7
FREE = [np.inf] * 4
TOWN = grid(5, 5, block=200, max_size=[[7.5, 9, 9, 99] if s == LANE else FREE for s in range(40)])
MARKS = Marks.blank(40).edit(range(40), frequency=1)
FORTNIGHT, WEEK = Rule(1, 2), Rule(1)
SMALL = TruckType("small", settings={"weight_t": 7.4, "payload_kg": 2500})


def at(junction):
    return tuple(TOWN.node_points[junction, ::-1].tolist())


TIPS = (Place("incinerator", at(0)), Place("mill", at(24)))
STREAMS = (
    Stream("refuse", FORTNIGHT, ("incinerator",)),
    Stream("paper", tips=("mill",), alternates_with="refuse"),
    Stream("food", WEEK, same_day_as="refuse"),
)


def planned(marks=MARKS, network=TOWN, iterations=500, **rules):
    return plan_week(network, marks, Settings(**rules), Control(iterations=iterations))


@pytest.fixture(scope="module")
def whole():
    trucks = (TruckType("large", streams=("refuse", "paper")), SMALL)
    return planned(weekdays=range(5), service=Service((), TIPS, trucks, STREAMS))


def test_three_streams_share_one_weekday_in_every_street(whole):
    refuse, paper, food = (whole.of_stream(stream.name).street_days for stream in STREAMS)
    assert whole.settings.days == 10 and whole.unserved == ()
    assert np.array_equal(refuse | paper, food)
    assert not (refuse & paper).any()
    assert np.array_equal(food & 0b11111, food >> 5)


def test_each_stream_goes_to_its_own_tip(whole):
    for name, junction in (("refuse", 0), ("paper", 24)):
        routes = whole.of_stream(name).routes
        assert {TOWN.head[arc] for r in routes for arc in r.arcs[:-1][r.arcs[1:] == TIP]} == {
            junction
        }


def test_the_parts_of_the_streams_add_up_to_the_whole(whole):
    parts = [figures(whole.of_stream(stream.name)) for stream in STREAMS]
    assert sum(part.hours for part in parts) == pytest.approx(figures(whole).hours)
    assert [part.tonnes for part in parts] == pytest.approx([16] * 3)


def test_one_small_truck_does_all_of_a_small_town_and_is_counted_once(whole):
    assert [truck.type for truck in whole.trucks] == ["small"]
    assert figures(whole).trucks == 1


def test_a_lane_goes_to_the_small_truck_and_the_rest_to_the_cheaper():
    dear = replace(SMALL, settings={**SMALL.settings, "crew_cost_per_hour": 5000})
    plan = planned(days=1, service=Service(truck_types=(TruckType("large"), dear)))
    (small,) = (route for route in plan.routes if route.truck.type == "small")
    assert (small.arcs[small.collect] >> 1).tolist() == [LANE]
    assert plan.unserved == ()


def test_each_depot_serves_its_own_side_of_town():
    depots = (Place("west", at(10)), Place("east", at(14)))
    trucks = tuple(TruckType(d.name, 1, d.name, settings={"weight_t": 7}) for d in depots)
    plan = planned(days=1, shift_hours=2, service=Service(depots, (), trucks))
    assert [TOWN.tail[route.arcs[0]] for route in plan.routes] in ([10, 14], [14, 10])


def test_the_checker_catches_each_broken_rule_of_a_service(whole):
    def messages(**changes):
        service = replace(whole.settings.service, **changes)
        return " ".join(
            check_plan(whole.changed(settings=replace(whole.settings, service=service)))
        )

    refuse, paper, food = STREAMS
    assert "no tip for refuse" in messages(streams=(replace(refuse, tips=("mill",)), paper, food))
    alternating = replace(food, same_day_as=None, alternates_with="refuse")
    assert "does not alternate with refuse" in messages(streams=(refuse, paper, alternating))
    only_food = (TruckType("large"), replace(SMALL, streams=("food",)))
    assert "which small trucks do not take" in messages(truck_types=only_food)
    assert "the limit is 0" in messages(truck_types=(TruckType("large"), replace(SMALL, count=0)))

    route = next(r for r in whole.routes if len(set(r.stream)) > 1)
    merged = route.stream.copy()
    merged[route.arcs == TIP] = route.stream[0]
    mixed = tuple(replace(r, stream=merged) if r is route else r for r in whole.routes)
    assert "mixes streams" in " ".join(check_plan(whole.changed(routes=mixed)))
    food_only = whole.of_stream("food").routes
    moved = (
        *whole.of_stream("refuse").routes,
        *(replace(r, day=r.day % 10 + 1) for r in food_only),
    )
    assert "not collected on the weekday of refuse" in " ".join(
        check_plan(whole.changed(routes=moved))
    )


def test_a_street_that_another_type_could_serve_is_not_excused():
    plan = planned(days=1, service=Service(truck_types=(TruckType("large"),)))
    assert [street for street, _ in plan.unserved] == [LANE]
    service = Service(truck_types=(TruckType("large"), SMALL))
    sites = (*plan.sites, *(site._replace(truck_type="small") for site in plan.sites))
    claimed = plan.changed(settings=replace(plan.settings, service=service), sites=sites)
    assert "another truck type could serve it" in check_plan(claimed)[0]


def test_all_faults_of_a_service_come_at_once():
    streams = (
        Stream("a", same_day_as="b", tips=("mil",)),
        Stream("b", alternates_with="a"),
        Stream("c"),
    )
    with pytest.raises(InputError) as error:
        Settings(
            service=Service(
                (), TIPS, (TruckType(streams=("a", "b"), settings={"payload": 1}),), streams
            )
        )
    for fault in (
        "a → b → a",
        "Did you mean 'mill'",
        "'c' has no truck",
        "Did you mean 'payload_kg'",
    ):
        assert fault in str(error.value)


def test_ties_that_cannot_be_kept_are_refused_before_the_search():
    streams = (Stream("refuse", WEEK), Stream("paper", alternates_with="refuse"))
    with pytest.raises(InputError, match="'paper' cannot alternate with 'refuse'"):
        planned(weeks=2, service=Service(streams=streams))


def test_a_weekday_schedule_sets_the_weekday_of_a_fortnightly_stream():
    marks = MARKS.edit(range(40), rule=parse_rule("Tuesday"))
    plan = planned(marks, weekdays=range(5), weight_t=7, service=Service((), TIPS, (), STREAMS))
    assert set(plan.street_days) == {0b0001000010}


@pytest.mark.parametrize("left_hand", [False, True])
def test_each_kerb_has_its_own_day_and_direction(left_hand):
    marks = Marks.blank(40).edit([0], left_rule=parse_rule("Mon"), right_rule=parse_rule("Tue"))
    plan = planned(marks, left_hand_traffic=left_hand)
    passes = [(route.day, *route.arcs[route.collect].tolist()) for route in plan.routes]
    assert passes == ([(1, 0), (2, 1)] if left_hand else [(1, 1), (2, 0)])
    flipped = plan.changed(settings=replace(plan.settings, left_hand_traffic=not left_hand))
    assert "from the other side" in " ".join(check_plan(flipped))


def test_containers_need_no_marked_street():
    bins = Container(
        name="Market", at=at(0), street=0, side=RIGHT, litres=1000, count=3, seconds=40
    )
    marks = replace(Marks.blank(40), containers=(bins, replace(bins, name="School", count=1)))
    (route,) = planned(marks).routes
    assert route.arcs[route.collect].tolist() == [0]
    assert route.load_kg.max() == pytest.approx(400)
    # Driving 200 m takes 28.8 s, and there may be a U-turn before it.
    assert 60 * route.minutes[route.collect][0] % 60 == pytest.approx((28.8 + 160) % 60)


def test_hours_follow_the_homes_and_are_scaled_to_the_town():
    network = grid(3, 1, block=500, households=[10, 0])
    marks = Marks.blank(2).edit([0, 1], frequency=1)
    rules = {"waste_from": "households", "seconds_per_household": 30, "u_turn_seconds": 0}
    plan = planned(marks, network, days=1, known_households=20, **rules)
    (route,) = plan.routes
    assert sorted(60 * route.minutes[route.collect]) == pytest.approx([72, 72 + 20 * 30])
    assert (figures(plan).households, figures(plan).tonnes) == pytest.approx((20, 0.24))


def test_the_clock_runs_through_the_break():
    plan = planned(days=1, start_time="6:30", break_minutes=30, weight_t=7)
    (route,) = plan.routes
    clock = plan.clock(route)
    assert (clock[0], clock[-1]) == pytest.approx((390, 390 + 60 * route.hours))
    assert clock[route.break_before] - 15 == pytest.approx(
        (clock[0] + clock[-1]) / 2, abs=BREAK_WINDOW * route.minutes.sum()
    )
    with pytest.raises(InputError, match="Shorten the break"):
        Settings(break_minutes=480)


RULES = ["week", "2 weeks", "twice a week", "Mon+Thu or Tue+Fri", "1st and 3rd Tuesday", "month"]


@st.composite
def random_services(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))

    def one(*options):
        return options[random.integers(len(options))]

    def rule():
        return parse_rule(one(*RULES))

    streams = [Stream("s0", one(None, FORTNIGHT, FORTNIGHT, rule()), one((), ("mill",)))]
    for n in range(1, draw(st.integers(1, 3))):
        tie = (
            {one("same_day_as", "alternates_with"): f"s{random.integers(n)}"}
            if one(0, 1, 1)
            else {}
        )
        streams.append(
            Stream(f"s{n}", one(None, WEEK, FORTNIGHT), one((), ("incinerator",)), **tie)
        )
    small = replace(SMALL, count=one(None, 1, 2), depot=one(None, "yard"), streams=one((), ("s0",)))
    large = TruckType(
        "large", settings={"payload_kg": one(900, 10_000), "break_minutes": one(0, 20)}
    )
    service = Service((Place("yard", at(12)),), TIPS, one((large,), (large, small)), tuple(streams))
    marks = MARKS.edit(random.integers(40, size=12), frequency=0).edit([3], both_kerbs=True)
    marks = marks.edit(random.integers(40, size=2), rule=rule())
    marks = marks.edit(
        random.integers(40, size=one(0, 2)), left_rule=rule(), right_rule=one(None, rule())
    )
    containers = tuple(
        Container(name=f"c{n}", at=at(0), street=one(0, 1, LANE), side=one(LEFT, RIGHT), litres=900,
                  stream=one(*streams).name)
        for n in range(one(0, 3))
    )  # fmt: skip
    rules = {"weekdays": range(5), "weeks": 4, "shift_hours": one(1.2, 8), "service": service}
    return replace(marks, containers=containers), rules


@settings(max_examples=20)
@given(random_services())
def test_a_random_service_gives_a_checked_plan_or_a_plain_refusal(case):
    marks, rules = case
    try:
        plan = planned(marks, iterations=40, **rules)
        held = plan.changed(routes=(replace(plan.routes[0], locked=True), *plan.routes[1:]))
        later = plan_week(TOWN, marks, plan.settings, Control(iterations=40), start=held)
    except PrppError as error:
        assert "failed its check" not in str(error) and "cannot be kept" not in str(error)
        service = rules["service"]
        assert any(s.tied_to for s in service.streams) or any(k.count for k in service.truck_types)
        return
    assert check_plan(later) == []
    assert any(np.array_equal(route.arcs, plan.routes[0].arcs) for route in later.routes)
    listed = {street for street, _ in later.unserved}
    assert set(later.work.street[later.job_days == 0].tolist()) == listed


def test_a_street_is_listed_once_and_says_which_stream_it_lacks():
    trucks = (TruckType("large", streams=("refuse", "paper")), replace(SMALL, streams=("food",)))
    marks = MARKS.edit([0], access=CLOSED)
    closed, lane = planned(marks, iterations=0, service=Service((), TIPS, trucks, STREAMS)).unserved
    assert closed == (0, "You closed the street. Open it again to use it.")
    assert lane.street == LANE and lane.reason.endswith("(refuse, paper)")


def test_a_rate_per_home_is_not_ignored_in_silence():
    service = Service(streams=(Stream("refuse", settings={"kg_per_household": 7}),))
    assert any("was not used" in note for note in planned(iterations=0, service=service).notes)
