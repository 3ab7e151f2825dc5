"""How often something is collected, in words that keep their meaning under any calendar."""

import re
from dataclasses import dataclass
from datetime import date
from math import gcd

from prpp.model.errors import InputError
from prpp.model.limits import MAX_WEEKS

WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
ODD_MONTHS, EVEN_MONTHS = tuple(range(1, 13, 2)), tuple(range(2, 13, 2))

# The weeks of a monthly rule. Not every month has a fifth Tuesday, but each has a last one.
ORDINALS = ("1st", "2nd", "3rd", "4th", "last", "5th")
LAST, FIFTH = 4, 5
# A month is planned as four weeks. This is the week in which each of the ordinals is planned.
_PLANNED_WEEK = (0, 1, 2, 3, 3, 0)

MonthDay = tuple[int, int]
_LEAP_YEAR = 2024


@dataclass(frozen=True)
class Rule:
    """So many visits in so many weeks, perhaps on certain days.

    A day of `day_sets` is ``7 * week + weekday``, both from 0 and with Monday first. In a monthly
    rule the week is a position in `ORDINALS`.

    >>> print(Rule(2, weeks=4, day_sets=((1, 15),), monthly=True))
    1st and 3rd Tuesday
    """

    visits: int = 1  # in each run of `weeks`; seven a week means every working day
    weeks: int = 1  # 4 for a monthly rule
    day_sets: tuple[tuple[int, ...], ...] = ()  # the choices; without any, all even sets are open
    monthly: bool = False  # the dates follow the month, and not a cycle of four weeks
    months: tuple[int, ...] = ()  # from 1; without any, all year
    season: tuple[MonthDay, MonthDay] | None = None  # its first and last day; may pass New Year
    begins: date | None = None  # nothing is due before it

    def __post_init__(self) -> None:
        sets = tuple(dict.fromkeys(tuple(sorted(set(map(int, days)))) for days in self.day_sets))
        object.__setattr__(self, "day_sets", sets)
        object.__setattr__(self, "months", tuple(sorted(set(self.months))))
        if not 1 <= self.weeks <= MAX_WEEKS or (self.monthly and self.weeks != MAX_WEEKS):
            raise InputError(
                f"A rule that repeats after {self.weeks} weeks cannot be planned. "
                f"Use 1 to {MAX_WEEKS} weeks, or a day of the month such as '1st Tuesday'."
            )
        if not 1 <= self.visits <= 7 * self.weeks:
            raise InputError(
                f"{self.visits} visits do not fit {7 * self.weeks} days. Use 1 to {7 * self.weeks}."
            )
        beyond = 7 * (len(ORDINALS) if self.monthly else self.weeks)
        if any(len(days) != self.visits or days[0] < 0 or days[-1] >= beyond for days in sets):
            raise InputError(
                f"Each choice of days must have {self.visits} days within {self.weeks} "
                f"week{'s' * (self.weeks > 1)}. Give all choices the same number of days."
            )
        if not set(self.months) <= set(range(1, 13)):
            raise InputError(f"The months are {self.months}; use 1 to 12.")
        for month, day in self.season or ():
            try:
                date(_LEAP_YEAR, month, day)
            except ValueError:
                raise InputError(f"Month {month} has no day {day}. Correct the season.") from None

    @property
    def dating(self) -> tuple[object, ...]:
        """All that, besides its planned days, decides on which dates a visit is due."""
        return self.day_sets if self.monthly else None, self.months, self.season, self.begins

    @property
    def daily(self) -> bool:
        """Whether it asks for every working day."""
        return self.visits == 7 * self.weeks and not self.day_sets

    @property
    def planned_sets(self) -> tuple[frozenset[int], ...]:
        """The sets of days within `weeks`, in which a monthly rule has four weeks."""
        if not self.monthly:
            return tuple(map(frozenset, self.day_sets))
        return tuple(
            frozenset(7 * _PLANNED_WEEK[day // 7] + day % 7 for day in days)
            for days in self.day_sets
        )

    @property
    def span(self) -> int:
        """The fewest weeks that can be planned for it: two for "1st and 3rd Tuesday"."""
        if not self.day_sets:
            return self.weeks // gcd(self.weeks, self.visits)
        return next(
            span
            for span in range(1, self.weeks + 1)
            if self.weeks % span == 0
            and all(
                days == {(day + 7 * span) % (7 * self.weeks) for day in days}
                for days in self.planned_sets
            )
        )

    def __str__(self) -> str:
        """The rule in English, which `parse_rule` reads back."""
        if self.day_sets:
            words = " or ".join(map(self._days_in_words, self.day_sets))
            if self.weeks > 1 and not self.monthly:
                words = f"every {self.weeks} weeks on {words}"
        elif self.daily:
            words = "every day"
        else:
            times = {1: "once", 2: "twice"}.get(self.visits, f"{self.visits} times")
            if self.monthly or self.weeks == 1:
                words = f"{times} a {'month' if self.monthly else 'week'}"
            else:
                words = f"{times} every {self.weeks} weeks".removeprefix("once ")
        named = {ODD_MONTHS: "odd months", EVEN_MONTHS: "even months"}
        months = named.get(self.months) or ", ".join(MONTHS[month - 1] for month in self.months)
        if months:
            words += f" in {months}"
        if self.season:
            first, last = (f"{MONTHS[month - 1]} {day}" for month, day in self.season)
            words += f" from {first} to {last}"
        return f"{words} starting {self.begins}" if self.begins else words

    def _days_in_words(self, days: tuple[int, ...]) -> str:
        if self.monthly:
            return " + ".join(
                " and ".join(ORDINALS[day // 7] for day in days if day % 7 == weekday)
                + f" {WEEKDAYS[weekday]}"
                for weekday in sorted({day % 7 for day in days})
            )
        weeks = [f" of week {day // 7 + 1}" * (self.weeks > 1) for day in days]
        return "+".join(WEEKDAYS[day % 7][:3] + week for day, week in zip(days, weeks, strict=True))


WEEKLY, DAILY = Rule(1), Rule(7)


def weekday_named(word: str) -> int | None:
    """The position in WEEKDAYS of an English name, or of its first three or more letters."""
    stem = re.sub(r"(?<=day)s$", "", word.strip().rstrip(".").lower())
    found = [n for n, name in enumerate(WEEKDAYS) if name.lower().startswith(stem)]
    return found[0] if len(stem) >= 3 and found else None
