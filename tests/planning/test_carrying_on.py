from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.check import check_plan
from prpp.model.errors import RulesError
from prpp.model.messages import notes
from prpp.model.service.settings import Settings
from prpp.model.town.marks import CLOSED, Marks
from prpp.planning import carrying_on
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import grid

TOWN = grid(8, 8, block=300)
UNMARKED = 3


@cache
def planned():
    """Two trucks on each of four days."""
    marks = Marks.blank(len(TOWN)).edit(range(len(TOWN)), frequency=1).edit([UNMARKED], frequency=0)
    return plan_week(TOWN, marks, Settings(days=4, shift_hours=2.2), Control(iterations=2000))


def after(streets, keep_days=True, **edit):
    start = planned()
    marks, control = start.marks.edit(streets, **edit), Control(iterations=500)
    return carrying_on.plan_on(
        TOWN, marks, start.settings, control, start=start, keep_days=keep_days, held=start
    )


def changed(plan):
    """The names of the rounds whose steps are not those of the first plan."""
    old = {planned().round_name(r): (r.arcs.tolist(), r.collect.tolist()) for r in planned().routes}
    new = {plan.round_name(r): (r.arcs.tolist(), r.collect.tolist()) for r in plan.routes}
    return tuple(name for name in new if new[name] != old.get(name))


def driving(street):
    return tuple(planned().round_name(r) for r in planned().routes if street in r.arcs >> 1)


def test_a_closed_street_changes_only_the_routes_that_drove_it():
    street = min(range(10, len(TOWN)), key=lambda s: len(driving(s)))
    plan = after([street], access=CLOSED)
    assert plan.reprint == changed(plan) == driving(street)
    assert [entry.street for entry in plan.unserved] == [street]
    assert any(plan.reprint[0] in note for note in plan.notes if notes.REPRINT.made(note))
    assert not any(route.locked for route in plan.routes)


def test_a_new_street_joins_one_round_nearby():
    plan = after([UNMARKED], frequency=1)
    assert plan.street_days[UNMARKED] and len(plan.reprint) == 1
    others = np.arange(len(TOWN)) != UNMARKED
    assert np.array_equal(plan.street_days[others], planned().street_days[others])


def test_a_barred_day_changes_the_round_that_loses_and_the_one_that_gains():
    plan = after([20], barred=planned().street_days[20])
    assert plan.street_days[20] not in (0, planned().street_days[20])
    assert len(plan.reprint) == 2


def test_other_routes_help_where_one_cannot_cope():
    route = planned().routes[0]
    plan = after(route.arcs[route.collect] >> 1, both_kerbs=True)
    assert check_plan(plan) == [] and len(plan.reprint) > 1


@settings(max_examples=15)
@given(
    st.sets(st.integers(0, len(TOWN) - 1), min_size=1, max_size=3),
    st.sampled_from(
        [{"access": CLOSED}, {"frequency": 0}, {"frequency": 2}, {"direction": 1}, {"pinned": 2}]
    ),
)
def test_any_edit_gives_a_valid_plan_that_names_its_changed_rounds(streets, edit):
    plan = after(list(streets), **edit)
    assert check_plan(plan) == []
    assert plan.reprint == changed(plan)


def test_a_search_from_a_valid_plan_never_ends_in_an_invalid_one(monkeypatch):
    def fails(*arguments, **options):
        raise RulesError("The work does not fit.")

    start = planned()
    monkeypatch.setattr(carrying_on, "plan_week", fails)
    plan = after([], keep_days=False)
    assert plan.routes == start.routes and any(map(notes.UNIMPROVED.made, plan.notes))
    shorter = replace(start.settings, shift_hours=1)
    with pytest.raises(RulesError):
        carrying_on.plan_on(
            TOWN, start.marks, shorter, Control(), start=start, keep_days=False, held=start
        )
