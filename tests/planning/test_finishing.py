from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.plans.plan import TIP, Truck
from prpp.model.results.streets import street_measures
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.finishing import LONGER_SHARE, finished
from prpp.planning.notes import annotated
from prpp.planning.pipeline import plan_week
from prpp.planning.routes import untimed_route, with_routes
from prpp.planning.survey import survey
from prpp.solver.control import Control
from tests.towns import grid, town

# High Street runs 0-1-2 from the depot at 0, and a long lane leaves it at 1.
TOWN = town(
    [(0, 0), (100, 0), (200, 0), (100, 2000)],
    [(0, 1), (1, 2), (1, 3)],
    names=("High Street", "High Street", "Long Lane"),
)


def by_hand(routes, **rules):
    """A plan from each day's arcs, and the steps that collect."""
    rules = Settings(days=len(routes), depot=(0, 10), balance=1, together=0, **rules)
    found = survey(TOWN, Marks.blank(3).edit(range(3), frequency=1), rules)
    made = []
    for day, (arcs, steps) in enumerate(routes, start=1):
        jobs = np.where(np.isin(range(len(arcs)), steps), np.array(arcs) >> 1, -1)
        made.append(untimed_route(found.blank, day, ONE, 0, np.array(arcs), jobs))
    return found, with_routes(found.blank, made)


ONE = Truck("Truck 1", "truck", 1)
LANE_BETWEEN = ([0, 4, 5, 2, 3, 1, TIP], (0, 1, 4))


def test_the_measures_worked_by_hand():
    assert street_measures(by_hand([LANE_BETWEEN])[1]) == (1, 2200 / 2, 0, 1, 1)
    split = by_hand([([0, 4, 5, 1, TIP], (0, 1)), ([0, 2, 3, 1, TIP], (1,))])[1]
    assert street_measures(split) == (0, 2200 / 2, 1, 0, 1)


def test_a_street_is_finished_before_the_lane_at_no_cost():
    found, plan = by_hand([LANE_BETWEEN])
    tidy = finished(found, plan)
    assert street_measures(tidy)[:2] == (0, 2200 / 2)
    assert tidy.routes[0].hours <= plan.routes[0].hours + 1e-9
    assert check_plan(tidy) == []


def test_a_locked_route_stays_and_the_wish_can_be_turned_off():
    found, plan = by_hand([LANE_BETWEEN])
    locked = plan.changed(routes=(replace(plan.routes[0], locked=True),))
    for same in (finished(found, locked), finished(*by_hand([LANE_BETWEEN], finish_streets=0))):
        assert same.routes[0].arcs.tolist() == LANE_BETWEEN[0]


@settings(max_examples=12)
@given(st.integers(0, 2**32))
def test_finishing_keeps_every_rule_and_each_routes_streets(seed):
    random = np.random.default_rng(seed)
    plain = grid(5, 5, block=200)
    turns = [(a, b) for a in range(80) for b in range(80) if plain.head[a] == plain.tail[b]]
    network = grid(
        5,
        5,
        block=200,
        names=tuple(f"Road {s // 4}" if s < 20 else f"Lane {s % 5}" for s in range(40)),
        direction=random.choice([0, 1], 40, p=[0.9, 0.1]),
        forbidden=tuple(turns[n] for n in random.choice(len(turns), 8, replace=False)),
    )
    marks = Marks.blank(40).edit(range(40), frequency=1)
    marks = marks.edit(random.choice(40, 8), both_kerbs=True)
    marks = marks.edit(random.choice(40, 3), left_rule=parse_rule("week"))
    rules = Settings(days=1, shift_hours=2.5, payload_kg=2000, break_minutes=10, finish_streets=0)
    plan = plan_week(network, marks, rules, Control(iterations=100))
    plan = plan.changed(settings=replace(rules, finish_streets=1))
    tidy = annotated(finished(survey(network, marks, plan.settings), plan))
    assert check_plan(tidy) == []
    for old, new in zip(plan.routes, tidy.routes, strict=True):
        assert sorted(old.arcs >> 1) == sorted(new.arcs >> 1)
        assert new.hours <= old.hours * (1 + LONGER_SHARE) + 0.01
