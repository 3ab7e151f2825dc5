"""One valid plan, broken in one way at a time.

3 --s2-- 2
|        |
s3       s1
|        |
0 --s0-- 1 --s4-- 4        The depot and the tip are at 0. Every street is 100 m long.
"""

from dataclasses import replace

import numpy as np
import pytest

from prpp.check import check_plan, require_valid
from prpp.model.errors import RulesError
from prpp.model.messages import reasons
from prpp.model.plans.plan import TIP, Plan, Unserved
from prpp.model.plans.route import Truck, name_truck
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, OPENED, Marks
from prpp.planning.routes import untimed_route, with_routes
from prpp.solver.problem import Walk
from tests.towns import town

ROUND = [0, 2, 4, 6, TIP]
FREE = [np.inf] * 4


def walk(arcs, collect=(0, 1, 2, 3)):
    return Walk(np.array(arcs), np.isin(np.arange(len(arcs)), collect))


def made(days=None, *, streets=None, marks=None, **settings):
    """By default the square is collected on Monday and Wednesday of four days."""
    network = town(
        [(0, 0), (100, 0), (100, 100), (0, 100), (200, 0)],
        [(0, 1), (1, 2), (2, 3), (3, 0), (1, 4)],
        **(streets or {}),
    )
    marked = Marks.blank(5).edit([0, 1, 2, 3], frequency=2)
    for street, values in (marks or {}).items():
        marked = marked.edit([street], **values)
    rules = Settings(
        **{"days": 4, "balance": 1, "together": 0, "territories": 0, "kg_per_km": 700} | settings
    )
    days = days or [[walk(ROUND)], [], [walk(ROUND)], []]
    blank = Plan(network=network, marks=marked, settings=rules, routes=(), depot=0, tips=(0,))
    routes = [
        replace(
            untimed_route(blank, day, name_truck(rules, "truck", n), 0, arcs, arcs * 0 - 1),
            collect=serve,
        )
        for day, walks in enumerate(days, start=1)
        for n, (arcs, serve) in enumerate(walks, start=1)
    ]
    return with_routes(blank, routes)


def twice(*walks):
    return [list(walks), [], list(walks), []]


def with_route(plan, **changes):
    return replace(plan, routes=(replace(plan.routes[0], **changes), *plan.routes[1:]))


def test_the_valid_plan_has_the_times_and_loads_worked_by_hand():
    plan = made()
    monday, wednesday = plan.routes
    assert check_plan(plan) == []
    # 100 m at 4 km/h is 1.5 minutes. Only the left turn at junction 1 has traffic to cross.
    assert monday.minutes == pytest.approx([1.5, 1.75, 1.5, 1.5, 16])
    # Each street yields 10 kg a day: five days' worth on Monday, two on Wednesday.
    assert monday.load_kg == pytest.approx([50, 100, 150, 200, 0])
    assert wednesday.load_kg == pytest.approx([20, 40, 60, 80, 0])


def test_left_turns_are_free_in_left_hand_traffic_and_u_turns_never_are():
    plan = made(twice(walk([0, 8, 9, 2, 4, 6, TIP], (0, 3, 4, 5))), left_hand_traffic=True)
    assert check_plan(plan) == []
    assert plan.routes[0].minutes[:4] == pytest.approx([1.5, 0.24, 1.24, 1.75])


def left_out(reason, marks=None, **more):
    plan = made(marks={4: {"frequency": 1} | (marks or {})}, **more)
    return replace(plan, unserved=(Unserved(4, reason),))


FALSE = [
    reasons.OUTSIDE(),
    reasons.MOTORWAY(),
    reasons.CLOSED(),
    reasons.NO_WAY_BACK(),
    reasons.ONE_KERB(),
    reasons.SHIFT(hours=8),
    reasons.RANGE(km=9),
    reasons.PAYLOAD(kg=9),
    reasons.NO_OPEN_TIME(),
    reasons.DAYS(visits=1, days=4),
    "There is no way.",
]


@pytest.mark.parametrize("reason", FALSE)
def test_a_street_is_not_excused_by_a_false_reason(reason):
    assert check_plan(left_out(reason)) == [
        "Street 4 (s4) is left out for a reason that does not hold."
    ]


