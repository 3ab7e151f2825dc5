from math import inf

import pytest

from prpp.sources.osm import tags as rules
from prpp.sources.osm.limits import limits


def tags(text):
    return {"highway": "residential"} | dict(pair.split("=") for pair in text.split("|") if pair)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", True),
        ("highway=service|service=alley", True),
        ("highway=service|service=driveway", False),
        ("highway=service|service=parking_aisle", False),
        ("highway=footway", False),
        ("highway=pedestrian|area=yes", False),
        ("access=private", True),
    ],
)
def test_streets(text, expected):
    assert rules.is_street(tags(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", 0),
        ("oneway=yes", 1),
        ("oneway=true", 1),
        ("oneway=1", 1),
        ("oneway=-1", -1),
        ("highway=motorway", 1),
        ("highway=motorway|oneway=no", 0),
        ("junction=roundabout", 1),
        ("junction=circular", 1),
        ("oneway=yes|oneway:hgv=no", 0),
        ("motor_vehicle:backward=no", 1),
        ("oneway=no|hgv:forward=no", -1),
    ],
)
def test_direction(text, expected):
    assert rules.direction(tags(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("access=private", "access=private"),
        ("access=no|hgv=delivery", ""),
        ("access=yes|vehicle=no", "vehicle=no"),
        ("motor_vehicle=yes|hgv=no", "hgv=no"),
        ("motor_vehicle=agricultural;destination", ""),
        ("hgv=unknown|access=no", "access=no"),
        ("highway=pedestrian|access=yes", "highway=pedestrian"),
        ("highway=pedestrian|motor_vehicle=delivery", ""),
        ("highway=busway", "highway=busway"),
        ("oneway=reversible", "oneway=reversible"),
        ("hgv:backward=no", ""),
        ("hgv:forward=no", ""),
        ("oneway=yes|hgv:forward=no", "hgv:forward=no"),
    ],
)
def test_access(text, expected):
    assert rules.no_access(tags(text)) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("barrier=bollard", True),
        ("barrier=gate", False),
        ("barrier=toll_booth", False),
        ("barrier=gate|access=private", True),
        ("barrier=gate|locked=yes", True),
        ("barrier=bollard|motor_vehicle=delivery", False),
        ("barrier=kerb|kerb=flush", False),
    ],
)
def test_barriers(text, expected):
    assert rules.blocks(tags(text)) == expected


@pytest.mark.parametrize(
    ("text", "column", "expected"),
    [
        ("maxweight=7.5", 0, 7.5),
        ("maxweight=7,5", 0, 7.5),
        ("maxweight=3500 kg", 0, 3.5),
        ("maxweight=10,000 lbs", 0, 4.536),
        ("maxweight=5 st", 0, 4.536),
        ("maxweight=3.5|maxweight:hgv=none", 0, inf),
        ("maxheight=12'6\"", 1, 3.81),
        ("maxheight=default", 1, inf),
        ("maxheight=4|maxheight:physical=3.8 m", 1, 3.8),
        ("maxwidth=2;2.5", 2, 2),
        ("maxlength=30 ft", 3, 9.144),
        ("maxlength=0", 3, inf),
    ],
)
def test_sizes(text, column, expected):
    size = list(limits(tags(text)).max_size)
    assert size.pop(column) == expected
    assert size == [inf] * 3


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("restriction=no_left_turn|except=psv;bicycle", "no_left_turn"),
        ("restriction=no_left_turn|except=psv; hgv", None),
        ("restriction=no_left_turn|restriction:hgv=only_right_turn", "only_right_turn"),
        ("type=restriction:hgv|restriction=no_u_turn", "no_u_turn"),
        ("restriction:conditional=no_left_turn @ (07:00-09:00)", "no_left_turn"),
        ("restriction:conditional=none @ Su; no_left_turn @ (Mo-Fr 7:00-9:00)", "no_left_turn"),
        ("restriction:conditional=no_u_turn @ Mo; no_left_turn @ Tu", "no_u_turn no_left_turn"),
        ("restriction:conditional=no_left_turn @ Mo; none @ (Mo-Fr)", None),
        ("restriction=no_left_turn|restriction:conditional=none @ (22:00-06:00)", "no_left_turn"),
        ("restriction=no_left_turn|restriction:conditional=none @ (weight>3.5)", None),
        ("restriction:conditional=no_left_turn @ (weight<3.5)", None),
        ("restriction:conditional=no_left_turn @ market days", "no_left_turn"),
        ("restriction:bicycle=no_left_turn", None),
        ("restriction=no_right_turn_on_red", None),
        ("type=route", None),
    ],
)
def test_which_restrictions_hold(text, expected):
    found = rules.turn_rules(tags(f"type=restriction|{text}"))
    assert found == (expected.split() if expected else [])
