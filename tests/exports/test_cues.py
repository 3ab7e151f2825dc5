from dataclasses import replace

import pytest

from prpp.exports.crews.cues import cues
from prpp.exports.junctions import Junctions
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from tests.exports.plans import route, small_plan
from tests.towns import town


def told(plan, steps):
    return cues(plan, route(1, 1, steps), Junctions(plan.network))


def test_blocks_merge_and_turns_have_the_right_hand():
    found = told(small_plan(), "8 4c 6c T 13 3c 1")
    assert [(c.action, c.turn, c.street, c.until, c.metres) for c in found] == [
        ("travel", "set off", "West Lane", "North Road", 100),
        ("collect", "turn right", "North Road", "East Lane", 200),
        ("tip", "", "", "", 0),
        ("travel", "set off", "East Lane", "High Street", 100),
        ("collect", "turn right", "High Street", "Mill Lane", 100),
        ("travel", "straight on", "High Street", "West Lane", 100),
    ]
    assert [c.minutes for c in found[:4]] == pytest.approx([0, 1 / 3, 6 + 1 / 3, 22 + 1 / 3])
    assert found[2].load_kg == 1000


def test_turning_round_on_one_street_is_told():
    assert [c.turn for c in told(small_plan(), "0 10 11 1")] == [
        "set off",
        "turn left",
        "turn round",
        "turn right",
    ]


@pytest.mark.parametrize(
    ("side_street", "turns"), [([], ["set off"]), ([(1, 3)], ["set off", "turn left"])]
)
def test_a_corner_in_one_street_is_told_only_where_there_is_a_choice(side_street, turns):
    streets = [(0, 1), (1, 2), *side_street]
    names = ("Bend", "Bend", "Other")[: len(streets)]
    network = town([(0, 0), (100, 0), (100, 100), (200, 0)], streets, names=names)
    plan = replace(small_plan(), network=network, marks=Marks.blank(len(streets)))
    assert [cue.turn for cue in told(plan, "0c 2c")] == turns


@pytest.mark.parametrize(
    ("left", "near", "far"), [(False, "right", "left"), (True, "left", "right")]
)
def test_kerbs_are_named(left, near, far):
    plan = small_plan()
    marks = plan.marks.edit([0], both_kerbs=True)
    plan = replace(plan, marks=marks, settings=Settings(left_hand_traffic=left))
    assert [cue.kerb for cue in told(plan, "0c 1c")] == [near, near]
    assert [cue.kerb for cue in told(plan, "0c 10 5 9 0c")] == [near, "", "", "", far]
