"""Turning round, reversing and walking out, from the marks to a checked plan."""

from dataclasses import replace

import numpy as np
import pytest

from prpp import plan_week
from prpp.check import check_plan
from prpp.check.left_out import check_left_out
from prpp.check.road import check_routes
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import Route
from prpp.model.project import Project
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, REVERSE_IN, TURN, U_END, V_END, WALK_OUT, Marks
from prpp.model.town.medians import median_turns
from prpp.planning.survey import survey
from prpp.planning.survey.signs import turning_notes
from tests import towns

SPUR, BEYOND = 4, 5


def town(junctions, streets, turning_circle=(), **fields):
    network = towns.town(junctions, streets, **fields)
    return replace(network, turning_circle=np.array(turning_circle, bool))


def square(spur_m=100, beyond_m=None, **fields):
    """A square of 200 m with the depot at junction 0, and a dead end off junction 1."""
    junctions = [(0, 0), (200, 0), (200, 200), (0, 200), (200 + spur_m, 0)]
    streets = [(0, 1), (1, 2), (2, 3), (3, 0), (1, 4)]
    if beyond_m:
        junctions.append((200 + spur_m + beyond_m, 0))
        streets.append((4, 5))
    return town(junctions, streets, **fields)


def on(size, at, value, other):
    return tuple(value if n == at else other for n in range(size))


def project(network, edits=None, streets=None, **settings):
    marks = Marks.blank(len(network)).edit(streets or range(len(network)), frequency=1)
    for street, values in (edits or {}).items():
        marks = marks.edit([street], **values)
    depot = tuple(network.node_points[0, ::-1])
    return Project(network, marks, Settings(**{"days": 1, "depot": depot} | settings))


def driven(*given, **settings):
    """The one route of a plan, which has passed the checker, with its manoeuvres."""
    plan = plan_week(project(*given, **settings), iterations=30, workers=1)
    (route,) = plan.routes
    return plan, route, manoeuvres(plan, route)


def left_out(*given, **settings):
    made = project(*given, **settings)
    return dict(survey(made.network, made.marks, made.settings).unserved)


def minutes_in(route, street):
    return route.minutes[route.arcs >> 1 == street].sum()


def test_a_dead_end_is_reversed_into_and_collected_on_the_way_out():
    _, forwards, steps = driven(square(), cross_turn_seconds=0)
    assert (steps.u_turn.sum(), steps.reversed_m.sum()) == (1, 0)
    _, route, steps = driven(square(), reversing=True, reverse_kmh=6, cross_turn_seconds=0)
    assert route.arcs[steps.reversing].tolist() == [2 * SPUR]
    assert (steps.u_turn.sum(), steps.reversed_m.sum()) == (0, 100)
    assert not (route.collect & steps.reversing).any()
    # A minute backwards, one for the manoeuvre, and one and a half for collecting.
    assert minutes_in(route, SPUR) == pytest.approx(3.5)
    assert minutes_in(forwards, SPUR) == pytest.approx(2.74)


@pytest.mark.parametrize(
    ("network", "edit", "settings", "metres"),
    [
        (square(turning_circle=on(5, 4, True, False)), {}, {"reversing": True}, 0),
        (square(), {"turning": TURN}, {"reversing": True}, 0),
        (square(400), {}, {"reversing": True}, 0),
        (square(), {}, {"reversing": True, "tips": [tuple(square().node_points[4, ::-1])]}, 0),
        (square(100, 50), {}, {"reversing": True}, 150),
        (square(100, 50, turning_circle=on(6, 4, True, False)), {}, {"reversing": True}, 50),
        (square(400), {"turning": REVERSE_IN}, {}, 400),
        (square(turning_circle=on(5, 4, True, False)), {"no_turn": V_END}, {}, 100),
    ],
)
def test_the_map_and_the_marks_say_how_far_a_truck_reverses(network, edit, settings, metres):
    _, _, steps = driven(network, {SPUR: edit}, **settings)
    assert steps.reversed_m.sum() == metres


def test_the_planner_is_told_where_the_truck_does_not_reverse():
    assert not list(turning_notes(driven(square(), reversing=True)[0]))
    plan, _, _ = driven(square(400), {1: {"turning": REVERSE_IN}}, reversing=True)
    unused, assumed = turning_notes(plan)
    assert unused.endswith("at the end: Street 1.") and assumed.endswith("into: Street 4.")


