"""Dates, first dates, seasons, and odd and even weeks in towns' files."""

from datetime import date

import pytest

from prpp.api import importing
from prpp.sources.schedules.cells.dates import read_dates
from tests.sources.schedules import imported, project_on, rules, table_of

ASH, BIRCH, CEDAR = 6, 7, 8
MARCH = date(2027, 3, 1)  # a Monday in an odd week


def from_march(weeks=2):
    return project_on(weeks=weeks, start_date=MARCH)


def test_a_column_settles_whether_its_days_or_its_months_come_first():
    fourth = date(2027, 3, 4)
    for cells in (["04/03/2027", "25/03/2027"], ["3/4/27", "3/25/27"], ["4.3.2027"]):
        assert read_dates(cells)[0] == fourth
    spelt = [
        "2027-03-04 00:00:00",
        "4 March 2027",
        "Mar 4, 2027",
        "Do, 4. März 2027",
        "20270304",
        "46450",
    ]
    assert read_dates(spelt) == [fourth] * 6
    assert "may be 2027-03-04 or 2027-04-03" in str(read_dates(["04/03/2027"])[0])


@pytest.mark.parametrize(
    ("dates", "rule"),
    [
        ("02.03 16.03 30.03", "every 2 weeks on Tue of week 1"),
        ("11.03 25.03", "every 2 weeks on Thu of week 2"),
        ("01.03 04.03 08.03 11.03 15.03 18.03", "Mon+Thu"),
        ("01.03 08.03 15.03 22.03 30.03 05.04", "Mon"),
        ("02.03 06.04 04.05 01.06 06.07", "1st Tuesday"),
    ],
)
@pytest.mark.parametrize("heading", ["Datum", "days"])
def test_a_list_of_dates_becomes_its_rule(dates, rule, heading):
    rows = "".join(f"Ash Rd;{day}.2027\n" for day in dates.split())
    preview, project = imported(f"street;{heading}\n{rows}", from_march(4))
    assert rules(project.marks) == {ASH: rule}
    assert ("depart from the rule" in " ".join(preview.notes)) == ("30.03 05.04" in dates)


def test_a_single_date_is_called_a_date():
    preview, _ = imported("street,day\nAsh Rd,2027-03-02\n", from_march())
    assert "is a single date" in preview.bad[0].remark


def test_a_first_date_gives_the_week_and_holds_back_earlier_visits():
    preview, project = imported(
        "street,bin_day,bin_weeks,bin_start,edited\nAsh Rd,Monday,2,2027-02-15,2020-01-01\n"
        "Birch Rd,Monday,2,2027-03-08,2020-01-02\nCedar Rd,Monday,2,2027-04-05,2020-01-03\n",
        from_march(),
    )
    assert rules(project.marks) == {
        ASH: "every 2 weeks on Mon of week 1",
        BIRCH: "every 2 weeks on Mon of week 2",
        CEDAR: "every 2 weeks on Mon of week 2 starting 2027-04-05",
    }
    assert "'edited' (2020-01-01, 2020-01-02, 2020-01-03)" in preview.notes[-1]


def test_a_rows_weekday_settles_a_date_that_has_two_readings():
    text = "street,day,frequency,next\nAsh Rd,Mon,fortnightly,08/03/2027\n"
    assert rules(imported(text, from_march())[1].marks) == {ASH: "every 2 weeks on Mon of week 2"}


def test_a_first_date_gives_the_weekday_too():
    text = "street,frequency,first collection\nAsh Rd,every 2 weeks,2027-03-10\n"
    assert rules(imported(text, from_march())[1].marks) == {ASH: "every 2 weeks on Wed of week 2"}


@pytest.mark.parametrize(
    ("headings", "cells", "rule"),
    [
        ("days,season", "Tue,April - June", "Tue in Apr, May, Jun"),
        ("days,when", "Tue,Apr 15 to Nov 15", "Tue from Apr 15 to Nov 15"),
        ("days,start,end", "Tue,Apr 15,Nov 15", "Tue from Apr 15 to Nov 15"),
        ("days,start_date,end_date", "Tue,2027-04-15,2027-11-15", "Tue from Apr 15 to Nov 15"),
        ("Tag,Saison", "Di,15.11.-15.03.", "Tue from Nov 15 to Mar 15"),
        ("days,start_month,end_month", "Tue,11,1", "Tue in Jan, Nov, Dec"),
        ("days,season_start,season_end", "Tue,2027-04-15,2027-11-15", "Tue from Apr 15 to Nov 15"),
        ("Tag", "Dienstag April bis Mai", "Tue in Apr, May"),
        ("days", "Tue from Apr 15 to Nov 15 starting 2027-05-04", None),
        ("frequency", "twice a week from Apr 15 to Nov 15", None),
    ],
)
def test_seasons_are_kept(headings, cells, rule):
    _, project = imported(f"street,{headings}\nAsh Rd,{cells}\n", from_march())
    assert rules(project.marks) == {ASH: rule or cells}


def test_rows_that_are_not_served_all_year_ask_for_their_season():
    text = "street,days,year_round\nAsh Rd,Mon,t\nBirch Rd,Mon,f\n"
    assert "Row 3: 'year_round' is not ticked" in imported(text)[0].notes[0]
    _, project = imported(text, labels={"season": "Apr-May"})
    assert rules(project.marks) == {ASH: "Mon", BIRCH: "Mon in Apr, May"}


def test_odd_and_even_weeks_follow_the_year_and_do_not_disagree():
    preview, project = imported(
        "street,days\nAsh Rd,Mon odd weeks\nAsh Rd,Thu even weeks\n", from_march()
    )
    assert project.settings.week_numbers
    assert not preview.conflicts
    assert not imported("street,days\nAsh Rd,Mon A\n", from_march())[1].settings.week_numbers


def test_ticks_under_odd_and_even_are_read_once_their_meaning_is_known():
    rows = "\nAsh Rd,Mon,x,\nBirch Rd,Mon,,x\nCedar Rd,Mon,x,x\n"
    preview, _ = imported(f"street,day,odd,even{rows}", from_march())
    assert "may mean weeks or sides" in preview.notes[0]
    chosen = {"odd_weeks": "odd", "even_weeks": "even"}
    for _, project in (
        imported(f"street,day,odd,even{rows}", from_march(), columns=chosen),
        imported(f"street,day,odd weeks,even weeks{rows}", from_march()),
    ):
        assert project.marks.pinned[ASH : CEDAR + 1].tolist() == [1, 1 << 6, 1 | 1 << 6]


def test_remarks_that_say_when_are_named_with_their_rows():
    preview, _ = imported(
        "street,day,remarks\nAsh Rd,Mon,keys inside\nBirch Rd,Mon,even weeks only\n"
    )
    assert preview.notes[0].startswith("Row 3: 'remarks' holds weeks (even weeks only)")


def test_a_period_of_one_week_grows_to_fit_a_file():
    table = table_of("street,day,week\nAsh Rd,Mon,A\nBirch Rd,Tue,B\n")
    project, preview = importing.in_fitting_period(
        project_on(), lambda project: importing.preview_schedule(project, table)
    )
    assert (project.settings.calendar.weeks, len(preview.matched)) == (2, 2)
    assert "grows to 2 weeks" in preview.notes[0]
