"""Under random edits of a real town, no marked metre changes day or vanishes unreported."""

from dataclasses import replace

import numpy as np
import pytest
import shapely

from prpp import check_plan, load, plan_week
from prpp.api.updating import prepare
from prpp.model.service.rule_text import parse_rule
from prpp.planning.map_changes.overlaps import lines_in
from tests.map_changes.edited_maps import all_inside, edited


@pytest.fixture(scope="module")
def planned():
    project = all_inside(load("demo"))
    kerbs = np.flatnonzero(project.marks.served & (project.network.direction == 0))[::15]
    marks = project.marks.edit(kerbs, left_rule=parse_rule("Mon"), right_rule=parse_rule("Tue"))
    project = replace(project, marks=marks.fitted(project.settings.calendar))
    return replace(project, plan=plan_week(project, iterations=0, workers=1))


def kerb_days(plan):
    """Per street, the days on which its left kerb and its right one are collected."""
    days = np.zeros((len(plan.network), 2), np.int64)
    for route in plan.routes:
        for street, side in zip(
            route.arcs[route.collect] >> 1, route.side[route.collect], strict=True
        ):
            days[street, [side >= 0, side <= 0]] |= 1 << (route.day - 1)
    return days


@pytest.mark.parametrize(("seed", "shift_m", "rim_m"), [(0, 0, 1.5), (1, 0, 1.5), (2, 2.5, 14)])
def test_no_marked_metre_changes_day_or_vanishes_unreported(planned, seed, shift_m, rim_m):
    old = planned.network
    update = prepare(planned, edited(old, seed, shift_m=shift_m))
    new, plan = update.project.network, update.project.plan
    old_lines, new_lines = lines_in(old, old), lines_in(new, old)
    before, after = kerb_days(planned.plan), kerb_days(plan)
    told = shapely.multilinestrings(
        [shapely.linestrings(old.to_metres(c.points)) for c in update.changes if c.kind != "new"]
    )
    # A point every 5 m, but for the ends, at which the maps may disagree; and one a metre on.
    street, along = np.array(
        [
            (s, metres)
            for s in np.flatnonzero(before.any(axis=1))
            for metres in np.arange(rim_m, old_lines[s].length - rim_m, 5)
        ]
    ).T
    street = street.astype(int)
    here, ahead = (shapely.line_interpolate_point(old_lines[street], along + m) for m in (0, 1))
    shifted = [shapely.transform(p, lambda xy: xy + shift_m) for p in (here, ahead)]
    found = shapely.STRtree(new_lines).nearest(shifted[0])
    first, second = (shapely.line_locate_point(new_lines[found], p) for p in shifted)
    now = np.where((second > first)[:, None], after[found], after[found, ::-1])
    kept = (now == before[street]).all(axis=1)
    reported = shapely.distance(told, here) < 0.1 + 2 * shift_m
    crossed = np.array(new.names)[found] == "New Close"  # where a new stub crosses without meeting

    assert (kept | reported | crossed).all()
    assert kept.mean() > 0.95
    assert {change.name for change in update.of_kind("new")} == {"New Close"}
    assert [rule for rule in check_plan(plan) if "too long" not in rule] == []


def test_a_map_that_is_only_numbered_anew_changes_no_round(planned):
    update = prepare(planned, edited(planned.network, 3, share=0, removing=False))
    plan = update.project.plan
    assert (update.changes, plan.reprint, check_plan(plan)) == ((), (), [])
    assert plan.matches(update.project.marks, planned.settings)
    hours = [route.hours for route in planned.plan.routes]
    assert [route.hours for route in plan.routes] == pytest.approx(hours, abs=0.01)
