import csv
import json
from io import StringIO

import gpxpy
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from prpp.exports import frames, render
from prpp.exports.crews.cues import cues
from prpp.exports.crews.instructions import instructions
from prpp.exports.crews.turns import Turns
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from tests.towns import town

place = st.tuples(*[st.sampled_from([0, 1, 100, 3000])] * 2)


@st.composite
def plans(draw):
    """Postman plans for towns with loops, parallel streets and streets of no length."""
    junctions = draw(st.lists(place, min_size=2, max_size=6))
    junction = st.integers(0, len(junctions) - 1)
    streets = [(n - 1, n) for n in range(1, len(junctions))]
    streets += draw(st.lists(st.tuples(junction, junction), max_size=6))
    names = tuple(draw(st.sampled_from(["", "A", "B"])) for _ in streets)
    frequency = [1] + [draw(st.sampled_from([0, 1, 2, 6])) for _ in streets[1:]]
    marks = Marks.blank(len(streets)).edit(range(len(streets)), frequency=frequency)
    rules = Settings(mode="postman", method="paper")
    return plan_week(town(junctions, streets, names=names), marks, rules, Control(iterations=5))


@pytest.mark.filterwarnings("error::RuntimeWarning")
@settings(max_examples=25)
@given(plans())
def test_no_export_loses_a_street_a_step_or_a_metre(plan):
    rows = csv.DictReader(StringIO(render(plan, "csv").decode("utf-8-sig")))
    marked = [plan.network.ids[s] for s in plan.marks.frequency.nonzero()[0]]
    assert sorted(street for row in rows for street in row["id"].split()) == sorted(marked)

    steps = frames.steps(plan)
    assert len(json.loads(render(plan, "geojson"))["features"]) == len(steps)
    metres = 0
    for route in plan.routes:
        joined = instructions(cues(plan, route, Turns(plan.network)))
        told = [cue for instruction in joined for cue in instruction.cues]
        assert [step for cue in told for step in cue.steps] == list(range(len(route.arcs)))
        assert all((cue.action == "collect") == route.collect[cue.steps].any() for cue in told)
        metres += sum(leg.cue.metres for instruction in joined for leg in instruction.legs)
    assert metres == pytest.approx(steps["length_m"].sum())
    assert render(plan, "cab").count(b"<details") == len(plan.routes)

    assert len(gpxpy.parse(render(plan, "gpx").decode()).tracks) == len(plan.routes)
    assert render(plan, "sheets").count(b'class="sheet"') == len(plan.routes)
