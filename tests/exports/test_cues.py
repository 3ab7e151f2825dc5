from dataclasses import replace

import numpy as np
import pytest

from prpp.exports.crews.cues import cues
from prpp.exports.crews.instructions import instructions
from prpp.exports.crews.turns import Turns
from prpp.exports.crews.wording import Wording
from prpp.exports.languages import language
from prpp.model.service.hours import parse_hours
from prpp.model.service.settings import Settings
from prpp.model.town.addresses import Addresses
from prpp.model.town.marks import LEFT, Container, Marks
from tests.exports.plans import route, small_plan
from tests.towns import town


def told(plan, steps):
    return cues(plan, route(1, 1, steps), Turns(plan.network))


def written(plan, steps, **columns):
    """Each instruction as one line of English."""
    own = replace(route(1, 1, steps), **columns)
    words, found = Wording(plan, own, language(), False), []
    for instruction in instructions(cues(plan, own, Turns(plan.network))):
        _, lead, subject = words.heading(instruction.first)
        lines = (f"{line.street}: {line.text}" for line in words.lines(instruction.legs))
        found.append(" | ".join([f"{lead} {subject}".strip(), *(x.strip(": ") for x in lines)]))
    return found


def plan_of(network, **settings):
    marks = Marks.blank(len(network)).edit(range(len(network)), frequency=1)
    return replace(small_plan(), network=network, marks=marks, settings=Settings(**settings))


def comb(**settings):
    """Main Street runs east. A close of 60 m leaves it to the north, and a lane of 20 m south."""
    junctions = [(0, 0), (100, 0), (200, 0), (300, 0), (100, 60), (200, -20)]
    streets = [(0, 1), (1, 2), (2, 3), (1, 4), (2, 5)]
    return plan_of(
        town(junctions, streets, names=("Main Street",) * 3 + ("Ash Close", "")), **settings
    )


def test_blocks_merge_and_turns_have_the_right_hand():
    found = told(small_plan(), "8 4c 6c T 13 3c 1")
    assert [(c.action, c.turn, c.street.name, c.until.name, c.metres) for c in found] == [
        ("travel", "set-off", "West Lane", "North Road", 100),
        ("collect", "turn-right", "North Road", "East Lane", 200),
        ("tip", "straight", "", "", 0),
        ("travel", "set-off", "East Lane", "High Street", 100),
        ("collect", "turn-right", "High Street", "Mill Lane", 100),
        ("travel", "straight", "High Street", "West Lane", 100),
    ]
    assert [c.minutes for c in found[:4]] == pytest.approx([0, 1 / 3, 6 + 1 / 3, 22 + 1 / 3])
    assert found[2].load_kg == 1000


def test_a_street_with_its_dead_ends_is_one_instruction():
    assert written(comb(), "0c 6c 7 2c 8c 9 4c 5 3 1") == [
        "Set off: Main Street | Collect to the dead end"
        " | On the left, Ash Close: Collect the dead end in and out, 60 m"
        " | On the right, lane off Main Street: Collect the dead end in and out, 20 m",
        "Turn round: Main Street | Drive to the dead end",
    ]


def test_a_truck_that_leaves_a_dead_end_the_other_way_is_told_the_turn_as_it_faces():
    assert written(comb(), "0 6c 7 1c") == [
        "Set off: Main Street | Drive to Ash Close",
        "Turn left: Ash Close | Collect the dead end in and out, 60 m",
        "Turn right: Main Street | Collect to the dead end",
    ]


def test_reversing_and_walking_are_told():
    (first, *_) = written(comb(reversing=True, walk_out_m=30), "0c 6c 7 2c 8c 9 4c 5 3 1")
    assert "Ash Close: Reverse in 60 m, collect and drive out" in first
    assert "On the right, lane off Main Street: Collect on foot, 20 m" in first


def test_a_truck_that_has_reversed_in_does_not_turn_round():
    assert written(comb(reversing=True), "0 6 7c 1", break_before=2, break_minutes=30)[1:4] == [
        "Turn left: Ash Close | Reverse 60 m",
        "Break, 30 min | Until 0:31",
        "Drive out forwards: Ash Close | Collect to Main Street",
    ]


def test_an_unnamed_street_is_told_by_the_house_beside_it():
    plan = comb()
    houses = Addresses(
        number=np.array([12, 30]),
        street=np.array([1, 2]),
        side=np.array([LEFT, LEFT]),
        along_m=np.array([90.0, 30.0]),
    )
    plan = replace(plan, network=replace(plan.network, addresses=houses))
    assert written(plan, "0 2 8c 9 3 1")[:2] == [
        "Set off: Main Street | Drive to no. 12",
        "Turn right: lane off Main Street by no. 12 | Collect the dead end in and out, 20 m",
    ]


