"""Hours from towns' files, and kerbs whose sides are guessed."""

import numpy as np
import pytest

from prpp.api import importing
from prpp.model.service.hours import hours_text, parse_hours
from tests.sources.schedules import NAMES, imported, lon_lat, project_on, rules, table_of
from tests.towns import town

ASH = 6


def hours(project, column="hours", street=ASH):
    return hours_text(getattr(project.marks, column)[street])


@pytest.mark.parametrize(
    ("headings", "cells", "expected"),
    [
        ("start_time,end_time", "08:00,12:00", "08:00-12:00"),
        ("start_time,end_time", "00:01,07:00", "00:01-07:00"),
        ("start_time,end_time,saved_time", "08:00,12:00,2024-06-14 04:31:19", "08:00-12:00"),
        ("start,end,hours", "7:00,9:00,7:30 AM to 9 AM", "07:30-09:00"),
        ("End,Start", "12:00 pm,10:00 AM", "10:00-12:00"),
        ("von,bis", "8,12", "08:00-12:00"),
        ("FromHour,ToHour", "22,2", "22:00-02:00"),
        ("a,b", "08:00:00,11:30:00", "08:00-11:30"),
        ("time_from,time_to", "0800,1130", "08:00-11:30"),
        ("hours", "9AM-10:30AM", "09:00-10:30"),
        ("hours", "MIDNIGHT TO 3AM", "00:00-03:00"),
        ("hours", "10PM-MIDNIGHT", "22:00-24:00"),
        ("sign", "1:00 PM to 3:00 PM", "13:00-15:00"),
        ("hours", "11:30A-1P", "11:30-13:00"),
        ("hours", "11-1PM", "11:00-13:00"),
        ("hours", "9AM-Noon", "09:00-12:00"),
        ("hours", "11:30-1", "11:30-13:00"),
        ("hours", "11:00-01:00", "11:00-01:00"),
        ("Zeit", "7.30 bis 9 Uhr", "07:30-09:00"),
        ("horaire", "6h-8h30", "06:00-08:30"),
        ("hours", '"8-10, 14-16"', "08:00-10:00, 14:00-16:00"),
        ("hours", "Mon 08:00-12:00; Thu 13:00-15:00", "Mon 08:00-12:00; Thu 13:00-15:00"),
        ("hours", "00:00-24:00", ""),
    ],
)
def test_the_spellings_of_hours(headings, cells, expected):
    preview, project = imported(f"street,days,{headings}\nAsh Rd,Mon+Thu,{cells}\n")
    assert hours(project) == expected
    assert any("file's hours are used" in note for note in preview.notes) == bool(expected)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("8-9:30AM MON THURS", "08:00-09:30"),
        ("MON THURS MIDNIGHT TO 3AM", "00:00-03:00"),
        ("Mon 8-10am; Thu 1-3pm", "Mon 08:00-10:00; Thu 13:00-15:00"),
        ("8-10am Mon; 1-3pm Thu", "Mon 08:00-10:00; Thu 13:00-15:00"),
    ],
)
def test_hours_beside_the_days(cell, expected):
    _, project = imported(f"street,sign\nAsh Rd,{cell}\n")
    assert (rules(project.marks)[ASH], hours(project)) == ("Mon+Thu", expected)
    preview, project = imported(f"street,sign\nAsh Rd,{cell}\n", project_on(use_hours=False))
    assert (rules(project.marks)[ASH], hours(project)) == ("Mon+Thu", "")
    assert "hours beside the days are not read" in " ".join(preview.notes)


def test_hours_under_each_weekday():
    _, project = imported("street,Mon,Tue,Wed,Thu\nAsh Rd,8-10am,,,13:00-15:00\n")
    assert hours(project) == "Mon 08:00-10:00; Thu 13:00-15:00"


def test_each_row_gives_its_own_kerb_and_day_their_hours():
    preview, project = imported(
        "street,side,days,hours\nAsh Rd,west,Mon,08:00-10:00\nAsh Rd,east,Mon,10:00-12:00\n"
        "Birch Rd,,Mon,08:00-12:00\nBirch Rd,,Mon,09:00-13:00\nBirch Rd,,Thu,\n"
    )
    assert (hours(project, "left_hours"), hours(project, "right_hours")) == (
        "08:00-10:00",
        "10:00-12:00",
    )
    assert hours(project, street=7) == "Mon 09:00-12:00"
    assert [conflict.streets for conflict in preview.conflicts] == [(7,)]


