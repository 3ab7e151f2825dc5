"""Turning what a cell says into a rule, a frequency and pins for the period."""

from collections.abc import Iterable
from dataclasses import replace
from datetime import date
from itertools import product
from math import lcm
from typing import NamedTuple

from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar, days_of, mask_of
from prpp.model.service.rule import DAILY, FIFTH, LAST, MONTHS, Rule
from prpp.sources.schedules.cells.dates import Season, whole_months
from prpp.sources.schedules.cells.rates import Rate
from prpp.sources.schedules.cells.timing import ALTERNATE_WEEKS, EACH_WEEK, Day, Timing
from prpp.sources.schedules.cells.tokens import LAST_WEEK

# The positions in rule.ORDINALS of the month's weeks as cells count them.
_ORDINAL = {1: 0, 2: 1, 3: 2, 4: 3, 5: FIFTH, LAST_WEEK: LAST}
_WHOLE_MONTH = (0, 1, 2, 3, FIFTH)
# Intervals in days and visits in a year, as they are meant.
_SAME_RATES = {
    Rate(1, "day", 15): Rate(1, "week", 2),
    Rate(1, "day", 30): Rate(1, "month"),
    **{Rate(1, "day", 7 * weeks): Rate(1, "week", weeks) for weeks in range(1, 13)},
    **{Rate(52 * visits, "year"): Rate(visits, "week") for visits in range(1, 8)},
    Rate(26, "year"): Rate(1, "week", 2),
    Rate(13, "year"): Rate(1, "week", 4),
    Rate(12, "year"): Rate(1, "month"),
    Rate(24, "year"): Rate(2, "month"),
}


class Visits(NamedTuple):
    """What a street or a kerb is to get."""

    frequency: int  # visits per period
    pinned: int = 0  # the days among them that are fixed, as a mask
    rule: Rule | None = None  # None where the file gives only a number of visits per period
    outside: frozenset[int] = frozenset()  # weekdays asked for that the period does not have

    def words(self, calendar: Calendar) -> str:
        """The visits as a preview shows them."""
        rule = self.rule
        dated = rule and (rule.months or rule.season or rule.begins)
        if rule and rule.day_sets and (rule.weeks > 1 or len(rule.day_sets) > 1 or dated):
            plain = self.pinned and not (rule.monthly or dated)
            return calendar.label(self.pinned) if plain else str(rule)
        if rule and rule.day_sets:
            return ", ".join(
                calendar.name(day)[:3] for day in days_of(self.pinned) if not calendar.week(day)
            )
        if self.pinned and self.pinned.bit_count() == self.frequency:
            return calendar.label(self.pinned)
        if not self.frequency:
            return "no service"
        times = str(rule) if rule else f"{self.frequency}× in {calendar.days} days"
        return f"{times}, with {calendar.label(self.pinned)}" if self.pinned else times

    def weekdays(self, calendar: Calendar) -> list[int]:
        """The weekdays on which the visits may fall; none if the plan is free to choose."""
        if self.rule and self.rule.day_sets:
            return sorted({day % 7 for days in self.rule.day_sets for day in days})
        if self.pinned.bit_count() < self.frequency:
            return []
        return sorted(calendar.weekdays_of(self.pinned))

    def unpinned(self, calendar: Calendar) -> "Visits":
        """As many visits, on days that the plan chooses."""
        if self.rule is None or not self.rule.day_sets:
            return Visits(self.frequency, 0, self.rule)
        free = replace(self.rule, visits=len(self.rule.planned_sets[0]), day_sets=())
        return Visits(self.frequency, 0, free if calendar.patterns_of(free) else None)

    def as_rule(self, calendar: Calendar) -> Rule | None:
        """The visits as a rule alone, which is all that a kerb has."""
        if self.rule or not self.frequency or calendar.weeks > MAX_WEEKS:
            return self.rule
        if self.pinned.bit_count() < self.frequency:
            return Rule(self.frequency, calendar.weeks)
        days = tuple(7 * calendar.week(d) + calendar.weekday(d) for d in days_of(self.pinned))
        return Rule(self.frequency, calendar.weeks, (days,))


class PeriodTooShortError(ValueError):
    """A rule repeats after more weeks than the period has, or after a number that does not fit."""

    def __init__(self, what: str, weeks: int, calendar: Calendar) -> None:
        super().__init__(f"'{what}' needs a period of {weeks} weeks, and this has {calendar.weeks}")
        self.weeks = weeks


