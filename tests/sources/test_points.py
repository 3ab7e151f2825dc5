import numpy as np
import pytest
from pyproj import Transformer

from prpp.model.errors import InputError
from prpp.model.marks import Marks
from prpp.sources.points.reader import read_points
from tests.layers import box, point, write_geojson
from tests.towns import grid

TOWN = grid(2, 2)  # south, north, west, east
BLANK = Marks.blank(4)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "bins.csv").write_text(text)
        return tmp_path / "bins.csv"

    return write


def test_each_address_is_a_household_of_its_nearest_street(tmp_path):
    places = point(40, 8), point(60, -8), box(105, 40, 115, 60), point(50, 400)
    result = read_points(write_geojson(tmp_path / "a.geojson", *places), TOWN)
    assert result.apply(BLANK) == BLANK.edit([0, 3], households=[2, 1])
    assert [(row.number, "100 m" in row.remark) for row in result.unmatched] == [(4, True)]


def test_points_go_only_to_the_streets_asked_for(tmp_path):
    path = write_geojson(tmp_path / "a.geojson", point(40, 8))
    result = read_points(path, TOWN, among=np.arange(4) == 2, kg_each=30)
    assert result.apply(BLANK) == BLANK.edit([2], waste_kg=30)


def test_a_table_with_decimal_commas(table):
    path = table("Lat;Lon;kg\n0,0001;10,0004;12,5\n0,000;10,0005;7\n")
    assert read_points(path, TOWN).apply(BLANK) == BLANK.edit([0], waste_kg=19.5)


def test_projected_coordinates_need_their_system(table):
    x, y = Transformer.from_crs(4326, 32632, always_xy=True).transform(10.0004, 0.0009)
    path = table(f"x,y,households\n{x},{y},4\n")
    with pytest.raises(InputError, match="names no coordinate system"):
        read_points(path, TOWN)
    assert read_points(path, TOWN, crs="EPSG:32632").apply(BLANK) == BLANK.edit([1], households=4)


def test_swapped_coordinates_are_pointed_out(table):
    with pytest.raises(InputError, match="look swapped"):
        read_points(table("lat,lon\n10.0004,0.0001\n"), TOWN).apply(BLANK)


def test_all_bad_points_are_listed(table):
    path = table("lat,lon,kg\n0,10,1\n,10,1\n0,10,1\n95,10,1\n0,10,much\n")
    assert [row.number for row in read_points(path, TOWN).bad] == [3, 5, 6]
