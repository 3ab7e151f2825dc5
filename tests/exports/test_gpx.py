from itertools import pairwise

import gpxpy
import pytest

from prpp.exports import render
from prpp.model.town.network import OSM_CREDIT
from tests.exports.plans import AWKWARD, on_the_meridian, service_plan, small_plan


def read(plan, **options):
    return gpxpy.parse(render(plan, "gpx", **options).decode())


def test_one_dense_track_per_trip():
    tracks = read(small_plan()).tracks
    assert [track.name for track in tracks] == [
        "Truck 1, Mon, trip 1",
        "Truck 2, Mon, trip 1",
        "Truck 1, Thu, trip 1",
        "Truck 1, Thu, trip 2",
    ]
    assert [track.length_2d() for track in tracks] == pytest.approx([600, 600, 300, 900], rel=0.01)
    points = [point for track in tracks for point in track.segments[0].points]
    assert max(a.distance_2d(b) for a, b in pairwise(points)) < 25.1


def test_waypoints_title_and_credit():
    document = read(small_plan(title=AWKWARD[3]), day=2)
    assert [(p.name, p.longitude) for p in document.waypoints] == [
        ("Depot", 10),
        ("Tip 1", 10.0017986),
    ]
    assert (document.name, document.copyright_author) == (AWKWARD[3], OSM_CREDIT)
    assert document.tracks == []


def test_a_track_crosses_the_180th_meridian_the_short_way():
    points = read(on_the_meridian(small_plan())).tracks[0].segments[0].points
    assert all(179.99 < abs(p.longitude) <= 180 and p.longitude != 180 for p in points)
    assert {p.longitude > 0 for p in points} == {True, False}


def test_a_service_has_its_streams_times_places_and_break():
    document = read(service_plan(), day=1)
    assert [(track.name, track.description) for track in document.tracks] == [
        ("Bertha, Mon 1, trip 1", "refuse, 07:00 to 07:53"),
        ("Bertha, Mon 1, trip 2", "paper, 07:53 to 08:16"),
    ]
    assert [(point.name, point.description) for point in document.waypoints] == [
        ("Depot: yard", None),
        ("Tip: dump", None),
        ("Tip: mill", None),
        ("Bertha, Mon 1, break", "30 minutes from 07:06"),
        ("School", "2 × 1100 L"),
    ]
