import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.errors import InputError
from prpp.model.service.hours import (
    NO_TIME,
    Span,
    common_hours,
    hours_from,
    hours_text,
    parse_hours,
    spans_around,
    spans_on,
    without,
)

SPANS = st.builds(
    lambda start, minutes: Span(start, start + minutes), st.integers(0, 1439), st.integers(1, 1439)
)


@pytest.mark.parametrize(
    ("text", "weekday", "spans"),
    [
        ("8:00-12:00", 6, [(480, 720)]),
        ("22:00 – 02:00", 0, [(1320, 1560)]),
        ("00:00-24:00", 0, [(0, 1440)]),
        ("Mon-Fri 07:30-08:30, 15:00-16:00", 4, [(450, 510), (900, 960)]),
        ("Mon-Fri 07:30-08:30, 15:00-16:00", 5, []),
        ("Mon, Thu 08:00-10:00, Sat 09:00-11:00", 5, [(540, 660)]),
        ("Sat-Mon 08:00-10:00; Sun 09:00-11:00", 6, [(480, 660)]),
    ],
)
def test_hours_are_read(text, weekday, spans):
    assert list(spans_on(parse_hours(text), weekday)) == spans


@pytest.mark.parametrize(
    "text", ["8-12", "08:00", "25:00-26:00", "08:00-08:00", "Mox 08:00-09:00", "08:00-09:00 Mon"]
)
def test_what_is_not_understood_is_refused(text):
    with pytest.raises(InputError):
        parse_hours(text)


@given(st.lists(st.tuples(st.integers(1, 127), SPANS), max_size=4))
def test_hours_come_back_from_their_text(entries):
    hours = hours_from(entries)
    assert parse_hours(hours_text(hours)) == hours


@given(st.lists(SPANS, max_size=3), st.lists(SPANS, max_size=3))
def test_barred_minutes_are_taken_out(spans, barred):
    def minutes(some):
        return {minute for start, end in some for minute in range(start, end)}

    assert minutes(without(spans, barred)) == minutes(spans) - minutes(barred)


def test_a_route_meets_last_night_and_tomorrow():
    hours = parse_hours("Sun 22:00-02:00; Tue 07:00-08:00")
    assert spans_around(hours, 0) == ((0, 120), (1860, 1920))


def test_hours_that_never_agree_leave_no_time():
    both = common_hours(parse_hours("08:00-10:00"), parse_hours("Mon 09:00-12:00; Tue 11:00-12:00"))
    assert [spans_on(both, day) for day in range(3)] == [((540, 600),), (NO_TIME,), ((480, 600),)]
