"""A job's days and hours, in words for a table and for residents."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date, timedelta
from functools import cache
from typing import NamedTuple

from prpp.exports.languages import Language
from prpp.model.plans.plan import Plan
from prpp.model.service import dates
from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.hours import EVERY_DAY, Hours, Span, hours_from, spans_on
from prpp.model.service.rule import EVEN_MONTHS, ODD_MONTHS, WEEKDAYS, Rule

_SHORTEST_RUN = 4  # of weekdays that are told as 'Monday to Thursday'
_LEAP_YEAR = 2000  # in which every season's dates exist


class Days(NamedTuple):
    """When some work is done."""

    mask: int  # its days in the period
    rule: Rule | None  # only where the dates follow the month, a season or a first date
    hours: Hours = ()  # as posted on those days; for every day where all of them have the same

    @classmethod
    def of(cls, mask: int, rule: Rule | None) -> "Days":
        """Some days, without a rule that has no bearing on their dates."""
        bears = rule and (rule.monthly or rule.months or rule.season or rule.begins)
        return cls(mask, rule if bears else None)

    @classmethod
    def of_job(cls, plan: Plan, job: int) -> "Days":
        """The days that a plan gives a job, with its posted hours."""
        mask, hours = int(plan.job_days[job]), plan.work.hours[job]
        if hours and mask:
            hours = _hours_on(hours, plan.settings.calendar.weekdays_of(mask))
        return cls.of(mask, plan.work.rule[job])._replace(hours=hours)

    def for_table(self, calendar: Calendar) -> str:
        """English words that a schedule's reader takes back to the same dates."""
        if self.rule is None or not self.mask:
            return calendar.label(self.mask, short=False)
        if self.rule.monthly:
            days, weeks = dates.month_days(calendar, self.mask, self.rule), self.rule.weeks
        else:
            weeks = self.rule.span
            planned = (7 * calendar.week(d) + calendar.weekday(d) for d in days_of(self.mask))
            days = tuple(sorted({day % (7 * weeks) for day in planned}))
        return str(replace(self.rule, visits=len(days), weeks=weeks, day_sets=(days,)))

    def for_residents(self, calendar: Calendar, say: Language) -> str:
        """Such as 'Monday and Thursday', 'Friday every 2 weeks (week 1)' or '1st Tuesday …'."""
        if self.rule is None:
            return _weekly(self.mask, calendar, say)
        if self.rule.monthly:
            words = _monthly(dates.month_days(calendar, self.mask, self.rule), say)
        else:
            words = _weekly(self.mask, calendar, say)
        return _in_season(words, self.rule, say)

    def with_hours(self, calendar: Calendar, say: Language) -> str:
        """The days for residents, and then their hours if they have any."""
        return ", ".join(filter(None, (self.for_residents(calendar, say), self.times(say))))

    def times(self, say: Language) -> str:
        """Such as '08:00–12:00', or 'Mon 08:00–12:00; Thu 13:00–15:00'."""
        if all(weekdays == EVERY_DAY for weekdays, _ in self.hours):
            return spans_text(span for _, span in self.hours)
        return "; ".join(
            f"{say.weekday(weekday, 'abbreviated')} {spans_text(spans)}"
            for weekday in range(7)
            if (spans := spans_on(self.hours, weekday))
        )


def spans_text(spans: Iterable[Span]) -> str:
    """Such as '08:00–12:00, 14:00–16:00'."""
    return ", ".join(str(span).replace("-", "–") for span in spans)


def weeks_caveat(year: dates.Year, say: Language) -> str:
    """A warning where the weeks are counted from a date that nobody chose."""
    calendar = year.calendar
    if calendar.start or calendar.weeks == 1 or dates.follows_week_numbers(calendar):
        return ""
    ahead = (dates.first_date(calendar) - year.first).days % (7 * calendar.weeks)
    return say(
        "The plan has no start date, so a week 1 is taken to begin on {date}.",
        date=say.long_date(year.first + timedelta(days=ahead)),
    )


