"""What a planner must know of the dates: work on a Sunday, and two days' work on one date."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import date

from prpp.model.plans.plan import Plan
from prpp.model.service import dates
from prpp.model.service.calendar import Calendar
from prpp.model.service.holidays import SLIP
from prpp.model.wording import remedy

_SUNDAY = 6
_MOST_DATES_NAMED = 6


def date_warnings(plan: Plan) -> list[str]:
    """A sentence for each way in which holidays or week 53 upset a plan's year."""
    calendar = plan.settings.calendar
    if not calendar.holidays and not calendar.week_numbers:
        return []
    kinds = set(zip(plan.job_days.tolist(), plan.work.rule.tolist(), strict=True))
    return _warnings(calendar, lambda day: any(dates.is_due(calendar, *own, day) for own in kinds))


def calendar_warnings(calendar: Calendar) -> list[str]:
    """The same before there is a plan, as if every working day had work."""
    every_day = (1 << calendar.days) - 1
    return _warnings(calendar, lambda day: dates.is_due(calendar, every_day, None, day))


def _warnings(calendar: Calendar, has_work: Callable[[date], bool]) -> list[str]:
    year = dates.Year.of(calendar)
    usual_dates: dict[date, list[date]] = defaultdict(list)  # by the date on which they are done
    for usual in sorted({*dates.every_date(year.first, year.last), *dates.holiday_dates(calendar)}):
        actual = dates.actual_date(calendar, usual)
        if actual is not None and max(usual, actual) >= year.first and has_work(usual):
            usual_dates[actual].append(usual)
    return [
        *_sundays(calendar, usual_dates),
        *_doubled_days(calendar, usual_dates),
        *_moved_too_early(year, usual_dates),
        *_week_53(year),
    ]


def _sundays(calendar: Calendar, usual_dates: dict[date, list[date]]) -> Iterator[str]:
    """A move to a Sunday is the planner's own choice, and a slip onto one is not."""
    chosen = {day for day, holiday in calendar.holiday_on.items() if holiday.way != SLIP}
    sundays = [
        actual
        for actual, usual in sorted(usual_dates.items())
        if actual.weekday() == _SUNDAY and set(usual) - chosen
    ]
    if sundays and _SUNDAY not in calendar.working_weekdays:
        yield (
            f"Holidays make work slip to Sunday, which is no working day: {_listed(sundays)}. "
            + _other_ways(calendar, sundays[0])
        )


def _doubled_days(calendar: Calendar, usual_dates: dict[date, list[date]]) -> Iterator[str]:
    for actual, usual in sorted(usual_dates.items()):
        if len(usual) > 1:
            whose = ["its own"] if actual in usual else []
            whose += [f"that of {_in_words(day)}" for day in usual if day != actual]
            yield (
                f"{_in_words(actual)} gets the work of {len(usual)} days: {' and '.join(whose)}. "
                f"It needs more crews or overtime. {_other_ways(calendar, actual)}"
            )


def _moved_too_early(year: dates.Year, usual_dates: dict[date, list[date]]) -> Iterator[str]:
    for actual, usual in sorted(usual_dates.items()):
        if actual < year.first:
            yield (
                f"The work of {_in_words(usual[0])} is moved to {_in_words(actual)}, before the "
                "residents' year begins, so no calendar shows it."
            )


def _week_53(year: dates.Year) -> Iterator[str]:
    for monday in dates.repeated_weeks(year.calendar, year.first, year.last):
        yield (
            f"Week 53 and week 1 are both odd, so the week from {_in_words(monday)} repeats the "
            "one before it. Streets of even weeks wait a week longer than usual."
        )


def _other_ways(calendar: Calendar, upset: date) -> str:
    """The remedy, shown on the nearest earlier holiday that has work of its own."""
    working = [day for day in calendar.holiday_on if day.weekday() in calendar.working_weekdays]
    holiday = min(working, key=lambda day: (day > upset, abs(upset - day)), default=upset)
    return remedy(
        app="Beside each holiday you can cancel its work, or move it to a date of your choice.",
        command=f"To choose, use --holiday {holiday}=cancel or --holiday {holiday}=OTHER_DATE.",
    )


def _listed(days: Iterable[date]) -> str:
    named = [f"{day.day} {day:%B %Y}" for day in days]
    more = len(named) - _MOST_DATES_NAMED
    return ", ".join(named[:_MOST_DATES_NAMED]) + (f" and {more} more" if more > 0 else "")


def _in_words(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"
