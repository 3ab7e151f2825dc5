"""The holidays, each with what becomes of its work, and a country's public ones."""

from collections.abc import Iterable
from datetime import date, timedelta
from functools import partial
from typing import Any

import streamlit as st

from prpp.model.results.date_warnings import calendar_warnings, date_warnings
from prpp.model.service.dates import Year
from prpp.model.service.holidays import CANCEL, MOVE, SLIP, Holiday, Way
from prpp.model.service.public_holidays import countries, public_holidays, regions
from prpp.model.words import count
from prpp.ui.state.changes import change_settings
from prpp.ui.state.workspace import Notice, Workspace
from prpp.ui.widgets import action, bound, heading, note, small

DATES: dict[str, Any] = {
    "min_value": date(2000, 1, 1),
    "max_value": date(2100, 12, 31),
    "format": "YYYY-MM-DD",
}
_WAYS: dict[Way, str] = {
    SLIP: "The week slips a day",
    CANCEL: "Its work is cancelled",
    MOVE: "Its work moves to…",
}


def show(work: Workspace) -> None:
    """Draw the holidays, and what they do to the year."""
    project = work.project
    calendar = project.settings.calendar
    heading("Holidays")
    for holiday in calendar.holiday_on.values():
        _row(work, holiday)
    add = bound(work, "holiday", None, lambda day: _put(work, [Holiday(day)]))
    st.date_input("Add a holiday", **DATES, **add)
    if st.toggle("Add a country's public holidays"):
        _public(work)
    if project.plan is not None and project.plan.settings.calendar == calendar:
        warnings = date_warnings(project.plan)
    else:
        warnings = calendar_warnings(calendar)
    for warning in warnings:
        note(warning, "warning")
    small("Holidays change the residents' dates, and no route.")


def _row(work: Workspace, holiday: Holiday) -> None:
    day = holiday.day
    name = f"{day:%a} {day.day} {day:%b %Y}"
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False, gap="xsmall"):
        choose = partial(_set_way, work, day)
        st.selectbox(
            name,
            format_func=_WAYS.__getitem__,
            **bound(work, f"holiday-{day}", holiday.way, choose, options=list(_WAYS)),
        )
        st.button("Remove", key=f"remove-holiday-{day}", on_click=action(work, _remove, work, day))
    if holiday.to is not None:
        move = bound(
            work, f"holiday-to-{day}", holiday.to, lambda to: _put(work, [Holiday(day, MOVE, to)])
        )
        st.date_input(f"{name} moves to", **DATES, **move)


def _public(work: Workspace) -> None:
    names = countries()
    country = st.selectbox("Country", names, None, format_func=names.__getitem__)
    if country is None:
        return
    place = country
    if parts := regions(country):
        region = st.selectbox(
            "Region", parts, None, parts.__getitem__, placeholder="The whole country"
        )
        place += f"-{region}" if region else ""
    year = Year.of(work.project.settings.calendar)
    found = public_holidays(place, year.first, year.last)
    small("; ".join(f"{name}, {day.day} {day:%b}" for day, name in found.items()))
    way = st.selectbox("On each of them", (SLIP, CANCEL), format_func=_WAYS.__getitem__)
    label = f"Add {count(len(found), 'holiday')}"
    st.button(label, on_click=action(work, _add_public, work, found, way), disabled=not found)


def _add_public(work: Workspace, days: Iterable[date], way: Way) -> None:
    """A holiday that is there already keeps the way that the planner gave it."""
    known = work.project.settings.calendar.holiday_on
    new = [Holiday(day, way) for day in days if day not in known]
    _put(work, new)
    work.notice = Notice(
        "info", f"Added {count(len(new), 'holiday')}. Remove any that you work on."
    )


def _set_way(work: Workspace, day: date, way: Way) -> None:
    _put(work, [Holiday(day, way, _free_day_after(work, day) if way == MOVE else None)])


def _free_day_after(work: Workspace, day: date) -> date:
    """A date to propose: the next without work of its own, unless that is a Sunday."""
    calendar = work.project.settings.calendar
    taken = {*calendar.holiday_on, *(holiday.to for holiday in calendar.holiday_on.values())}
    later = (day + timedelta(days=n) for n in range(1, len(taken) + 8))
    free = [own for own in later if own not in taken and own.isoweekday() != 7]
    idle = (own for own in free[:6] if own.weekday() not in calendar.working_weekdays)
    return next(idle, free[0])


def _put(work: Workspace, holidays: Iterable[Holiday]) -> None:
    by_day = work.project.settings.calendar.holiday_on | {own.day: own for own in holidays}
    change_settings(work, holidays=tuple(by_day.values()))


def _remove(work: Workspace, day: date) -> None:
    holidays = work.project.settings.calendar.holiday_on.values()
    change_settings(work, holidays=tuple(own for own in holidays if own.day != day))
