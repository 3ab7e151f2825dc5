import json
from io import BytesIO
from itertools import groupby, pairwise

import geopandas as gpd
import pytest

from prpp.exports import render
from prpp.model.town.network import OSM_CREDIT
from tests.exports.plans import AWKWARD, REASON, on_the_meridian, small_plan


def ends(feature):
    points = feature["geometry"]["coordinates"]
    return (points, points) if feature["geometry"]["type"] == "Point" else (points[0], points[-1])


def test_each_route_is_a_closed_chain_of_numbered_steps():
    features = json.loads(render(small_plan(), "geojson"))["features"]
    routes = groupby(features, lambda f: (f["properties"]["day"], f["properties"]["route"]))
    routes = {key: list(steps) for key, steps in routes}
    assert {key: len(steps) for key, steps in routes.items()} == {(1, 1): 7, (1, 2): 7, (4, 1): 14}
    for steps in routes.values():
        assert [step["properties"]["seq"] for step in steps] == list(range(1, len(steps) + 1))
        assert all(ends(a)[1] == ends(b)[0] for a, b in pairwise([*steps, steps[0]]))


def test_a_step_and_a_tip_stop():
    features = json.loads(render(small_plan(), "geojson"))["features"]
    assert features[1]["properties"] == {
        "day": 1,
        "weekday": "Monday",
        "route": 1,
        "seq": 2,
        "action": "collect",
        "street": "s1",
        "name": "High Street",
        "highway": "residential",
        "frequency": 2,
        "length_m": 100,
        "minutes": 3,
        "load_kg": 1000,
        "truck": "Truck 1",
    }
    assert features[2]["properties"]["minutes"] == 0.333
    tip = features[3]
    assert tip["geometry"] == {"type": "Point", "coordinates": [10.0017986, 0.0008993]}
    assert [tip["properties"][key] for key in ("action", "minutes", "load_kg")] == ["tip", 16, 0]


def test_one_day_has_its_own_steps_and_totals():
    collection = json.loads(render(small_plan(), "geojson", day=4))
    assert {feature["properties"]["day"] for feature in collection["features"]} == {4}
    assert collection["attribution"] == OSM_CREDIT
    record = collection["prpp"]
    assert (record["format"], record["totals"]["km"]) == (1, 1.2)
    assert record["unserved"] == [{"street": "s5", "name": "Mill Lane", "reason": REASON}]


def test_geopandas_reads_every_step_and_name():
    frame = gpd.read_file(BytesIO(render(small_plan(AWKWARD), "geojson")))
    assert frame["action"].value_counts().to_dict() == {"travel": 17, "collect": 7, "tip": 4}
    assert set(frame["name"].dropna()) == set(AWKWARD) - {AWKWARD[5]}
    assert frame["length_m"].sum() == 2400


def test_one_line_per_route():
    content = render(small_plan(), "routes")
    frame = gpd.read_file(BytesIO(content))
    assert frame[["day", "route", "km", "trips", "tonnes"]].values.tolist() == [
        [1, 1, 0.6, 1, 1],
        [1, 2, 0.6, 1, 0.5],
        [4, 1, 1.2, 2, 2],
    ]
    assert frame.is_closed.all()
    assert frame.to_crs(32632).length.tolist() == pytest.approx([600, 600, 1200], rel=0.01)
    assert json.loads(content)["attribution"] == OSM_CREDIT


def test_a_route_is_cut_at_the_180th_meridian():
    line = gpd.read_file(BytesIO(render(on_the_meridian(small_plan()), "routes"))).geometry[0]
    assert len(line.geoms) == 3
    assert line.length * 111_195 == pytest.approx(600, abs=0.1)