def test_a_short_stub_is_walked_while_the_truck_stands():
    _, route, steps = driven(square(30), walk_out_m=30, reversing=True)
    assert route.arcs[steps.on_foot].tolist() == [2 * SPUR, 2 * SPUR + 1]
    assert (steps.driven_m.sum(), steps.u_turn.sum(), steps.reversed_m.sum()) == (800, 0, 0)
    # 27 s of collecting and 24 s of walking, and 19.68 s more since the collecting is on foot.
    assert minutes_in(route, SPUR) * 60 == pytest.approx(27 + 24 + 19.68)
    assert not driven(square(31), walk_out_m=30)[2].on_foot.any()
    assert not driven(square(30), {SPUR: {"turning": TURN}}, walk_out_m=30)[2].on_foot.any()


def test_a_walk_gives_the_truck_no_free_turn():
    _, route, steps = driven(square(20), {}, [0, SPUR], walk_out_m=30, u_turn_seconds=5)
    assert route.arcs[route.arcs >= 0].tolist() == [0, 2 * SPUR, 2 * SPUR + 1, 1]
    assert steps.u_turn.tolist()[:4] == [False, False, False, True]
    _, route, _ = driven(square(20, forbidden=((0, 1),)), {}, [0, SPUR], walk_out_m=30)
    assert route.arcs.tolist()[:4] != [0, 2 * SPUR, 2 * SPUR + 1, 1]


@pytest.mark.parametrize(
    "obstacle",
    [{"no_access": on(6, SPUR, "highway=pedestrian", "")}, {"barrier": on(6, 4, True, False)}],
)
def test_a_street_that_no_truck_can_enter_is_walked_within_the_distance(obstacle):
    network = square(60, 40, **obstacle)
    plan, route, steps = driven(network, walk_out_m=100)
    assert not plan.unserved and steps.on_foot[route.arcs >> 1 == BEYOND].all()
    assert BEYOND in left_out(network, walk_out_m=39)
    assert BEYOND in left_out(network, {SPUR: {"access": CLOSED}}, walk_out_m=100)
    shorter = replace(plan, settings=replace(plan.settings, walk_out_m=39))
    assert any("the walk is too far" in fault for fault in check_plan(shorter))


def test_a_street_marked_for_walking_is_walked_whatever_its_length():
    _, _, steps = driven(square(250), {SPUR: {"turning": WALK_OUT, "both_kerbs": True}})
    assert steps.metres[steps.on_foot].sum() == 500
    behind = left_out(square(60, 40), {SPUR: {"turning": WALK_OUT}})
    assert "to be collected on foot" in behind[BEYOND]


def broken(made, arcs):
    zeros = np.zeros(len(arcs))
    steps = {"arcs": np.array(arcs), "collect": zeros > 0, "minutes": zeros, "load_kg": zeros}
    route = Route(day=1, number=1, **steps)
    return list(check_routes(made.network, made.marks, made.settings, [route]))


def test_the_checker_refuses_a_crew_that_is_left_behind_and_a_turn_where_there_is_no_place():
    assert "does not return" in broken(project(square(), {1: {"turning": WALK_OUT}}), [0, 2])[0]
    assert "is forbidden" in broken(project(square(), {1: {"no_turn": U_END}}), [0, 1])[0]
    assert not broken(project(square()), [0, 1])


def test_a_truck_goes_round_rather_than_turn_on_a_main_road_or_at_a_marked_junction():
    ring = [(0, 0), (200, 0), (200, 200), (0, 200)], [(0, 1), (1, 2), (2, 3), (3, 0)]
    quiet, main = town(*ring), town(*ring, highway=("secondary",) * 4)
    assert driven(quiet, {}, [0], u_turn_seconds=5)[2].u_turn.sum() == 1
    assert driven(main, {}, [0], u_turn_seconds=5)[2].u_turn.sum() == 0
    _, route, steps = driven(quiet, {0: {"no_turn": V_END}}, [0], u_turn_seconds=5)
    assert 1 not in quiet.tail[route.arcs[steps.u_turn]]
    only_way = town([(0, 0), (200, 0)], [(0, 1)], highway=("secondary",))
    assert driven(only_way)[2].u_turn.sum() == 1


