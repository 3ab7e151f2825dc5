import json

import pytest
import shapely

from prpp.model.errors import InputError
from prpp.sources.layers import read_layer
from tests.layers import box, line, on_earth, read_zip, write_geojson, write_with_gdal, write_zip

STREET = line((0, 0), (100, 50), street="Mühlweg", visits=2)
ZONE = box(0, 0, 100, 100, zone="A")


def assert_is_the_street(layer):
    assert (layer.cells("street"), layer.cells("visits")) == (["Mühlweg"], ["2"])
    assert shapely.equals_exact(layer.pieces()[0][0], on_earth(STREET[0]), 1e-7)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("a.geojson", {"crs": 32632}),
        ("a.gpkg", {"crs": 32632}),
        ("a.gpkg", {"crs": "+proj=tmerc +lon_0=9.5 +datum=WGS84 +units=us-ft"}),
        ("a.zip", {"crs": 3857}),
        ("a.zip", {"encoding": "cp1252"}),
        ("a.shp", {"crs": 32632}),
        ("a.kml", {"driver": "KML"}),
    ],
)
def test_every_format_and_system_gives_the_same_layer(tmp_path, name, options):
    assert_is_the_street(read_layer(write_with_gdal(tmp_path / name, STREET, **options)))


def test_content_decides_the_format(tmp_path):
    kml = write_with_gdal(tmp_path / "a.kml", STREET, driver="KML")
    assert_is_the_street(read_layer(write_zip(tmp_path / "a.kmz", {"doc.kml": kml.read_bytes()})))
    assert_is_the_street(read_layer(kml.rename(tmp_path / "a.gpkg")))


def test_options_meant_for_another_file_do_no_harm(tmp_path):
    path = write_geojson(tmp_path / "a.geojson", STREET)
    assert_is_the_street(read_layer(path, crs="EPSG:2249", encoding="cp1251"))


def test_geojson_in_utf_16(tmp_path):
    path = write_geojson(tmp_path / "a.geojson", STREET)
    path.write_text(path.read_text("utf-8"), "utf-16")
    assert_is_the_street(read_layer(path))


@pytest.mark.parametrize("name", ["a.gpkg", "a.zip"])
def test_of_several_layers_the_one_of_the_right_kind_is_read(tmp_path, name):
    write_with_gdal(tmp_path / name, ZONE, layer="districts")
    path = write_with_gdal(tmp_path / name, STREET, layer="streets")
    assert_is_the_street(read_layer(path, shape="line"))
    first = read_layer(path)
    assert first.shape == "polygon"
    assert "streets" in first.notes[0]
    assert_is_the_street(read_layer(path, part=first.parts[1]))


def test_a_shapefile_with_no_system_or_code_page(tmp_path):
    path = write_with_gdal(tmp_path / "a.zip", STREET, crs=32632, encoding="cp1252")
    write_zip(path, {n: c for n, c in read_zip(path).items() if n[-3:] not in ("prj", "cpg")})
    with pytest.raises(InputError, match=r"'a\.zip' has coordinates .* no coordinate system"):
        read_layer(path)
    assert_is_the_street(read_layer(path, crs="32632"))


def test_a_shapefile_that_is_not_whole(tmp_path):
    path = write_with_gdal(tmp_path / "a.zip", STREET, STREET)
    members = read_zip(path)
    for suffix in ("shp", "shx", "dbf"):
        name = f"export/layer.{suffix}"
        with pytest.raises(InputError, match="cut off"):
            read_layer(write_zip(path, members | {name: members[name][:-8]}))
    del members["export/layer.dbf"]
    with pytest.raises(InputError, match=r"without its \.dbf"):
        read_layer(write_zip(path, members))


def test_kml_columns_from_data_folder_and_description(tmp_path):
    (tmp_path / "a.kml").write_text(
        "<kml><Folder><name>North</name><Placemark><name>A</name><description><![CDATA["
        "<tr><td>Day</td><td>Mon &amp; Thu</td></tr>]]></description><ExtendedData>"
        "<Data name='kg'><value>5</value></Data></ExtendedData>"
        "<Point><coordinates> 10.5, 1 </coordinates></Point></Placemark></Folder></kml>"
    )
    layer = read_layer(tmp_path / "a.kml")
    record = dict(zip(layer.columns, layer.rows[0], strict=True))
    assert record == {"name": "A", "folder": "North", "Day": "Mon & Thu", "kg": "5"}


@pytest.mark.parametrize(
    ("content", "words"),
    [
        ('{"type": "FeatureCollection", "features": [{"ty', "cut off"),
        ('{"type": "FeatureCollection", "features": []}', "nothing that lies on the map"),
        ('{"error": 404}', "not GeoJSON"),
        ("<html></html>", "not KML"),
        ("street,days\n", "not a map layer"),
        ("SQLite format 3\0 and no more", "damaged"),
        (json.dumps({"type": "Point", "coordinates": [7e5, 3e6]}), "no coordinate system"),
    ],
)
def test_a_wrong_file_gets_its_cause(tmp_path, content, words):
    (tmp_path / "a.geojson").write_text(content)
    with pytest.raises(InputError, match=words):
        read_layer(tmp_path / "a.geojson")
