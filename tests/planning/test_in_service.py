"""Changes to a standing plan, on services drawn at random with hours, kerbs and dead ends."""

from dataclasses import replace

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.api import hand
from prpp.api.day import plan_day
from prpp.api.planning import search
from prpp.api.saving import as_project
from prpp.check import check_plan
from prpp.model.results.figures import figures
from prpp.model.service.hours import parse_hours
from prpp.model.service.parts import Place, Service, Stream, TruckType
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, RIGHT, Container, Marks
from prpp.planning.one_date.workday import passes_made
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import grid, town

# A grid of 24 streets, and on its northern edge two stubs and a longer dead end.
_GRID = grid(4, 4)
TOWN = town(
    [*((200 * (n % 4), 200 * (n // 4)) for n in range(16)), (0, 620), (200, 625), (400, 700)],
    [*zip(_GRID.u.tolist(), _GRID.v.tolist(), strict=True), (12, 16), (13, 17), (14, 18)],
    max_size=[[7.5, 9, 9, 99] if street == 7 else [np.inf] * 4 for street in range(27)],
)


def at(junction):
    return tuple(TOWN.node_points[junction, ::-1].tolist())


def control():
    return Control(iterations=100)


def drawn(random):
    def one(*options):
        return options[random.integers(len(options))]

    marks = Marks.blank(27).edit(range(27), frequency=1, households=8)
    marks = marks.edit(random.choice(24, 3), both_kerbs=True).edit([one(2, 9)], frequency=2)
    marks = marks.edit([20], left_rule=parse_rule("Mon"), right_rule=parse_rule("Tue"))
    start = one("06:00", "06:00-09:00", None)
    for hours in ["08:00-11:00", "00:01-07:00"] if start is None else [one("none", "06:30-09:30")]:
        marks = marks.edit(random.choice(27, 6), hours=parse_hours(hours))
    bank = Container(name="Bank", at=at(5), street=one(4, 5), side=RIGHT, litres=900)
    streams = one((), (Stream("refuse"), Stream("food", same_day_as="refuse", tips=("mill",))))
    types = one((), (TruckType("large"), TruckType("small", settings={"weight_t": 7})))
    rules = Settings(
        days=2,
        depot=at(5),
        shift_hours=one(2.0, 4.0),
        start_time=start,
        break_minutes=one(0, 15),
        payload_kg=one(700, 10_000),
        reversing=one(False, True),
        walk_out_m=one(0, 30),
        service=Service((), (Place("works", at(0)), Place("mill", at(3))), types, streams),
    )
    return plan_week(TOWN, replace(marks, containers=(bank,)), rules, control()), one


def check_a_date(plan, one, random):
    due = [route for route in plan.routes if route.day == 1]
    minutes = int(plan.leaves(one(*due)) + random.integers(-10, 130)) % 1440
    dated = plan_day(
        plan,
        day=1,
        without=one((), one(*due).truck.name),
        close=one((), f"s{random.integers(27)}"),
        overtime=one(0, 60),
        from_time=one(None, f"{minutes // 60}:{minutes % 60:02}"),
        iterations=100,
        workers=1,
    )
    assert check_plan(dated) == []
    wanted, made = passes_made(plan.changed(routes=tuple(due))), passes_made(dated)
    assert (made <= wanted).all()
    assert np.flatnonzero(made < wanted).tolist() == [job for job, _ in dated.left_over]
    later = plan_day(plan, after=dated, overtime=600, iterations=100, workers=1)
    assert check_plan(later) == []
    listed = {job for job, _ in later.left_over}
    assert all(passes_made(later)[job] or job in listed for job, _ in dated.left_over)


def check_an_edit(plan, one, random):
    edit = one({"access": CLOSED}, {"frequency": 0}, {"both_kerbs": True}, {"barred": 1})
    marks = plan.marks.edit_all([one(0, 1, 12, 13, 17, 23, 25)], **edit)
    project = replace(as_project(plan), marks=marks)
    later = search(project, control(), start=plan, keep_days=True)
    assert check_plan(later) == []
    old = {plan.round_name(route): route.arcs.tolist() for route in plan.routes}
    for route in later.routes:
        name = later.round_name(route)
        assert name in later.reprint or route.arcs.tolist() == old[name]


def check_a_gift(plan, one, random):
    street, project = one(0, 1, 12, 13, 17, 23, 25), as_project(plan)
    offer = one(*(room for room in hand.room(project, [street]) if not room.refusal))
    stream = plan.settings.streams[0].name
    outcome = hand.give(project, [street], offer.day, offer.truck, stream)
    assert all(" min" in breach for breach in outcome.breaches)
    assert bool(outcome.breaches) == bool(check_plan(outcome.project.plan))
    if not outcome.breaches:
        shared = hand.rebalance(outcome.project, control()).plan
        assert figures(shared).trucks <= len(outcome.project.plan.trucks)
        (route,) = (r for r in shared.routes if r.given.any())
        assert (route.day, route.truck) == (offer.day, offer.truck)


@settings(max_examples=12)
@given(st.integers(0, 2**32))
def test_a_date_an_edit_and_a_gift_keep_every_rule_and_lose_no_work(seed):
    random = np.random.default_rng(seed)
    plan, one = drawn(random)
    for check in (check_a_date, check_an_edit, check_a_gift):
        check(plan, one, random)
