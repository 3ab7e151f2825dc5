import json
import subprocess
import sys
import tempfile
from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import pytest
from defusedxml import ElementTree

from prpp.exports import FORMATS, file_name, kind_of, offered, render, write
from prpp.model.errors import InputError
from prpp.model.service.settings import Settings
from prpp.model.town.network import OSM_CREDIT
from tests.exports.plans import service_plan, small_plan


def test_the_ending_names_the_kind():
    assert [kind_of(name) for name in ("a.GeoJSON", "a.b.html", "a.zip")] == [
        "geojson",
        "html",
        "zip",
    ]
    assert kind_of("a.html", "sheets") == "sheets"
    with pytest.raises(InputError, match=r"'a\.pdf' names no format.*\.gpkg"):
        kind_of("folder/a.pdf")
    with pytest.raises(InputError, match="'pdf' is not a format"):
        kind_of("a.html", "pdf")


@pytest.mark.parametrize("kind", offered(small_plan(), day=1))
def test_a_day_outside_the_period_leaves_the_earlier_file(kind, tmp_path):
    path = tmp_path / "earlier"
    path.write_bytes(b"earlier")
    with pytest.raises(InputError, match=r"no day 7\. Choose one from 1 to 6"):
        write(small_plan(), path, kind=kind, day=7)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"earlier"]


@pytest.mark.parametrize("kind", ["gpkg", "xlsx"])
def test_no_room_for_temporary_files_is_our_error(kind, tmp_path, monkeypatch):
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "gone"))
    with pytest.raises(InputError, match="temporary files"):
        render(small_plan(), kind)


def test_the_zip_holds_every_other_format():
    plan = small_plan()
    archive = ZipFile(BytesIO(render(plan, "zip", day=4)))
    names = [file_name(plan, kind, 4) for kind in offered(plan, day=4) if FORMATS[kind].in_zip]
    assert archive.namelist() == [*names, "README.txt"]
    assert archive.read("plan-thu.geojson") == render(plan, "geojson", day=4)
    assert OSM_CREDIT in archive.read("README.txt").decode()


def test_a_part_of_a_service_is_written_in_every_format_that_suits_it():
    def names(**part):
        return ZipFile(BytesIO(render(service_plan(), "zip", **part))).namelist()

    assert {"calendars.html", "find-my-day.html", "changes.xlsx", "changes.csv"} < set(names())
    assert len(names(stream="paper")) == len(names())
    assert "driver-sheets-paper-bertha.html" in names(stream="paper", truck="Bertha")
    assert not [name for name in names(truck="Bertha") if name.startswith("calendars")]
    assert kind_of("letters.xlsx", "changes") == "changes-xlsx"


@pytest.mark.parametrize(
    ("kind", "options", "message"),
    [
        ("ics", {}, "one street"),
        ("csv", {"street": "High Street"}, r"end in \.ics"),
        ("lookup", {"day": 1}, "all their dates"),
        ("calendars", {"truck": "Bertha"}, "all their dates"),
        ("sheets", {"truck": "Nobody"}, "Bertha, small 2"),
        ("csv", {"truck": "Nobody"}, "Bertha, small 2"),
        ("gpx", {"stream": "glass"}, "refuse, paper"),
    ],
)
def test_a_choice_that_a_file_cannot_honour_is_refused(kind, options, message):
    with pytest.raises(InputError, match=message):
        render(service_plan(), kind, **options)


def test_an_empty_plan_of_unnamed_streets_is_written():
    settings = Settings(mode="postman", days=28)
    plan = small_plan(("",) * 7, credit="")
    plan = replace(plan, settings=settings, routes=(), unserved=(), depot=None, tips=())
    archive = ZipFile(BytesIO(render(plan, "zip")))
    assert json.loads(archive.read("plan.geojson"))["features"] == []
    assert not any(b"OpenStreetMap" in archive.read(name) for name in archive.namelist())


def test_control_characters_break_no_file():
    name = "a\0b\x1b\n\u2028\ud800\uffffc"
    archive = ZipFile(BytesIO(render(small_plan((name,) * 7, title=name, credit=name), "zip")))
    shown = "a␀b␛␊\u2028\ufffd\ufffdc"
    assert ElementTree.fromstring(archive.read("tracks.gpx")).findtext(".//{*}name") == shown
    for file in ("schedule.csv", *(file for file in archive.namelist() if ".html" in file)):
        assert shown in archive.read(file).decode()
    features = json.loads(archive.read("plan.geojson"))["features"]
    assert features[0]["properties"]["name"] == name.replace("\ud800", "?")


def test_importing_exports_loads_no_large_library():
    code = "import sys, prpp.exports.geojson, prpp.web.leaflet; print(*sys.modules)"
    run = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    assert "prpp.exports" in run.stdout.split()
    assert not {"folium", "geopandas", "pandas", "openpyxl"} & set(run.stdout.split())
