"""The calendar: working weekdays, weeks, the start date and holidays."""

from collections.abc import Collection
from functools import partial

import streamlit as st

from prpp.model.errors import InputError
from prpp.model.limits import MAX_DAYS, MAX_WEEKS
from prpp.model.service.calendar import Calendar
from prpp.model.service.rule import WEEKDAYS
from prpp.model.words import count
from prpp.ui.forms import holidays
from prpp.ui.forms.fields import setting
from prpp.ui.forms.holidays import DATES
from prpp.ui.state.changes import change_settings
from prpp.ui.state.workspace import Workspace
from prpp.ui.widgets import bound

_SUNDAY = 6


def show(work: Workspace) -> None:
    """Draw the calendar's fields."""
    settings = work.project.settings
    if settings.mode == "postman":
        _counted_days(work)
    else:
        _weekdays(work)
    left, right = st.columns(2)
    if settings.mode != "postman":
        left.selectbox(
            "The plan repeats after",
            format_func=lambda weeks: count(weeks, "week"),
            **bound(
                work,
                "weeks",
                settings.calendar.weeks,
                partial(_set_weeks, work),
                options=range(1, MAX_WEEKS + 1),
            ),
        )
    right.date_input("First working day", **DATES, **setting(work, "start_date", default=None))
    if settings.calendar.weeks % 2 == 0:
        st.checkbox(
            "Keep to the year's odd and even weeks",
            help="After a week 53, two odd weeks follow each other. Else the fortnight runs on.",
            **setting(work, "week_numbers"),
        )
    holidays.show(work)


def in_working_order(weekdays: Collection[int]) -> tuple[int, ...]:
    """Weekdays from the first of the working week, which may begin before Monday."""
    first = 0
    if 0 in weekdays and _SUNDAY in weekdays and len(weekdays) < len(WEEKDAYS):
        first = max(set(range(7)) - set(weekdays)) + 1
    return tuple(sorted(weekdays, key=lambda weekday: (weekday - first) % 7))


def _weekdays(work: Workspace) -> None:
    calendar = work.project.settings.calendar

    def change(chosen: list[int]) -> None:
        if not chosen:
            raise InputError("A week needs a working day. Choose another before you remove this.")
        change_settings(work, weekdays=in_working_order(chosen), weeks=calendar.weeks)

    st.segmented_control(
        "Working days",
        range(7),
        format_func=lambda weekday: WEEKDAYS[weekday][:3],
        selection_mode="multi",
        label_visibility="collapsed",
        width="stretch",
        **bound(work, "weekdays", sorted(calendar.working_weekdays), change, default="default"),
    )


def _set_weeks(work: Workspace, weeks: int) -> None:
    change_settings(work, weekdays=work.project.settings.calendar.working_weekdays, weeks=weeks)


def _counted_days(work: Workspace) -> None:
    """On foot, the period is a number of days that the frequencies divide."""

    def span(days: int) -> str:
        calendar = Calendar(days, work.project.settings.first_weekday)
        if calendar.weeks > 1:
            return f"{days} in {calendar.weeks} weeks"
        ends = dict.fromkeys(calendar.name(day, short=True) for day in (0, days - 1))
        return f"{days} ({'–'.join(ends)})"

    left, right = st.columns(2)
    left.selectbox(
        "Working days", format_func=span, **setting(work, "days", options=range(1, MAX_DAYS + 1))
    )
    right.selectbox(
        "Starting on",
        format_func=WEEKDAYS.__getitem__,
        **setting(work, "first_weekday", options=range(7)),
    )
