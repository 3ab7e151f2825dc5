import pytest
from hypothesis import given
from hypothesis import strategies as st

from prpp.model.service.calendar import Calendar, days_of, mask_of


def labels(week, *wishes):
    return [week.label(mask) for mask in week.patterns(*wishes)]


def test_divisors_are_equally_spaced():
    assert labels(Calendar(6), 2) == ["Mon, Thu", "Tue, Fri", "Wed, Sat"]
    assert labels(Calendar(6), 3) == ["Mon, Wed, Fri", "Tue, Thu, Sat"]


def test_other_frequencies_are_as_even_as_the_calendar_allows():
    assert labels(Calendar(5), 2) == ["Mon, Thu", "Tue, Fri"]
    assert labels(Calendar(5), 3) == ["Mon, Wed, Fri"]


def test_pins_and_bars_narrow_the_days():
    assert labels(Calendar(6), 2, mask_of([1])) == ["Tue, Fri"]
    assert labels(Calendar(6), 2, 0, mask_of([0, 5])) == ["Tue, Fri"]
    assert labels(Calendar(6), 2, mask_of([0, 1])) == ["Mon, Tue"]
    assert labels(Calendar(6), 6, 0, mask_of([2])) == []


@pytest.mark.parametrize(
    ("week", "day", "name"),
    [
        (Calendar(6), 5, "Saturday"),
        (Calendar(5, first_weekday=6), 0, "Sunday"),
        (Calendar(10), 5, "Monday (week 2)"),
        (Calendar(14), 13, "Sunday (week 2)"),
    ],
)
def test_days_have_real_names(week, day, name):
    assert week.name(day) == name


def test_waste_waits_over_the_weekend():
    assert Calendar(6).gaps(mask_of([0, 3])) == {0: 4, 3: 3}
    assert Calendar(10).gaps(mask_of([7])) == {7: 14}


@given(st.integers(1, 14), st.integers(1, 14), st.integers(0, 31), st.integers(0, 31))
def test_every_pattern_keeps_frequency_pins_and_bars(days, frequency, pinned, barred):
    week = Calendar(days)
    assert bool(week.patterns(frequency)) == (frequency <= days)
    for mask in week.patterns(frequency, pinned, barred):
        assert len(days_of(mask)) == frequency and mask >> days == 0
        assert mask & pinned == pinned and not mask & barred
        assert sum(week.gaps(mask).values()) == 7 * week.weeks