def usual_rate(rate: Rate) -> Rate:
    """A rate in weeks or months, if it is given in days or years."""
    return _SAME_RATES.get(rate, rate)


def visits_of(timing: Timing, calendar: Calendar, cycle: int = 0) -> Visits:
    """The visits that a timing stands for, or a ValueError.

    `cycle` is the number of weeks after which numbered or lettered weeks repeat.
    """
    return limited(_visits(timing, calendar, cycle), timing.season, timing.begins, calendar)


def limited(
    visits: Visits, season: Season | None, begins: date | None, calendar: Calendar
) -> Visits:
    """Some visits with a season and a first date, of which either may be None."""
    if not (season or begins) or not (rule := visits.as_rule(calendar)):
        return visits
    return visits._replace(rule=limited_rule(rule, season, begins))


def limited_rule(rule: Rule, season: Season | None, begins: date | None) -> Rule:
    """The same for a rule. A season of whole months is kept as months."""
    rule = replace(rule, begins=begins or rule.begins)
    if season is None or len(months := whole_months(season)) == len(MONTHS):
        return rule
    if shared := tuple(month for month in months if month in (rule.months or months)):
        return replace(rule, months=shared)
    return replace(rule, season=season)


def _visits(timing: Timing, calendar: Calendar, cycle: int) -> Visits:
    rate = timing.rate and usual_rate(timing.rate)
    if not timing.choices:
        assert rate is not None
        return _at_rate(rate, timing.months, calendar)
    weeks = _cycle(timing, rate, cycle)
    if weeks > MAX_WEEKS:
        return _in_long_period(timing, weeks, calendar)
    rule = _rule(timing, rate, weeks, calendar)
    visits = fitted(rule, calendar)
    # "Mon and Thu, weekly" gives only the interval, but "twice a week" must agree with its days.
    if rate is None or (rate.visits == 1 and rate.unit == "week") or timing.counting == "month":
        return visits
    return at_least(visits, _at_rate(rate, timing.months, calendar), rate, calendar)


def at_least(days: Visits, often: Visits, rate: Rate, calendar: Calendar) -> Visits:
    """Some days together with a frequency, which may ask for more visits but not for fewer."""
    if rate.unit == "day" and 2 * days.frequency > often.frequency:
        return days  # "Daily, Monday to Friday"
    if often.frequency < days.frequency:
        raise ValueError(
            f"the frequency is {often.words(calendar)}, but its days make {days.frequency} visits "
            f"in {calendar.days} days; correct one of them"
        )
    if often.frequency == days.frequency:
        return days
    rule = often.rule if often.rule and calendar.patterns_of(often.rule, days.pinned) else None
    return Visits(often.frequency, days.pinned, rule, days.outside)


