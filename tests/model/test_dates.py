from dataclasses import replace
from datetime import date

import pytest

from prpp.model.errors import InputError
from prpp.model.results.date_warnings import calendar_warnings, date_warnings
from prpp.model.service.dates import Year, actual_date, in_odd_week
from prpp.model.service.holidays import parse_holiday
from prpp.model.service.public_holidays import public_holidays
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings
from tests.exports.plans import small_plan

MONDAY = date(2100, 1, 4)


def calendar(*holidays, weekdays=(0, 1, 2, 3, 4), start=MONDAY, **more):
    days = tuple(parse_holiday(f"2100-01-{holiday}") for holiday in holidays)
    return Settings(weekdays=weekdays, start_date=start, holidays=days, **more).calendar


@pytest.mark.parametrize(
    ("holidays", "week"),
    [
        (["11"], [12, 13, 14, 15, 16]),
        (["11=cancel"], [None, 12, 13, 14, 15]),
        (["11=2100-01-09"], [9, 12, 13, 14, 15]),
        (["11", "13=cancel"], [12, 14, None, 15, 16]),
        (["12", "13"], [11, 14, 15, 16, 17]),
        (["16"], [11, 12, 13, 14, 15]),
    ],
)
def test_a_holiday_slips_is_cancelled_or_moves(holidays, week):
    found = [actual_date(calendar(*holidays), date(2100, 1, day)) for day in range(11, 16)]
    assert [day and day.day for day in found] == week


def test_a_year_has_moved_visits_in_order_and_names_the_cancelled_ones():
    year = Year.of(calendar("04=2100-02-06", "11=cancel"))
    assert [visit.actual.day for visit in year.visits(0b1, None)[:5]] == [18, 25, 1, 6, 8]
    assert (year.cancelled(0b1, None), year.cancelled(0b10, None)) == ([date(2100, 1, 11)], [])


@pytest.mark.parametrize("start", [date(2099, 11, 30), date(2099, 12, 9), date(2099, 12, 28)])
def test_odd_and_even_weeks_hold_across_week_53(start):
    days = calendar(start=start, weeks=2, week_numbers=True)
    for day in range(days.days):
        weeks = {v.actual.isocalendar().week for v in Year.of(days).visits(1 << day, None)}
        assert {week % 2 == 1 for week in weeks} == {in_odd_week(days, day)}
        assert len(weeks) >= 25
    assert "Monday 4 January 2100 repeats" in calendar_warnings(days)[0]
    running = Year.of(replace(days, week_numbers=False)).visits(1, None)
    assert {(visit.actual - start).days % 14 for visit in running} == {0}


@pytest.mark.parametrize(
    ("rule", "first", "last", "visits"),
    [
        ("Mon from Apr 15 to Nov 15", date(2100, 4, 19), date(2100, 11, 15), 31),
        ("Mon from Dec 20 to Jan 11", MONDAY, date(2100, 12, 27), 4),
        ("Mon starting 2100-12-14", date(2100, 12, 20), date(2100, 12, 27), 2),
    ],
)
def test_nothing_is_due_outside_a_season_or_before_a_first_date(rule, first, last, visits):
    found = [
        v.actual for v in Year.of(calendar()).visits(1, parse_rule(rule)) if v.actual.year == 2100
    ]
    assert (found[0], found[-1], len(found)) == (first, last, visits)


def test_a_slip_to_sunday_is_a_warning_and_a_move_there_is_a_choice():
    six_days = range(6)
    (warning,) = calendar_warnings(calendar("09", weekdays=six_days))
    assert "Sunday, which is no working day: 10 January 2100" in warning
    assert calendar_warnings(calendar("09=2100-01-10", weekdays=six_days)) == []
    assert calendar_warnings(calendar("11")) == []


def test_two_days_work_on_one_date_is_a_warning():
    _, doubled = calendar_warnings(calendar("08", "09", weekdays=range(6)))
    assert doubled.startswith(
        "Monday 11 January 2100 gets the work of 2 days: its own and that of Saturday 9 January"
    )
    assert "2100-01-09=cancel" in calendar_warnings(calendar("09", "10", weekdays=range(6)))[0]
    assert "no calendar shows it" in calendar_warnings(calendar("04=2100-01-02"))[0]


def test_only_days_with_work_give_a_plan_warnings():
    def warnings(holiday):
        settings = Settings(start_date=MONDAY, holidays=(parse_holiday(holiday),))
        return date_warnings(replace(small_plan(), settings=settings))

    assert warnings("2100-01-04") == warnings("2100-01-04=2100-01-05") == []
    assert "Thursday 7 January 2100 gets the work of 2" in warnings("2100-01-04=2100-01-07")[0]


def test_a_region_has_holidays_that_its_country_lacks():
    january = (date(2027, 1, 1), date(2027, 1, 31))
    assert [day.day for day in public_holidays("DE", *january)] == [1]
    assert [day.day for day in public_holidays("de-bw", *january)] == [1, 6]
    with pytest.raises(InputError, match=r"no region 'XX'.*BW"):
        public_holidays("DE-XX", *january)
    with pytest.raises(InputError, match="two letters"):
        public_holidays("Germany", *january)
