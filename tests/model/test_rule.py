from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.errors import InputError
from prpp.model.service.dates import collections
from prpp.model.service.rule import DAILY, ODD_MONTHS, Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.settings import Settings

MONDAY_TO_FRIDAY = (0, 1, 2, 3, 4)


def calendar(weeks, **more):
    return Settings(weekdays=MONDAY_TO_FRIDAY, weeks=weeks, **more).calendar


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("week", Rule(1)),
        ("Twice a week", Rule(2)),
        ("3x/week", Rule(3)),
        ("2 weeks", Rule(1, 2)),
        ("every two weeks", Rule(1, 2)),
        ("fortnightly", Rule(1, 2)),
        ("14 days", Rule(1, 2)),
        ("day", DAILY),
        ("month", Rule(1, 4, monthly=True)),
        ("Mon+Thu or Tue+Fri", Rule(2, 1, ((0, 3), (1, 4)))),
        ("every 2 weeks on Monday", Rule(1, 2, ((0,), (7,)))),
        ("Tuesday of week B", Rule(1, 2, ((8,),))),
        ("first and third Tuesday of the month", Rule(2, 4, ((1, 15),), monthly=True)),
        ("4th Wed of odd months", Rule(1, 4, ((23,),), monthly=True, months=ODD_MONTHS)),
    ],
)
def test_rules_are_read(text, rule):
    assert parse_rule(text) == rule


@pytest.mark.parametrize("text", ["", "2", "biweekly", "5 weeks", "Mon or Tue+Fri", "Mon soon"])
def test_a_doubtful_rule_is_refused(text):
    with pytest.raises(InputError, match="The rule"):
        parse_rule(text)


@given(st.data(), st.integers(1, 4), st.integers(1, 3), st.booleans())
def test_a_rule_reads_back_from_its_words(data, weeks, visits, monthly):
    weeks = 4 if monthly else weeks
    days = st.sets(
        st.integers(0, 41 if monthly else 7 * weeks - 1), min_size=visits, max_size=visits
    )
    sets = data.draw(st.lists(days.map(tuple), max_size=2))
    rule = Rule(visits, weeks, tuple(sets), monthly, tuple(data.draw(st.sets(st.integers(1, 12)))))
    assert parse_rule(str(rule)) == rule


@pytest.mark.parametrize("weeks", [1, 2, 3, 4])
def test_twice_a_week_keeps_its_meaning_in_any_period(weeks):
    days = calendar(weeks)
    patterns = days.patterns_of(Rule(2))
    assert [sorted(days.weekdays_of(mask)) for mask in patterns] == [[0, 3], [1, 4]]
    assert {mask.bit_count() for mask in patterns} == {2 * weeks}


def test_a_rule_that_does_not_fit_says_why():
    assert "Plan 2 weeks" in calendar(1).misfit(Rule(1, 2))
    assert "Mon, Tue, Wed, Thu, Fri" in calendar(1).misfit(parse_rule("Saturday"))
    assert calendar(2).misfit(parse_rule("1st and 3rd Tuesday")) == ""


def dates(days, text, first, last):
    rule = parse_rule(text)
    found = collections(days, days.patterns_of(rule)[0], rule, first, last)
    return [(visit.actual.month, visit.actual.day) for visit in found]


@pytest.mark.parametrize("weeks", [2, 4])
def test_monthly_dates_follow_the_month_and_not_the_period(weeks):
    days = calendar(weeks, start_date=date(2027, 1, 4))
    found = dates(days, "1st and 3rd Tuesday", date(2027, 3, 1), date(2027, 4, 30))
    assert found == [(3, 2), (3, 16), (4, 6), (4, 20)]


def test_the_last_friday_may_be_the_fifth():
    found = dates(calendar(4), "last Friday", date(2027, 1, 1), date(2027, 2, 28))
    assert found == [(1, 29), (2, 26)]


def test_a_holiday_makes_the_rest_of_its_week_slip():
    days = calendar(1, start_date=date(2027, 1, 4), holidays=(date(2027, 1, 6), date(2027, 1, 7)))
    found = dates(days, "Tue+Wed+Fri", date(2027, 1, 1), date(2027, 1, 13))
    assert found == [(1, 5), (1, 8), (1, 10), (1, 12), (1, 13)]