def fitted(rule: Rule, calendar: Calendar) -> Visits:
    """A rule's visits in the period. One on a weekday that it lacks moves to a day of its own."""
    if calendar.weeks % rule.span:
        raise PeriodTooShortError(str(rule), rule.span, calendar)
    if patterns := calendar.patterns_of(rule):
        fixed = len(patterns) == 1 and len(rule.day_sets) == 1
        return Visits(patterns[0].bit_count(), patterns[0] if fixed else 0, rule)
    if len(rule.day_sets) != 1:
        raise ValueError(f"'{rule}' does not fit the period's {calendar.days} working days")
    days = rule.planned_sets[0]
    asked = {(w, d % 7) for w in range(calendar.weeks) for d in days if d // 7 == w % rule.weeks}
    moved = _on_dates(asked, calendar)
    free = replace(rule, visits=len(days), day_sets=())
    patterns = calendar.patterns_of(free, moved.pinned)
    fits = patterns and patterns[0].bit_count() == moved.frequency
    return moved._replace(rule=free if fits else None)


def combine(several: Iterable[Visits], calendar: Calendar) -> Visits:
    """The fewest visits that give each of several all that it asks for."""
    asking = [visits for visits in dict.fromkeys(several) if visits.frequency]
    if len(asking) < 2:
        return asking[0] if asking else Visits(0)
    outside = frozenset().union(*(visits.outside for visits in asking))
    rules = [v.rule for v in asking if v.rule and len(v.rule.day_sets) == 1]
    if len(rules) == len(asking) and (union := _union(rules)):
        # Where the rows differ in these, the visits of all must be possible.
        season = rules[0].season if len({rule.season for rule in rules}) == 1 else None
        firsts = [rule.begins for rule in rules if rule.begins]
        begins = min(firsts) if len(firsts) == len(rules) else None
        union = replace(union, season=season, begins=begins)
        return fitted(union, calendar)._replace(outside=outside)
    pinned = mask_of(day for visits in asking for day in days_of(visits.pinned))
    most = max(asking, key=lambda visits: visits.frequency)
    if most.rule and calendar.patterns_of(most.rule, pinned):
        return Visits(most.frequency, pinned, most.rule, outside)
    return Visits(max(most.frequency, pinned.bit_count()), pinned, None, outside)


def rule_of(timing: Timing, calendar: Calendar) -> Rule | None:
    """A timing's rule whatever the period; None for no service. A bare number counts per week."""
    rate = timing.rate and usual_rate(timing.rate)
    if timing.choices:
        rule = _rule(timing, rate, _cycle(timing, rate, 0), calendar)
    elif rate is None or not rate.visits:
        return None
    else:
        rule = _rule_at_rate(
            Rate(rate.visits, "week") if rate.unit == "period" else rate, timing.months
        )
    return limited_rule(rule, timing.season, timing.begins)


def _at_rate(rate: Rate, months: tuple[int, ...], calendar: Calendar) -> Visits:
    if rate == Rate(1, "day", 2):
        return Visits(-(-calendar.days // 2))
    if rate.unit == "period" or not rate.visits:
        if not 0 <= rate.visits <= calendar.days:
            raise ValueError(
                f"it asks for {rate.visits} visits in {calendar.days} days; use a whole number "
                f"from 0 to {calendar.days}, or change the length of the period"
            )
        return Visits(rate.visits)
    if rate.unit == "week" and rate.every > MAX_WEEKS and calendar.weeks % rate.every == 0:
        return Visits(rate.visits * calendar.weeks // rate.every)
    return fitted(_rule_at_rate(rate, months), calendar)


def _rule_at_rate(rate: Rate, months: tuple[int, ...]) -> Rule:
    if rate == Rate(1, "day"):
        return replace(DAILY, months=months)
    if rate.unit == "week" and 0 < rate.every <= MAX_WEEKS and rate.visits <= 7 * rate.every:
        return Rule(rate.visits, rate.every, months=months)
    if rate.unit == "month" and rate.every == 1 and rate.visits <= 7 * MAX_WEEKS:
        return Rule(rate.visits, MAX_WEEKS, monthly=True, months=months)
    span = f"{rate.every} {rate.unit}s" if rate.every != 1 else f"a {rate.unit}"
    raise ValueError(
        f"{rate.visits} in {span} cannot be planned; use visits in 1 to {MAX_WEEKS} weeks or in a "
        "month, or a rule such as '1st Monday of odd months'"
    )


def _cycle(timing: Timing, rate: Rate | None, cycle: int) -> int:
    """The weeks after which a timing's days repeat."""
    if timing.counting == "month" or (rate and rate.unit == "month"):
        return MAX_WEEKS
    if rate and rate.unit == "week" and rate.every > 1:
        if timing.last_week > rate.every:
            raise ValueError(f"it names week {timing.last_week} of {rate.every}; correct one")
        return rate.every
    if timing.counting in ("number", "letter"):
        return max(cycle, timing.last_week, 2)
    weeks = {day.week for days in timing.choices for day in days}
    return 1 if weeks == {EACH_WEEK} else 2


def _rule(timing: Timing, rate: Rate | None, weeks: int, calendar: Calendar) -> Rule:
    if rate and (rate.unit == "year" or (rate.unit == "month" and rate.every > 1)):
        _rule_at_rate(rate, ())  # It raises the error.
    monthly = timing.counting == "month" or bool(rate and rate.unit == "month")
    # The period's first week is an even week of the year if its start date says so.
    swapped = (
        timing.counting == "parity" and calendar.start and calendar.start.isocalendar()[1] % 2 == 0
    )
    sets: list[tuple[int, ...]] = []
    for days in timing.choices:
        if timing.counting == "month":
            sets.append(_of_the_month(days))
        elif all(day.week == EACH_WEEK for day in days):
            sets += _in_any_week(days, weeks, rate)
        else:
            sets += _in_named_weeks(days, weeks, bool(swapped))
    if len({len(set(days)) for days in sets}) > 1:
        raise ValueError("its choices differ in their number of days; give each as many")
    return _shortest(sets, weeks, monthly, timing.months)


def _of_the_month(days: frozenset[Day]) -> tuple[int, ...]:
    if any(day.week not in (EACH_WEEK, *_ORDINAL) for day in days):
        raise ValueError("it mixes weeks of the month with a cycle of weeks; give each a row")
    weeks = {day: [_ORDINAL[day.week]] if day.week else _WHOLE_MONTH for day in days}
    return tuple(7 * week + day.weekday for day in days for week in weeks[day])


def _in_any_week(days: frozenset[Day], weeks: int, rate: Rate | None) -> list[tuple[int, ...]]:
    """The days in each week that they may have. "Twice a month on Monday" has two weeks."""
    twice = rate is not None and weeks == MAX_WEEKS and rate.visits == 2 * len(days)
    step = weeks // 2 if twice else weeks
    return [
        tuple(7 * week + day.weekday for week in range(first, weeks, step) for day in days)
        for first in range(step)
    ]


def _in_named_weeks(days: frozenset[Day], weeks: int, swapped: bool) -> list[tuple[int, ...]]:
    def weeks_of(day: Day, alternate: int) -> Iterable[int]:
        if day.week == ALTERNATE_WEEKS:
            return range(alternate, weeks, 2)
        return [(day.week - 1) ^ swapped] if day.week else range(weeks)

    return [
        tuple(7 * week + day.weekday for day in days for week in weeks_of(day, alternate))
        for alternate in (0, 1)
    ]


def _shortest(
    sets: list[tuple[int, ...]], weeks: int, monthly: bool, months: tuple[int, ...]
) -> Rule:
    """A rule with some sets of days. Mondays of weeks 1 and 2, or 1st to 5th, are just Mondays."""
    whole = (set(days) == {7 * w + d % 7 for w, d in product(_WHOLE_MONTH, days)} for days in sets)
    if monthly and all(whole):
        weeks = 1
    elif len(set(sets[0])) > 7 * weeks:
        raise ValueError("it names more days than four weeks have; name plain weekdays")
    elif (rule := Rule(len(set(sets[0])), weeks, tuple(sets), monthly, months)).monthly:
        return rule
    else:
        weeks = rule.span
    sets = [tuple({day for day in days if day < 7 * weeks}) for days in sets]
    return Rule(len(sets[0]), weeks, tuple(sets), months=months)


def _union(rules: list[Rule]) -> Rule | None:
    """One rule with the days of several, unless some follow the month and some a cycle."""
    monthly = any(rule.monthly for rule in rules)
    weeks = lcm(*(rule.weeks for rule in rules))
    if weeks > MAX_WEEKS or (monthly and any(r.weeks > 1 and not r.monthly for r in rules)):
        return None
    days = set()
    for rule in rules:
        repeats = _WHOLE_MONTH if monthly and not rule.monthly else range(0, weeks, rule.weeks)
        days |= {7 * week + day for week in repeats for day in rule.day_sets[0]}
    months = {month for rule in rules for month in rule.months or range(1, 13)}
    if monthly and len(days) > 7 * weeks and len(days) % len(_WHOLE_MONTH):
        return None
    return _shortest([tuple(days)], weeks, monthly, tuple(months) if len(months) < 12 else ())


def _in_long_period(timing: Timing, weeks: int, calendar: Calendar) -> Visits:
    """Postman mode plans more weeks than a rule can have, so these days become pins alone."""
    days, *others = timing.choices
    if others or weeks != calendar.weeks or not timing.last_week:
        raise ValueError(f"it repeats after {weeks} weeks; use 1 to {MAX_WEEKS}")
    return _on_dates({divmod(day, 7) for day in _in_named_weeks(days, weeks, False)[0]}, calendar)


def _on_dates(asked: set[tuple[int, int]], calendar: Calendar) -> Visits:
    """The visits on some pairs of a week and a weekday."""
    period = {(calendar.week(day), calendar.weekday(day)): day for day in range(calendar.days)}
    return Visits(
        frequency=min(len(asked), calendar.days),
        pinned=mask_of(period[date] for date in asked & period.keys()),
        outside=frozenset(weekday for _, weekday in asked - period.keys()),
    )
