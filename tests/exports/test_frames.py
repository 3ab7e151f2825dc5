import sqlite3
from contextlib import closing
from io import BytesIO

import geopandas as gpd
import pytest
import shapely

from prpp.exports import frames, render, write
from prpp.model.town.network import OSM_CREDIT
from tests.exports.plans import AWKWARD, REASON, service_plan, small_plan


@pytest.mark.parametrize(("make", "kind"), [(frames.steps, "geojson"), (frames.routes, "routes")])
def test_frames_equal_the_geojson(make, kind):
    plan = small_plan()
    frame, read = make(plan), gpd.read_file(BytesIO(render(plan, kind)))
    assert frame.to_geo_dict() == read.to_geo_dict()
    assert (frame.crs, frame.attrs["credit"]) == ("EPSG:4326", OSM_CREDIT)


@pytest.mark.parametrize("make", [frames.steps, frames.routes])
def test_an_empty_day_keeps_the_columns(make):
    empty = make(small_plan(), 2)
    assert len(empty) == 0
    assert empty.dtypes.to_dict() == make(small_plan()).dtypes.to_dict()


def test_the_schedule_has_every_marked_street():
    frame = frames.schedule(small_plan()).set_index("street")
    assert list(frame.index) == ["s0", "s1", "s2", "s3", "s4", "s5"]
    assert frame.loc["s0", ["days", "served"]].tolist() == ["Monday, Thursday", True]
    assert frame.loc["s5", ["days", "served", "reason"]].tolist() == ["", False, REASON]


def test_unserved_streets():
    frame = frames.unserved(small_plan())
    assert frame[["street", "name", "reason"]].values.tolist() == [["s5", "Mill Lane", REASON]]


def test_sqlite_reads_the_geopackage(tmp_path):
    plan = small_plan(AWKWARD)
    write(plan, tmp_path / "plan.gpkg")
    with closing(sqlite3.connect(tmp_path / "plan.gpkg")) as base:
        layers = base.execute("SELECT table_name, description, srs_id FROM gpkg_contents")
        assert set(layers) == {(name, OSM_CREDIT, 4326) for name in ("routes", "steps", "schedule")}
        assert base.execute("SELECT count(*), sum(length_m) FROM steps").fetchone() == (28, 2400)
        assert base.execute("SELECT sum(trips) FROM routes").fetchone() == (4,)
        names, shapes = zip(*base.execute("SELECT name, geom FROM schedule"), strict=True)
    assert names == AWKWARD[:6]
    after_header_and_envelope = shapes[0][40:]
    assert shapely.from_wkb(after_header_and_envelope) == shapely.LineString(plan.network.line(0))


def test_the_geopackage_of_a_service_has_times_places_and_containers(tmp_path):
    write(service_plan(), tmp_path / "plan.gpkg", day=1)

    def rows(layer, *columns):
        return gpd.read_file(tmp_path / "plan.gpkg", layer=layer)[list(columns)].to_numpy().tolist()

    assert rows("routes", "truck", "colour", "time", "break_time", "end_time") == [
        ["Bertha", "#0072b2", "07:00", "07:06", "08:16"]
    ]
    assert ["break", "07:06"] in rows("steps", "action", "time")
    assert ["s1", "refuse", "left", "Bertha"] in rows(
        "schedule", "street", "stream", "side", "round"
    )
    assert rows("places", "kind", "name") == [["depot", "yard"], ["tip", "dump"], ["tip", "mill"]]
    assert rows("containers", "name", "count", "days") == [["School", 2, "Monday (week 1)"]]