def test_hours_that_are_not_wanted_or_not_understood_are_named_and_stop_nothing():
    text = "street,days,hours\nAsh Rd,Mon,8am-10am\nBirch Rd,Mon,9am-1pm\nCedar Rd,Mon,early\n"
    assert "Row 4: these hours are not understood" in " ".join(imported(text)[0].notes)
    preview, project = imported(text, project_on(use_hours=False))
    assert not project.marks.hours.any()
    assert "Not read: the hours in 'hours'" in " ".join(preview.notes)


def test_a_file_without_hours_keeps_what_the_planner_has_marked():
    project, school = project_on(), parse_hours("08:00-09:00")
    marks = project.marks.edit(ASH, hours=parse_hours("10:00-12:00"), avoid=school)
    _, project = imported("street,days\nAsh Rd,Mon", type(project)(project.network, marks))
    assert (hours(project), project.marks.avoid[ASH]) == ("10:00-12:00", school)


def test_containers_have_hours_and_a_round():
    _, project = imported("street,days,round\nAsh Rd,Mon,North\n")
    lon, lat = lon_lat(50, 5)
    text = f"lat,lon,days,start_time,end_time,round\n{lat},{lon},Mon,06:00,08:00,NORTH\n"
    preview = importing.preview_containers(project, table_of(text))
    (container,) = importing.apply(project, preview).project.marks.containers
    assert (hours_text(container.hours), container.round) == ("06:00-08:00", "North")
    (container,) = importing.preview_containers(project, table_of(text), hours=False).containers
    assert container.hours == ()


# The middle block is drawn against the other two.
ZIGZAG = town([(0, 0), (100, 0), (200, 0), (300, 0)], [(0, 1), (2, 1), (2, 3)], names=NAMES[:3])
SIDES = "street,side,days,hours\nMain St,odd,Mon,8am-10am\nMain St,even,Thu,\n"


def test_a_guess_keeps_to_one_side_of_the_street():
    _, project = imported(SIDES, project_on(ZIGZAG))
    assert rules(project.marks, "left_rule") == {0: "Mon", 1: "Thu", 2: "Mon"}
    assert project.marks.sides_guessed.all()


@pytest.mark.parametrize(
    ("headings", "row"), [("address", "{} Main St"), ("house_number,street", "{},MAIN ST")]
)
def test_address_points_tell_the_sides_before_or_after_the_schedule(headings, row):
    odd_in_the_south = {1: (20, -9), 2: (20, 9), 11: (150, -9), 22: (250, 9)}
    lines = [",".join([*lon_lat(*at), row.format(n)]) for n, at in odd_in_the_south.items()]
    table = table_of("\n".join([f"lon,lat,{headings}", *lines]), ZIGZAG)
    _, guessed = imported(SIDES, project_on(ZIGZAG))
    points = importing.preview_points(guessed, table)
    after = importing.apply(guessed, points).project
    _, before = imported(SIDES, project_on(ZIGZAG), points=points)
    for project in (before, after):
        assert rules(project.marks, "right_rule") == {0: "Mon", 1: "Thu", 2: "Mon"}
        assert hours(project, "right_hours", 0) == "08:00-10:00"
        assert not np.any(project.marks.sides_guessed)


def test_a_side_or_a_stream_may_have_its_own_column_of_hours():
    cells = "\nAsh Rd,Mon,8am-10am,Tue,1pm-3pm"
    preview, _ = imported(f"street,left_day,left_hours,right_day,right_hours{cells}")
    assert preview.rows[0].says == "left side: Mon 08:00-10:00; right side: Tue 13:00-15:00"
    preview, _ = imported(
        f"street,food_day,food_hours,paper_day,paper_hours{cells}", every_stream=True
    )
    assert preview.rows[0].says == "food: Mon 08:00-10:00; paper: Tue 13:00-15:00"
