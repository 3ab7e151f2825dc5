from dataclasses import replace
from io import BytesIO
from zipfile import ZipFile

import icalendar
import pytest

from prpp.exports import render, write
from prpp.model.errors import InputError
from tests.exports.plans import NAMES, small_plan


def dates(content):
    return [event.start for event in icalendar.Calendar.from_ical(content).walk("VEVENT")]


def test_each_served_street_has_its_calendar_and_a_link(tmp_path):
    plan = small_plan()
    write(plan, tmp_path / "web", kind="feeds")
    files = {path.name: path.read_bytes() for path in (tmp_path / "web").iterdir()}
    assert sorted(files) == ["high-street.ics", "index.html", "north-road.ics", "west-lane.ics"]
    assert dates(files["west-lane.ics"]) == dates(render(plan, "ics", street="West Lane"))
    assert b'href="north-road.ics"' in files["index.html"]
    assert sorted(ZipFile(BytesIO(render(plan, "feeds"))).namelist()) == sorted(files)


def test_a_street_that_loses_its_collection_keeps_an_empty_calendar(tmp_path):
    plan = small_plan()
    write(plan, tmp_path, kind="feeds")
    write(plan, tmp_path / "mine.ics", street="West Lane")
    write(replace(plan, routes=plan.routes[::2]), tmp_path, kind="feeds")
    assert dates((tmp_path / "west-lane.ics").read_bytes()) == []
    assert len(dates((tmp_path / "mine.ics").read_bytes())) >= 52


def test_any_name_gets_a_safe_file_of_its_own():
    names = ("Mühlweg", "Muhlweg", "../Con", "中央通り", *NAMES[4:])
    files = ZipFile(BytesIO(render(small_plan(names), "feeds"))).namelist()
    assert sorted(name.rpartition("-")[0] for name in files if name != "index.html") == [
        *("con", "muhlweg", "muhlweg", "street", "west")
    ]


def test_a_folder_with_a_page_of_its_own_is_left_alone(tmp_path):
    (tmp_path / "index.html").write_text("Our town")
    with pytest.raises(InputError, match="would be lost"):
        write(small_plan(), tmp_path, kind="feeds")
    with pytest.raises(InputError, match="cannot be used as a folder"):
        write(small_plan(), tmp_path / "index.html", kind="feeds")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["Our town"]