def avenue(gap_m=10, names=("Broad", "Broad", "Gap", "Gap", "Far", "Far", "Far")):
    """Two carriageways, a gap at each end, and a long way round beyond the far one."""
    junctions = [(0, 0), (300, 0), (300, gap_m), (0, gap_m), (900, 0), (900, 400)]
    streets = [(0, 1), (2, 3), (1, 2), (3, 0), (1, 4), (4, 5), (5, 2)]
    return town(junctions, streets, direction=[1, 1, 0, 0, 0, 0, 0], names=names)


def test_turning_through_a_median_is_a_u_turn():
    _, route, steps = driven(avenue(), {}, [0, 1], u_turn_seconds=30)
    assert route.arcs[steps.u_turn].tolist() == [2]
    assert route.minutes[steps.u_turn] == pytest.approx(4.5 + 0.5)
    assert not driven(avenue(), {}, [0, 1], u_turn_seconds=600)[2].u_turn.any()
    _, route, steps = driven(avenue(), {2: {"no_turn": U_END}}, [0, 1], u_turn_seconds=5)
    assert 2 not in route.arcs[steps.u_turn]
    _, route, steps = driven(avenue(), {}, [0, 1], u_turn_seconds=600, map_details=False)
    assert 4 in route.arcs and not steps.u_turn.any()


def test_only_close_carriageways_of_one_road_have_a_median():
    assert (0, 4, 2) in median_turns(avenue(), Settings())
    assert not median_turns(avenue(40), Settings())
    assert not median_turns(avenue(names=tuple("ABCDEFG")), Settings())
    corners = [(7 * np.cos(a), 7 * np.sin(a)) for a in np.arange(6) * np.pi / 3]
    ring = [(n, (n + 1) % 6) for n in range(6)]
    roundabout = town(
        [*corners, (99, 0)], [*ring, (0, 6)], direction=[1] * 6 + [0], names=("",) * 7
    )
    assert not median_turns(roundabout, Settings())


def tangle(seed):
    """A small town with stubs, barriers, one-way streets and marks, all at random."""
    random, plain = np.random.default_rng(seed), towns.grid(4, 3, block=25)
    junctions = plain.to_metres(plain.node_points).tolist()
    streets = [pair for pair in zip(plain.u, plain.v, strict=True) if random.random() < 0.85]
    for _ in range(7):
        mouth = int(random.integers(len(junctions)))
        streets.append((mouth, len(junctions)))
        junctions.append(junctions[mouth] + random.uniform(3, 30, 2) * random.choice([-1, 1], 2))
    used, ends = np.unique(streets, return_inverse=True)
    size = len(streets)
    network = town(
        np.array(junctions)[used],
        ends.reshape(-1, 2),
        names=("Road",) * size,
        direction=random.choice([0, 0, 0, 0, 1, -1], size),
        highway=tuple(random.choice(["residential"] * 4 + ["primary"], size).tolist()),
        no_access=tuple(random.choice([""] * 7 + ["hgv=no"], size).tolist()),
        barrier=random.random(len(used)) < 0.1,
        turning_circle=random.random(len(used)) < 0.1,
    )
    marks = Marks.blank(size).edit(
        range(size),
        frequency=(random.random(size) < 0.8).astype(int),
        both_kerbs=random.random(size) < 0.2,
        turning=random.choice([0] * 12 + [TURN, REVERSE_IN, WALK_OUT], size),
        no_turn=random.choice([0] * 12 + [U_END, V_END], size),
        access=random.choice([0] * 15 + [1, CLOSED], size),
    )
    walk_out_m, reversing = int(random.choice([0, 30, 70])), bool(random.random() < 0.7)
    return Project(network, marks, Settings(days=1, walk_out_m=walk_out_m, reversing=reversing))


@pytest.mark.parametrize("seed", range(12))
def test_any_mixture_gives_a_plan_that_the_checker_accepts(seed):
    made = tangle(seed)
    found = survey(made.network, made.marks, made.settings)
    if not found.served.any():
        assert not list(check_left_out(found.blank))
        return
    plan = plan_week(made, iterations=10, workers=1)
    assert check_plan(plan) == []
    assert {street for street, _ in plan.unserved} == set(plan.work.street[plan.job_days == 0])