@cache
def _hours_on(hours: Hours, weekdays: frozenset[int]) -> Hours:
    spans = {weekday: spans_on(hours, weekday) for weekday in weekdays}
    if len(set(spans.values())) == 1:
        return hours_from((EVERY_DAY, span) for span in spans[min(weekdays)])
    return hours_from((1 << weekday, span) for weekday in spans for span in spans[weekday])


def _weekly(mask: int, calendar: Calendar, say: Language) -> str:
    days_on = defaultdict(list)
    for day in days_of(mask):
        days_on[calendar.weekday(day)].append(day)
    weekdays_in = defaultdict(list)
    for weekday in sorted(days_on, key=calendar.working_weekdays.index):
        weeks = tuple(calendar.week(day) + 1 for day in days_on[weekday])
        weekdays_in[weeks, _oddness(days_on[weekday], calendar)].append(weekday)
    return "; ".join(
        _in_weeks(_weekdays(weekdays, say), weeks, odd, calendar, say)
        for (weeks, odd), weekdays in weekdays_in.items()
    )


def _oddness(days: Sequence[int], calendar: Calendar) -> bool | None:
    """True if one weekday's days are all the year's odd weeks, and False if all its even ones."""
    if not dates.follows_week_numbers(calendar) or 2 * len(days) != calendar.weeks:
        return None
    odd = {dates.in_odd_week(calendar, day) for day in days}
    return odd.pop() if len(odd) == 1 else None


def _weekdays(weekdays: list[int], say: Language) -> str:
    in_a_row = weekdays == [(weekdays[0] + n) % 7 for n in range(len(weekdays))]
    if in_a_row and len(weekdays) >= _SHORTEST_RUN:
        first, last = say.weekday(weekdays[0]), say.weekday(weekdays[-1])
        return say("{first} to {last}", first=first, last=last)
    return say.listed(say.weekday(weekday) for weekday in weekdays)


def _in_weeks(
    days: str, weeks: tuple[int, ...], odd: bool | None, calendar: Calendar, say: Language
) -> str:
    if len(weeks) == calendar.weeks:
        return days
    if odd is not None:
        return (
            say("{days} in odd weeks", days=days) if odd else say("{days} in even weeks", days=days)
        )
    named = say.counted("week {list}", "weeks {list}", len(weeks), list=say.listed(map(str, weeks)))
    step, rest = divmod(calendar.weeks, len(weeks))
    if not rest and weeks == tuple(range(weeks[0], calendar.weeks + 1, step)):
        return say("{days} every {step} weeks ({weeks})", days=days, step=step, weeks=named)
    return say("{days} in {weeks} of every {period}", days=days, weeks=named, period=calendar.weeks)


def _monthly(days: tuple[int, ...], say: Language) -> str:
    parts = []
    for weekday in sorted({day % 7 for day in days}):
        # In some languages an ordinal agrees with its weekday. These follow `rule.ORDINALS`.
        context = WEEKDAYS[weekday]
        ordinals = (
            *(say.beside("1st", context), say.beside("2nd", context), say.beside("3rd", context)),
            *(say.beside("4th", context), say.beside("last", context), say.beside("5th", context)),
        )
        own = say.listed(ordinals[day // 7] for day in days if day % 7 == weekday)
        parts.append(f"{own} {say.weekday(weekday)}")
    return say("{days} of the month", days=" + ".join(parts))


def _in_season(days: str, rule: Rule, say: Language) -> str:
    if rule.months == ODD_MONTHS:
        days = say("{days} in odd months", days=days)
    elif rule.months == EVEN_MONTHS:
        days = say("{days} in even months", days=days)
    elif rule.months:
        days = say("{days} in {months}", days=days, months=", ".join(map(say.month, rule.months)))
    if rule.season:
        first, last = (say.day_and_month(date(_LEAP_YEAR, *end)) for end in rule.season)
        days = say("{days} from {first} to {last}", days=days, first=first, last=last)
    if rule.begins:
        days = say("{days}, starting {date}", days=days, date=say.long_date(rule.begins))
    return days
