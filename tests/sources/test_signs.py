"""From the map's tags to the arcs that a 26 t truck may use, by planning and by the checker."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp import plan_week
from prpp.check.reach import Trails
from prpp.check.road import check_routes, open_arcs
from prpp.model.plans.plan import Route
from prpp.model.project import Project
from prpp.model.service.hours import parse_hours
from prpp.model.service.settings import Settings
from prpp.model.town.marks import OPENED, Marks
from prpp.model.town.network import USUAL_JUNCTION, USUAL_STREET, Ferry
from prpp.model.town.schools import beside_schools
from prpp.model.town.shut import shut_hours
from prpp.model.town.signs import THROUGH_TRAFFIC, Effect, Sign
from prpp.planning.effort import drive_seconds
from prpp.planning.survey.access import find_access
from prpp.planning.survey.obstacles import Obstacles
from prpp.planning.survey.signs import direction_note, hours_note, through_traffic_note
from prpp.sources.osm.file import read_osm
from prpp.storage.streets import network_from, network_record
from tests.osm_xml import GRID, document, node, way
from tests.towns import grid

BOTH, NEITHER, AS_DRAWN, AGAINST = [True, True], [False, False], [True, False], [False, True]
EXCEPT = "maxweight=7.5|maxweight:conditional=none @ destination"
DELIVERY_HOURS = "highway=pedestrian|vehicle:conditional=delivery @ (06:00-11:00)"


def block(tmp_path, text, *more):
    """A block whose street 0, Mill Lane, has the tags. Street 1 is the long way round."""
    tags = dict(pair.split("=", 1) for pair in text.split("|") if pair)
    lane = way(1, [100, 101], tags, name="Mill Lane")
    path = tmp_path / "block.osm"
    path.write_bytes(document(*GRID, lane, way(2, [101, 111, 110, 100], name="Ring"), *more))
    return read_osm(path)


def why_barred(network, marks, settings, street):
    access = find_access(network, marks, settings)
    return Obstacles(network, marks, settings, access).why_barred(street)


def stored(network):
    return network_from(json.loads(json.dumps(network_record(network))))


def marked(network, *streets):
    return Marks.blank(len(network)).edit(list(streets), frequency=1)


def route(arcs, collect):
    zeros = np.zeros(len(arcs))
    steps = {"arcs": np.array(arcs), "collect": np.array(collect, bool)}
    return Route(day=1, number=1, minutes=zeros, load_kg=zeros, **steps)


@pytest.mark.parametrize(
    ("text", "with_work", "without_work"),
    [
        ("motorcar=no", NEITHER, NEITHER),
        ("motorcar=no|hgv=yes", BOTH, BOTH),
        ("access=no|motorcar=yes", NEITHER, NEITHER),
        ("maxaxleload=2", NEITHER, NEITHER),
        ("maxaxleload=12", BOTH, BOTH),
        ("maxweight:forward=3.5", AGAINST, AGAINST),
        ("maxweight=3.5|maxweight:forward=none", AS_DRAWN, AS_DRAWN),
        ("maxheight:backward=3|oneway=-1", NEITHER, NEITHER),
        ("hgv:conditional=no @ (weight>7.5)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (weight>40)", BOTH, BOTH),
        ("hgv:backward:conditional=no @ length>8 m", AS_DRAWN, AS_DRAWN),
        ("vehicle:conditional=no @ (weight>7.5)|hgv=yes", BOTH, BOTH),
        ("hgv=no|hgv:conditional=yes @ (weight<30)", BOTH, BOTH),
        ("hgv=no|hgv:conditional=yes @ (weight<12)", NEITHER, NEITHER),
        (EXCEPT, BOTH, NEITHER),
        ("maxweight=7.5|maxweight:delivery=none", BOTH, NEITHER),
        ("maxweight=7.5|maxweight:conditional=18 @ delivery", NEITHER, NEITHER),
        ("maxweight=7.5|maxweight:conditional=none @ agricultural", NEITHER, NEITHER),
        ("maxweightrating:hgv=7.5|maxweightrating:hgv:conditional=none @ delivery", BOTH, NEITHER),
        ("maxweight=5|hgv:conditional=destination @ (weight>5)", BOTH, NEITHER),
        ("maxweight=18|hgv:conditional=destination @ (weight>5)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (weight>7.5); yes @ delivery", BOTH, NEITHER),
        (DELIVERY_HOURS, BOTH, NEITHER),
        ("highway=pedestrian|vehicle:conditional=delivery @ (22:00-05:00)", NEITHER, NEITHER),
        ("hgv=no|access:conditional=yes @ (06:00-11:00)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (22:00-06:00)", BOTH, BOTH),
        ("hgv:conditional=no @ (Sa,Su,PH)", BOTH, BOTH),
        ("hgv:conditional=no @ (Mo-Fr 06:00-20:00; Sa 08:00-12:00)", NEITHER, NEITHER),
        ("maxweight:conditional=7.5 @ (22:00-06:00)", BOTH, BOTH),
        ("oneway:conditional=yes @ (07:00-19:00)", AS_DRAWN, AS_DRAWN),
        ("oneway:conditional=yes @ (07:00-19:00)|oneway:hgv=no", BOTH, BOTH),
        ("hgv:conditional=no @ (Mo,Tu,We,Th,Fr 06:00-19:00)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (Mo-Fr 06:00-19:00, PH off)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (sunrise-sunset)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (6.00-19.00 Mo-Fr)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (06:00-12:00); no @ (12:00-19:00)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (06:00-19:00); yes @ (08:00-12:00)", BOTH, BOTH),
        ("hgv:conditional=yes @ (08:00-12:00); no @ (06:00-19:00)", NEITHER, NEITHER),
        ("hgv:conditional=no @ (Nov-Mar)", BOTH, BOTH),
        ("hgv:conditional=no @ winter", BOTH, BOTH),
        ("hgv=no|hgv:conditional=yes @ (06:00-07:00); yes @ (10:00-11:00)", BOTH, NEITHER),
        ("hgv=no|hgv:conditional=yes @ (06:00-11:00); no @ (Mo-Fr)", NEITHER, NEITHER),
        ("smoothness=impassable", NEITHER, NEITHER),
        ("smoothness=very_horrible|hgv=yes", NEITHER, NEITHER),
        ("smoothness=bad", BOTH, BOTH),
        ("4wd_only=yes", NEITHER, NEITHER),
        ("hgv=unsuitable", NEITHER, NEITHER),
        ("width=2.2", NEITHER, NEITHER),
        ("width=3", BOTH, BOTH),
        ("hgv:conditional=@@ (;", BOTH, BOTH),
    ],
)
def test_the_arcs_that_tags_leave_open(tmp_path, text, with_work, without_work):
    network = stored(block(tmp_path, text))
    for marks, expected in ((marked(network, 0, 1), with_work), (marked(network, 1), without_work)):
        assert find_access(network, marks, Settings()).usable[:2].tolist() == expected
        assert open_arcs(network, marks, Settings())[:2].tolist() == expected
        if expected == NEITHER:
            assert "Open it" in why_barred(network, marks, Settings(), 0)
            assert open_arcs(network, marks.edit([0], access=OPENED), Settings())[:2].any()


def test_the_reason_names_the_limit_and_its_tag(tmp_path):
    network = block(tmp_path, "maxaxleload=2")
    assert "axle limit of 2 t (maxaxleload=2)" in why_barred(
        network, marked(network), Settings(), 0
    )


def test_work_opens_the_whole_road_and_no_other(tmp_path):
    local = dict(pair.split("=") for pair in EXCEPT.split("|"))
    onward, other = way(3, [101, 102], local, name="Mill Lane"), way(4, [102, 103], local, name="B")
    network = block(tmp_path, EXCEPT, onward, other)
    marks = marked(network, 2)
    expected = [True, True, True, False]
    assert find_access(network, marks, Settings()).usable[::2].tolist() == expected
    assert open_arcs(network, marks, Settings())[::2].tolist() == expected


def test_only_a_route_with_work_in_a_local_road_may_drive_it(tmp_path):
    network = block(tmp_path, EXCEPT)
    town = network, marked(network, 0, 1), Settings()
    working, passing = [route([0, 2], [1, 0])], [route([0, 2], [0, 1])]
    assert not list(check_routes(*town, working))
    assert not through_traffic_note(*town, working)
    assert "admits only trucks that have work" in next(check_routes(*town, passing))
    assert "Mill Lane" in through_traffic_note(*town, passing)
    assert not list(check_routes(*town, passing, [THROUGH_TRAFFIC]))


def test_a_plan_goes_round_a_local_road_on_days_without_work_there(tmp_path):
    network = block(tmp_path, EXCEPT, way(3, [101, 102], name="Far End"))
    marks = marked(network, 0, 2).edit([0, 2], pinned=[0b01, 0b10])
    settings = Settings(days=2, depot=(0, 0))
    plan = plan_week(Project(network, marks, settings), iterations=200, workers=1)
    first, second = ({arc >> 1 for arc in route.arcs.tolist() if arc >= 0} for route in plan.routes)
    assert 0 in first and second == {1, 2}
    assert THROUGH_TRAFFIC not in plan.waived


def test_hours_are_noted_for_the_streets_that_are_driven(tmp_path):
    network = block(tmp_path, DELIVERY_HOURS)
    town = network, marked(network, 0, 1), Settings()
    assert "Mill Lane (open 06:00-11:00)" in hours_note(*town, [route([0, 2], [1, 1])])
    assert not hours_note(*town, [route([2, 3], [1, 0])])


def test_a_limit_for_one_direction_is_noted(tmp_path):
    network = block(tmp_path, "maxweight:forward=3.5")
    note = direction_note(network, marked(network, 0), Settings(), [route([1, 3], [1, 0])])
    assert note.endswith("Mill Lane (maxweight:forward=3.5).")


def test_addresses_lie_on_the_street_that_they_name(tmp_path):
    def house(number, text, street, at):
        return node(number, {"addr:housenumber": text, "addr:street": street}, at)

    houses = [
        house(1, "7a", "mill lane", (0.05, 0.2)),  # nearer to Ring
        house(2, "10-12", "Mill Lane", (0.5, -0.1)),
        house(3, "3", "Far Road", (0.5, 0.1)),
    ]
    addresses = stored(block(tmp_path, "", *houses)).addresses
    assert addresses.number[addresses.on(0)].tolist() == addresses.number.tolist() == [7, 10, 12]
    assert addresses.side.tolist() == [1, -1, -1]
    assert addresses.along_m.tolist() == pytest.approx([5.6, 55.7, 55.7], abs=0.2)


@given(st.integers(0, 10_000))
def test_the_checker_reaches_what_planning_reaches(seed):
    random = np.random.default_rng(seed)
    plain = grid(4, 3)
    runs = []
    for length in random.integers(2, 5, 6):
        run = [int(random.integers(2 * len(plain)))]
        while len(run) < length:
            run.append(int(random.choice(np.flatnonzero(plain.tail == plain.head[run[-1]]))))
        runs.append(tuple(run))
    signs = [
        Sign("sign", effect, direction=int(random.integers(-1, 2))) for effect in [*Effect] * 2
    ]
    network = replace(
        plain,
        direction=random.choice([0, 0, 0, 1, -1], len(plain)),
        barrier=random.random(12) < 0.15,
        forbidden=tuple(runs),
        signs=tuple((int(random.integers(len(plain))), sign) for sign in signs),
    )
    marks = marked(network, *random.integers(len(plain), size=8))
    access = find_access(network, marks, Settings())
    assert (access.usable == open_arcs(network, marks, Settings())).all()
    if access.depot is not None:
        reached = np.flatnonzero(Trails(network, marks, Settings(), access.depot).arcs)
        assert reached.tolist() == np.unique(access.turns.arc).tolist()


@pytest.mark.parametrize(
    ("text", "shut"),
    [
        ("access:conditional=no @ (Mo-Fr 07:30-08:30; SH off)", "Mon-Fri 07:30-08:30"),
        (
            "hgv:conditional=no @ (Sep-Jun Mo 08:00-09:00 15:00-16:00)",
            "Mon 08:00-09:00, 15:00-16:00",
        ),
        ("hgv:conditional=no @ (07:00-12:00); yes @ (08:00-11:00)", "07:00-08:00, 11:00-12:00"),
        ("maxweight:conditional=7.5 @ (22:00-06:00)", "00:00-06:00, 22:00-24:00"),
        ("maxweight:conditional=30 @ (22:00-06:00)", ""),
        (DELIVERY_HOURS, "00:00-06:00, 11:00-24:00"),
        ("hgv:conditional=no @ (Dec-Feb)", ""),
    ],
)
def test_the_hours_in_which_tags_shut_a_street(tmp_path, text, shut):
    network = stored(block(tmp_path, text))
    hours = shut_hours(network, marked(network, 0), Settings(start_time="06:00"))
    assert hours.tolist() == [parse_hours(shut), ()]


@pytest.mark.parametrize(
    ("text", "kmh"),
    [("", 50), ("maxspeed=30", 30), ("maxspeed=20 mph", 32.2), ("maxspeed=DE:urban", 50)],
)
def test_a_speed_limit_slows_the_truck(tmp_path, text, kmh):
    network = stored(block(tmp_path, f"highway=primary|{text}"))
    for settings, speed in ((Settings(), kmh), (Settings(map_details=False), 50)):
        seconds = drive_seconds(network, settings)[0]
        assert network.length_m[0] * 3.6 / seconds == pytest.approx(speed)


def test_kerbs_turning_circles_schools_and_ferries_are_read_and_stored(tmp_path):
    more = [
        node(1, {"highway": "turning_circle"}, (3, 0)),
        way(3, [101, 1], name="Close"),
        node(2, {"amenity": "school"}, (2.5, 0.3)),
        way(4, [1, 133], {"route": "ferry", "name": "Isle Ferry"}, highway=None),
    ]
    network = stored(block(tmp_path, "tunnel=yes", *more))
    assert network.has_kerb.tolist() == [False, True, True]
    assert network.node_id[network.turning_circle].tolist() == [1]
    assert beside_schools(network).tolist() == [False, False, True]
    assert network.ferries == (Ferry("Isle Ferry", ((0.003, 0.0), (0.003, 0.003))),)


def test_an_earlier_record_lacks_the_later_columns(tmp_path):
    record = json.loads(json.dumps(network_record(block(tmp_path, DELIVERY_HOURS))))
    for later in (*USUAL_STREET, *USUAL_JUNCTION, "schools", "ferries"):
        del record[later]
    del record["signs"][0]["shut"]
    network = network_from(record)
    assert network.has_kerb.all() and not beside_schools(network).any()