LONG_SPUR = {"length_m": [100, 100, 100, 100, 600]}
BROKEN = {
    "break of 0 minutes, not 30": lambda: with_route(made(break_minutes=30), break_minutes=0),
    "break far from the middle": lambda: with_route(made(break_minutes=30), break_before=0),
    "1 min too long": lambda: made(break_minutes=38, shift_hours=1),
    "has 2 routes": lambda: with_route(
        made(twice(walk(ROUND, (0, 1)), walk(ROUND, (2, 3)))), truck=Truck("Truck 2", "truck", 2)
    ),
    "routes differ by": lambda: made(
        twice(walk(ROUND, (0,)), walk(ROUND, (1, 2, 3))), fair_minutes=2
    ),
    "junctions have one truck": lambda: made(
        twice(walk(ROUND, (0,)), walk(ROUND, (1, 2, 3))), territories=1
    ),
    "1 of 2 trucks": lambda: made(trucks=2, use_all_trucks=True),
    "fewer trucks than its own": lambda: replace(made(), lower_bound_trucks=2),
    "does not start where": lambda: made(twice(walk([0, 4, 2, 6, TIP]))),
    "does not end where it began": lambda: made(twice(walk([0, 2, 4, 6, TIP, 0]))),
    "does not start at the depot": lambda: replace(made(), depot=2),
    "has no depot": lambda: replace(made(), depot=None),
    "not numbered": lambda: with_route(made(), number=2),
    "outside the period": lambda: with_route(made(), day=5),
    "drives no street": lambda: made(twice(walk(ROUND), walk([TIP], ()))),
    "the limit is 1": lambda: made(twice(walk(ROUND, (0, 1)), walk(ROUND, (2, 3))), trucks=1),
    "is closed": lambda: made(marks={1: {"access": CLOSED}}),
    "one-way": lambda: made(streets={"direction": [0, -1, 0, 0, 0]}),
    "is one-way": lambda: made(marks={1: {"direction": -1}}),
    "barred to trucks": lambda: made(streets={"no_access": ("hgv=no", "", "", "", "")}),
    "weight limit": lambda: made(streets={"max_size": [[7.5, 9, 9, 99], *[FREE] * 4]}),
    "height limit": lambda: made(streets={"max_size": [[99, 3, 9, 99], *[FREE] * 4]}),
    "width limit": lambda: made(streets={"max_size": [[99, 9, 2, 99], *[FREE] * 4]}),
    "length limit": lambda: made(streets={"max_size": [[99, 9, 9, 8], *[FREE] * 4]}),
    "a barrier blocks": lambda: made(streets={"barrier": [0, 0, 1, 0, 0]}),
    "into Street 1 (s1) is forbidden": lambda: made(streets={"forbidden": ((0, 2),)}),
    "into Street 2 (s2) is forbidden": lambda: made(streets={"forbidden": ((0, 2, 4),)}),
    "the shift is": lambda: made(shift_hours=0.3),
    "the payload is": lambda: made(payload_kg=199),
    "minutes, not": lambda: with_route(made(), minutes=np.ones(5)),
    "kg, not": lambda: with_route(made(), load_kg=np.zeros(5)),
    "where there is no tip": lambda: replace(made(), tips=(4,)),
    "without unloading": lambda: made(twice(walk([0, 2, 4, 6]))),
    "has a tip in postman mode": lambda: made(mode="postman"),
    "neither collected nor listed": lambda: made(marks={4: {"frequency": 1}}),
    "both collected and listed": lambda: replace(made(), unserved=(Unserved(0, "Too far."),)),
    "collected but not marked": lambda: made(marks={0: {"frequency": 0}}),
    "may not be collected": lambda: made(streets={"inside": [0, 1, 1, 1, 1]}),
    "on 2 days, not 4": lambda: made(marks={0: {"frequency": 4}}),
    "not evenly spaced": lambda: made([[walk(ROUND)], [walk(ROUND)], [], []]),
    "pinned to": lambda: made(marks={0: {"pinned": 0b0010}}),
    "on a barred day": lambda: made(marks={0: {"barred": 0b0100}}),
    "in 1 passes on day 1, not 2": lambda: made(marks={0: {"both_kerbs": True}}),
    "in 2 passes on day 1, not 1": lambda: made(twice(walk(ROUND), walk(ROUND, (0,)))),
    "along the same kerb": lambda: made(
        twice(walk(ROUND), walk(ROUND, (0,))), marks={0: {"both_kerbs": True}}
    ),
    "from the mean": lambda: made(balance=0.1),
    "share their days": lambda: made(
        [[walk(ROUND, (0, 1))], [walk(ROUND, (2, 3))]] * 2, together=1
    ),
    "shorter than its own lower bound": lambda: replace(made(), lower_bound_m=801),
}


@pytest.mark.parametrize("rule", BROKEN)
def test_a_broken_rule_is_caught(rule):
    assert any(rule in message for message in check_plan(BROKEN[rule]()))


ALLOWED = {
    "an opened street": lambda: made(
        streets={"no_access": ("hgv=no", "", "", "", ""), "barrier": [0, 1, 0, 0, 0]},
        marks={0: {"access": OPENED}},
    ),
    "a corrected direction": lambda: made(
        streets={"direction": [0, -1, 0, 0, 0]}, marks={1: {"direction": 1}}
    ),
    "a closed street left out": lambda: left_out("You closed the street.", {"access": CLOSED}),
    "a heavy street left out": lambda: left_out(reasons.PAYLOAD(kg=10_000), {"waste_kg": 10_001}),
    "a far street left out": lambda: left_out(
        reasons.SHIFT(hours=0.4), shift_hours=0.4, streets=LONG_SPUR
    ),
    "a break": lambda: made(break_minutes=30),
    "both kerbs": lambda: made(
        twice(walk([0, 2, 4, 6, 0, 1, TIP], (0, 1, 2, 3, 5))), marks={0: {"both_kerbs": True}}
    ),
    "uneven days that are admitted": lambda: replace(made(balance=0.1), waived=("balance",)),
    "walking up a one-way street": lambda: made(
        twice(walk([0, 2, 4, 6])), streets={"direction": [-1] * 5}, mode="postman"
    ),
}


@pytest.mark.parametrize("case", ALLOWED)
def test_an_exception_to_a_rule_passes(case):
    assert check_plan(ALLOWED[case]()) == []


def test_a_broken_plan_is_withheld():
    with pytest.raises(RulesError, match="payload"):
        require_valid(made(payload_kg=199))
