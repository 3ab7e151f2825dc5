from itertools import pairwise

import numpy as np
import pytest
import shapely

from prpp.check import check_plan
from prpp.model.errors import InputError
from prpp.model.service.calendar import Calendar
from prpp.model.service.settings import Settings
from prpp.model.town.addresses import LEFT, RIGHT
from prpp.planning.pipeline import plan_week
from prpp.solver.control import Control
from prpp.sources.schedules.schedule import read_schedule
from prpp.sources.streets.centrelines import read_centrelines
from tests.layers import box, line, write_geojson

ROAD = line((0, 0), (200, 0))


@pytest.fixture
def read(tmp_path):
    def read(*lines, **options):
        return read_centrelines(write_geojson(tmp_path / "town.geojson", *lines), **options)

    return read


def degrees(project):
    """How many streets meet at each junction, most first."""
    return sorted(np.bincount(project.network.tail).tolist(), reverse=True)


def notes(project):
    return " ".join(project.network.notes)


def test_ends_within_the_tolerance_are_joined(read):
    arms = [line((x / 200, y / 200), (x, y)) for x, y in ((99, 0), (0, 99), (-99, 0), (0, -99))]
    assert degrees(read(*arms)) == [4, 1, 1, 1, 1]
    assert degrees(read(*arms, tolerance_m=0)) == [1] * 8


@pytest.mark.parametrize("short_by", [0, 1, -1])
@pytest.mark.parametrize("road", [ROAD, line((0, 0), (80.1, 0), (200, 0))])
def test_a_line_is_split_where_another_ends_on_it(read, road, short_by):
    project = read(road, line((80, short_by), (80, 100)))
    assert project.network.ids == ("1_1", "1_2", "2")
    assert degrees(project) == [3, 1, 1, 1]
    assert project.network.length_m == pytest.approx([80, 120, 100], abs=0.7)


def test_a_line_that_ends_on_itself_makes_a_loop(read):
    assert degrees(read(line((0, 0), (100, 0), (100, 50), (50, 50), (50, 1)))) == [3, 1]


def test_lines_shorter_than_the_tolerance_survive(read):
    project = read(*(line((x, 0), (x + 1, 0)) for x in range(10)))
    assert degrees(project) == [2] * 9 + [1, 1]


def test_a_crossing_is_a_bridge_unless_both_lines_have_a_point_there(read):
    bridge = read(ROAD, line((100, -50), (100, 50)))
    assert degrees(bridge) == [1] * 4
    assert "left as bridges" in notes(bridge)
    assert "2 separate pieces" in notes(bridge)
    junction = read(line((0, 0), (100, 0), (200, 0)), line((100, -50), (100, 0), (100, 50)))
    assert degrees(junction)[0] == 4


@pytest.mark.parametrize(
    "bridge",
    [
        [line((100, -50, 10), (100, 0, 16)), line((100, 0, 16), (100, 50, 10))],
        [line((100, -50), (100, 0), bridge="yes"), line((100, 0), (100, 50), bridge="yes")],
        [
            line((100, -50), (100, 0), F_ZLEV=0, T_ZLEV=1),
            line((100, 0), (100, 50), F_ZLEV=1, T_ZLEV=0),
        ],
    ],
)
@pytest.mark.parametrize("cuts", [(0, 200), (0, 100, 200)])
def test_heights_and_levels_keep_a_bridge_off_the_road_below(read, bridge, cuts):
    road = [line((a, 0, 10), (b, 0, 10)) for a, b in pairwise(cuts)]
    approach = line((100, 50, 10), (100, 90, 10))
    assert degrees(read(*road, *bridge, approach)) == [2] * len(cuts) + [1] * 4


def test_the_gaps_that_remain_are_reported(read):
    project = read(ROAD, line((80, 6), (80, 100), name="Ash Road"))
    assert "6.0 m from Ash Road (2) at 0.000054,10.000720" in notes(project)


def test_parts_become_streets_and_rows_with_no_line_are_reported(read):
    parts = shapely.MultiLineString([[(0, 0), (50, 0)], [(50, 0), (50, 50)]])
    project = read((parts, {"ID": "a b"}), (None, {"ID": "c"}), line((9, 99), (9, 99), ID="d"))
    assert project.network.ids == ("a-b_1", "a-b_2")
    assert "Rows 2, 3: left out" in notes(project)


def test_columns_are_guessed_and_can_be_corrected(read):
    street = line((0, 0), (99, 0), NAME="Ash Rd", Alias="A1", Class="Local", Days="Mo, Do", n=3)
    project = read(street, line((99, 0), (199, 0), Class="Freeway", Days="Mo"))
    assert (project.network.names[0], project.network.highway) == ("Ash Rd", ("local", "motorway"))
    assert (project.marks.frequency.tolist(), project.marks.pinned[0]) == ([2, 0], 0b1001)
    assert "Row 2: motorways" in notes(project)
    other = read(
        street, columns={"street": "alias", "frequency": "n", "days": None}, week=Calendar(5)
    )
    assert (other.network.names, other.marks.frequency[0], other.settings.days) == (("A1",), 3, 5)


@pytest.mark.parametrize(
    "codes", [(0, 1, -1), ("B", "FT", "TF"), (None, "yes", "-1"), ("B", "F", "T"), ("F", "T", "TF")]
)
def test_the_usual_codes_for_one_way_streets(read, codes):
    lines = [line((0, 50 * n), (99, 50 * n), OneWay=code) for n, code in enumerate(codes)]
    assert read(*lines).network.direction.tolist() == [0, 1, -1]


def test_an_unknown_direction_is_never_guessed(read):
    lines = [line((0, 50 * n), (99, 50 * n), oneway=2) for n in range(2)]
    with pytest.raises(InputError, match="Rows 1, 2: '2' under 'oneway'"):
        read(*lines)
    assert read(*lines, directions={"2": "backward"}).network.direction.tolist() == [-1, -1]


def test_zones_are_no_streets(read):
    with pytest.raises(InputError, match="holds polygons and no lines"):
        read(box(0, 0, 9, 9))


def test_cambridge_with_its_districts_gives_a_valid_plan(real_data):
    folder = real_data / "municipal"
    project = read_centrelines(folder / "cambridge-centerlines.geojson")
    network = project.network
    zones = read_schedule(folder / "cambridge-sweeping-districts.geojson", network, Calendar())
    marks = zones.apply(project.marks)
    plan = plan_week(network, marks, Settings(), Control(iterations=0))
    assert check_plan(plan) == []
    assert (network.direction != 0).sum() >= 937
    assert (plan.street_days > 0).sum() > 0.97 * marks.frequency.sum() > 2000


def test_house_numbers_are_spread_along_a_line_that_is_cut(read):
    road = line((0, 0), (200, 0), L_From=2, L_To=20, R_From=19, R_To=1)
    addresses = read(road, line((100, 0), (100, 50))).network.addresses
    assert addresses.street.tolist() == [0] * 4 + [1] * 4
    assert addresses.number.tolist() == [2, 10, 11, 19, 1, 9, 12, 20]
    assert (addresses.side == np.where(addresses.number % 2, RIGHT, LEFT)).all()
