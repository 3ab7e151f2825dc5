from dataclasses import replace

import numpy as np
import pytest
import shapely
from pyproj import Transformer

from prpp.model.errors import InputError
from prpp.model.service.settings import Settings
from prpp.model.town.marks import Marks
from prpp.sources.layers import read_layer
from prpp.sources.points.places import facing_town
from prpp.sources.points.reader import read_points
from tests.layers import box, point, write_geojson
from tests.towns import grid

TOWN = grid(2, 2)  # south, north, west, east
BLANK = Marks.blank(4)


@pytest.fixture
def table(tmp_path):
    def write(text):
        (tmp_path / "bins.csv").write_text(text, encoding="utf-8")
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


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n10.0004,0.0001\n10.0005,0.0001\n",
        "lat,lon\n0.0001,10.0004\n10.0005,0.0001\n",
        'id,where\n1,"(10.0004, 0.0001)"\n2,"(10.0005, 0.0001)"\n',
        "10.0004,0.0001\n10.0005,0.0001\n",
    ],
)
def test_swapped_coordinates_are_turned_with_a_note(table, text):
    result = read_points(table(text), TOWN)
    assert result.apply(BLANK) == BLANK.edit([0], households=2)
    assert "the other way round" in " ".join(result.notes)


def test_projected_coordinates_may_be_swapped_too(table):
    x, y = Transformer.from_crs(4326, 32632, always_xy=True).transform(10.0004, 0.0009)
    result = read_points(table(f"x,y\n{y},{x}\n"), TOWN, crs="EPSG:32632")
    assert result.apply(BLANK) == BLANK.edit([1], households=1)


def test_a_swapped_layer_is_turned_towards_the_town(tmp_path):
    layer = read_layer(write_geojson(tmp_path / "a.geojson", box(0, 0, 60, 60)))
    swapped = replace(layer, shapes=shapely.transform(layer.shapes, lambda xy: xy[:, ::-1]))
    assert facing_town(layer, TOWN) is layer
    assert facing_town(swapped, TOWN).shapes[0].equals(layer.shapes[0])


def test_degrees_minutes_and_seconds(table):
    result = read_points(table("lat;lon\n0°0'0.3″S;10°0'1.5″E\n"), TOWN)
    assert result.rows[0].text == "-0.000083, 10.000417"


@pytest.mark.parametrize(
    ("headings", "cells", "litres"),
    [
        ("bins;litres", "4;4400", 4400),
        ("bins;litres", "4;1100", 4400),
        ("bins;litres", "4;4 400", 4400),
        ("bins;litres", "4,0;4400,0", 4400),
        ("bins;litres", "4;1,100", 4400),
        ("Anzahl;Behältergröße", "2;240", 480),
        ("qty;total litres", "2;240", 240),
        ("volume (m³);note", "1,1;x", 1100),
        ("capacity;note", "3;x", 3000),
        ("type;note", "2 x 240 L;x", 480),
        ("cart size;note", "96 gal;x", 363.36),
    ],
)
def test_bins_weigh_by_their_litres(table, headings, cells, litres):
    path = table(f"lat;lon;{headings}\n0,0001;10,0004;{cells}\n")
    result = read_points(path, TOWN, settings=Settings(kg_per_litre=0.2))
    assert result.apply(BLANK).waste_kg[0] == pytest.approx(0.2 * litres)
    assert (
        "Streets with no point: 3. They keep their own figure, or else 1,000 kg" in result.notes[-1]
    )


def test_mixed_kinds_and_unused_amounts_are_named(table):
    path = table("lat,lon,kind,kg,tonnes\n0,10.0004,glass,100,5\n0,10.0004,paper,7,5\n")
    notes = " ".join(read_points(path, TOWN).notes)
    assert '--where "kind=glass"' in notes and "amounts: 'tonnes'" in notes
    assert read_points(path, TOWN, where={"kind": "glass"}).apply(BLANK).waste_kg[0] == 100


def test_all_bad_points_are_listed(table):
    path = table("lat,lon,kg\n0,10,1\n,10,1\n0,10,1\n95,10,1\n0,10,much\n")
    assert [row.number for row in read_points(path, TOWN).bad] == [3, 5, 6]