@pytest.mark.parametrize(
    ("steps", "heading"),
    [
        ("16 0 2 19", "Roundabout, exit 1: East Road"),
        ("16 0 2 4 6 8 10 23", "Roundabout, exit 3: West Road"),
        ("16 0 2 4 6 8 10 12 14 0 2 19", "Once round the roundabout, then exit 1: East Road"),
    ],
)
def test_a_roundabout_is_one_instruction_with_its_exit(steps, heading):
    angles = np.radians(np.arange(8) * 45 - 90)
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    network = town(
        [*(15 * ring), *(115 * ring[::2])],
        [(n, (n + 1) % 8) for n in range(8)] + [(8 + n, 2 * n) for n in range(4)],
        names=("",) * 8 + ("South Road", "East Road", "North Road", "West Road"),
        direction=[1] * 8 + [0] * 4,
    )
    assert written(plan_of(network), steps) == [
        "Set off: South Road | Drive to the roundabout",
        f"{heading} | Drive to the dead end",
    ]


def test_a_one_way_block_is_no_roundabout():
    square = town(
        [(0, 0), (50, 0), (50, 50), (0, 50)], [(0, 1), (1, 2), (2, 3), (3, 0)], direction=[1] * 4
    )
    assert not Turns(square).ring(0)


@pytest.mark.parametrize(
    ("side_street", "turns"), [([], ["set-off"]), ([(1, 3)], ["set-off", "turn-left"])]
)
def test_a_corner_in_one_street_is_told_only_where_there_is_a_choice(side_street, turns):
    streets = [(0, 1), (1, 2), *side_street]
    names = ("Bend", "Bend", "Other")[: len(streets)]
    network = town([(0, 0), (100, 0), (100, 100), (200, 0)], streets, names=names)
    assert [cue.turn for cue in told(plan_of(network), "0c 2c")] == turns


def test_a_narrow_fork_names_its_prong():
    network = town([(0, 0), (100, 0), (200, 15), (200, -15)], [(0, 1), (1, 2), (1, 3)])
    turns = [told(plan_of(network), steps)[1].turn for steps in ("0 2", "0 4")]
    assert turns == ["bear-left", "bear-right"]


def test_a_street_that_bends_away_from_one_ahead_is_not_straight_on():
    junctions, streets = [(0, 0), (100, 0), (200, -100), (200, 10)], [(0, 1), (1, 2), (1, 3)]
    network = town(junctions, streets, names=("Bend", "Bend", "Other"))
    turns = [told(plan_of(network), steps)[1].turn for steps in ("0 2", "0 4")]
    assert turns == ["bear-right", "straight"]


@pytest.mark.parametrize(
    ("left", "near", "far"), [(False, "right", "left"), (True, "left", "right")]
)
def test_kerbs_are_named(left, near, far):
    plan = small_plan()
    marks = plan.marks.edit([0], both_kerbs=True)
    plan = replace(plan, marks=marks, settings=Settings(left_hand_traffic=left))
    assert [cue.kerb for cue in told(plan, "0c 1c")] == ["both"]
    assert [cue.kerb for cue in told(plan, "0c 10 5 9 0c")] == [near, "", "", "", far]


def test_a_wait_follows_the_break_and_the_street_has_its_hours():
    plan = comb(start_time="07:00")
    plan = replace(plan, marks=plan.marks.edit([1], hours=parse_hours("08:00-09:00")))
    waits = np.array([0, 27.0])
    assert written(plan, "0c 2c", wait_minutes=waits, break_before=1, break_minutes=30)[1:] == [
        "Break, 30 min | Until 07:33",
        "Wait until 08:00 | About 27 min",
        "Straight on: Main Street | Collect for 100 m · 08:00–09:00",
    ]


def test_containers_in_a_street_s_own_pass_are_told_with_it():
    plan = comb(containers_in_pass=True)
    bank = Container(name="Shop", at=(0.0, 10.0), street=0, side=LEFT, litres=660, count=2)
    plan = replace(plan, marks=replace(plan.marks, containers=(bank,)))
    assert written(plan, "1c") == [
        "Set off: Main Street | Collect to the dead end"
        " | Empty 2 containers on the right · Shop (2 × 660 L)"
    ]


def test_the_cues_of_a_day_planned_anew_begin_where_the_truck_is():
    done = np.array([True, True, False, False])
    assert written(comb(), "0c 2c 3 1", done=done) == [
        "Set off: Main Street | Drive to the dead end"
    ]
