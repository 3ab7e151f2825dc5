"""The schedule that prpp exports marks a town again as it was."""

from dataclasses import replace
from datetime import date

import pytest

import prpp
from prpp.model.town.marks import RIGHT, Container
from tests.sources.schedules import imported, project_on

SCHEDULE = """street,side,days,hours
Main St,north,Mon,06:00-12:00
Main St,south,Thu,06:00-14:00
Oak Ave,,Tue+Fri,Tue 06:00-11:00; Fri 06:00-13:00
Ash Rd,,Wed from Apr 15 to Nov 15,
Birch Rd,,Mon week 2 starting 2027-04-05,
Cedar Rd,,Mon,
"""
COLUMNS = ("rule", "left_rule", "right_rule", "hours", "left_hours", "right_hours")


@pytest.mark.parametrize("name", ["schedule.csv", "schedule.xlsx"])
def test_hours_seasons_and_streets_with_containers_come_back(tmp_path, name):
    blank = project_on(
        weeks=2, start_date=date(2027, 3, 1), start_time="06:00", containers_in_pass=True
    )
    _, project = imported(SCHEDULE, blank)
    bins = Container(
        name="School",
        at=(0.0004, 10.0018),
        street=8,
        side=RIGHT,
        litres=240,
        rule=project.marks.rule[8],
    )
    project = replace(project, marks=replace(project.marks, containers=(bins,)))
    prpp.save(prpp.plan_week(project, iterations=10, workers=1), tmp_path / name)

    again, report = prpp.import_schedule(blank, tmp_path / name)
    assert "0 doubtful, 0 unmatched" in report[0]
    for column in COLUMNS:
        assert getattr(again.marks, column).tolist() == getattr(project.marks, column).tolist()


@pytest.mark.parametrize("language", ["en", "de", "es", "fr", "it", "pt"])
def test_a_containers_row_marks_no_street_in_any_language(tmp_path, language):
    _, project = imported("street,days\nAsh Rd,Mon\n", project_on(language=language))
    bins = Container(name="School", at=(0.0004, 10.0018), street=8, side=RIGHT, litres=240)
    project = replace(project, marks=replace(project.marks, containers=(bins,)))
    prpp.save(prpp.plan_week(project, iterations=10, workers=1), tmp_path / "schedule.csv")
    again, report = prpp.import_schedule(project_on(), tmp_path / "schedule.csv")
    assert again.marks.pinned.tolist() == project.marks.pinned.tolist()
    assert "lacks the containers of 1 row, such as 'School'" in report[-1]
    (emptied,) = prpp.import_schedule(project, tmp_path / "schedule.csv")[0].marks.containers
    assert emptied.round and len(emptied.rule.day_sets) == 1
