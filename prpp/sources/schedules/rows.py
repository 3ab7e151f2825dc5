"""What a row asks for: how often, and on which days."""

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import cache
from typing import NamedTuple

from prpp.model.calendar import WEEKDAYS, Calendar, mask_of
from prpp.sources.schedules.weekdays import DayReader, Days, names_days
from prpp.sources.tables.numbers import parse_number
from prpp.sources.tables.table import Table, row_list
from prpp.sources.tables.text import fold

FLAG_ROLES = tuple(day.lower() for day in WEEKDAYS)
SERVICE_ROLES = ("frequency", "days", *FLAG_ROLES)


def _any_of(phrases: str) -> str:
    return "(?:" + "|".join(map(fold, phrases.split("|"))) + ")"


_YES = re.compile(_any_of("1|x|t|y|j|true|yes|ja|oui|sí|sim|tak|wahr|vrai|да|✓|✔|√|○|●|〇|[+]"))
_NO = re.compile(_any_of("|0|f|n|false|no|nein|nee|non|não|nie|falsch|faux|нет|[-–—]"))
_NEVER = _any_of("[-–—]|none|never|no|no service|no collection|nie|keine|jamais|nunca|нет|なし")
_DAILY = _any_of(
    "daily|every ?day|each day|nightly|täglich|taeglich|werktäglich|quotidien(?:ne)?|"
    "tous les jours|diari[oa](?:mente)?|todos los días|todos os dias|giornalier[oa]|"
    "ogni giorno|dagelijks|dagligen|codziennie|denně|ежедневно|каждый день|毎日|每天|매일"
)
_ALTERNATE_DAYS = _any_of("every (?:other|second|2nd) day|every 2 days|alternate days|через день")
_FORTNIGHTLY = _any_of(
    "fortnightly|every (?:other|second|2nd) week|every (?:2|two) weeks|once a fortnight|"
    "14[- ]?täg(?:ig|lich)|zweiwöchentlich|alle (?:2|zwei) wochen|quincenal|quinzenal|隔週"
)
_WEEKLY = _any_of(
    "weekly|week|wk|w|wöchentlich|woechentlich|woche|hebdomadaire|semaine|semanal|semana|"
    "settimanale|settimana|wekelijks|veckan|tygodniu|týdně|неделю|еженедельно|毎週|每周"
)
_TIMES = _any_of("x|×|times?|days?|visits?|mal|fois|veces|vez|vezes|volt[ae]|keer|razy?|раза?")
_PER = _any_of("/|a|per|each|every|pro|je|die|in der|par|por|alla|a la|i|w|в")
_COUNTS = {
    fold(word): count
    for count, words in enumerate(
        (
            "once one einmal une una uma",
            "twice two zweimal deux dos duas due",
            "thrice three dreimal trois tres tre",
            "four viermal quatre cuatro quatro",
            "five fünfmal cinq cinco",
            "six sechsmal seis",
            "seven siebenmal sept siete",
        ),
        1,
    )
    for word in words.split()
}
_COUNT = rf"(?P<count>\d{{1,3}}|{'|'.join(_COUNTS)})"
_FREQUENCIES = (
    re.compile(rf"{_COUNT}[ -]?{_TIMES}? ?(?:{_PER}? ?(?P<weekly>{_WEEKLY}))?"),
    re.compile(rf"[x×] ?{_COUNT}"),
    re.compile(rf"(?P<weekly>週|每周|주) ?{_COUNT} ?(?:回|次|회)"),
)


class Service(NamedTuple):
    """Visits per period, and the days among them that are fixed."""

    frequency: int
    days: int = 0  # a mask
    outside: frozenset[int] = frozenset()  # weekdays asked for that the period does not have

    def words(self, week: Calendar) -> str:
        """The service as a preview shows it."""
        if self.days and self.days.bit_count() == self.frequency:
            return week.label(self.days)
        times = f"{self.frequency}× in {week.days} days" if self.frequency else "no service"
        return f"{times}, with {week.label(self.days)}" if self.days else times


def combine(services: Iterable[Service]) -> Service:
    """The least service that gives each of several all that it asks for."""
    frequency = days = 0
    for service in services:
        frequency, days = max(frequency, service.frequency), days | service.days
    return Service(max(frequency, days.bit_count()), days)


def read_services(
    table: Table, columns: Mapping[str, str | None], week: Calendar
) -> list[Service | ValueError | None]:
    """Each row's service, or what is wrong with it, or None where it says nothing."""
    frequency, days, *flags = (table.cells(columns.get(role)) for role in SERVICE_ROLES)
    if re.search("week|woche|semaine|semana", fold(columns.get("frequency") or "")):
        frequency = [f"{cell} a week" if cell.isdigit() else cell for cell in frequency]
    read_days = DayReader(frequency + days)

    @cache
    def read(often: str, when: str, *ticks: str) -> Service | ValueError | None:
        try:
            return _row_service(often, when, ticks, week, read_days)
        except ValueError as error:
            return error

    return [read(*cells) for cells in zip(frequency, days, *flags, strict=True)]


def service_notes(table: Table, services: Iterable[Service | None], week: Calendar) -> list[str]:
    """Notes on what a table asks for that the period cannot give."""
    outside: dict[int, list[int]] = {}
    for number, service in zip(table.row_numbers, services, strict=True):
        for day in service.outside if service else ():
            outside.setdefault(day, []).append(number)
    notes = [
        f"{row_list(numbers)}: {WEEKDAYS[day]} is not in the period of {week.days} days. The "
        "visit moves to a day that the plan chooses, or is dropped where the street is served on "
        "every day already. Lengthen the period to keep it."
        for day, numbers in sorted(outside.items())
    ]
    if weeks := [c for c in table.columns if re.fullmatch(r"week[ _]?[1-5]", c.lower())]:
        notes.append(f"{', '.join(weeks)} are not read: every row counts for every week.")
    return notes


def parse_service(text: str, week: Calendar, read_days: DayReader) -> Service:
    """The service that a frequency or some days stand for, or a ValueError."""
    frequency = _frequency(text, week)
    if frequency is None:
        if days := read_days(text) or _day_group(text):
            return _on_days(days, text, week)
        raise ValueError(
            f"'{text[:80]}' is neither a frequency nor weekdays; write it like 2, 'twice a week' "
            "or 'Mon, Thu'"
        )
    if not 0 <= frequency <= week.days or frequency % 1:
        raise ValueError(
            f"'{text}' asks for {frequency:g} visits in {week.days} days; use a whole number "
            f"from 0 to {week.days}, or change the length of the period"
        )
    return Service(int(frequency))


def flag(text: str) -> bool | None:
    """Whether a cell says yes or no; None if it says something else."""
    plain = re.sub(r"[.,]0+$", "", fold(text))
    return True if _YES.fullmatch(plain) else False if _NO.fullmatch(plain) else None


def in_words(text: str) -> bool:
    """Whether a cell gives a frequency in words, which a column of any heading may do."""
    with suppress(ValueError):
        return (
            flag(text) is None
            and bool(_spelt_frequency(fold(text), Calendar(14)))
            and not text.isdigit()
        )
    return False


def _row_service(
    often: str, when: str, ticks: tuple[str, ...], week: Calendar, read_days: DayReader
) -> Service | None:
    if re.fullmatch(r"[1-9][\d\W]*", when) and not names_days(when):
        raise ValueError(
            f"'{when}' may be a number of visits or of a weekday; name the days, or choose the "
            "column as the frequency"
        )
    said = [parse_service(text, week, read_days) for text in (often, when) if text]
    if unclear := [tick for tick in ticks if flag(tick) is None]:
        raise ValueError(f"'{unclear[0]}' under a weekday is neither yes nor no; use x or nothing")
    ticked = frozenset((day, 0) for day, tick in enumerate(ticks) if flag(tick))
    if ticked or (any(ticks) and not said):
        said.append(_on_days(ticked, "", week))
    if not said:
        return None
    service = combine(said)._replace(outside=frozenset().union(*(s.outside for s in said)))
    if often and said[0].frequency < service.frequency:
        raise ValueError(
            f"the frequency is '{often}', but its days make {service.frequency} visits in "
            f"{week.days} days; correct one of them"
        )
    return service


def _frequency(text: str, week: Calendar) -> float | None:
    with suppress(ValueError):
        return parse_number(text, "," if "," in text else ".")
    return _spelt_frequency(fold(text).rstrip("."), week)


def _spelt_frequency(plain: str, week: Calendar) -> float | None:
    if re.fullmatch(r"bi-? ?weekly", plain):
        raise ValueError("'biweekly' has two meanings; write 'twice a week' or 'every 2 weeks'")
    for phrases, visits in (
        (_NEVER, 0),
        (_DAILY, week.days),
        (_ALTERNATE_DAYS, -(-week.days // 2)),
        (_FORTNIGHTLY, week.weeks / 2),
        (f"(?!w$)(?:every |each )?{_WEEKLY}", week.weeks),
    ):
        if re.fullmatch(phrases, plain):
            return visits
    for pattern in _FREQUENCIES:
        if found := pattern.fullmatch(plain):
            count = _COUNTS.get(found["count"]) or int(found["count"])
            return count * week.weeks if found.groupdict().get("weekly") else count
    return None


def _day_group(text: str) -> Days:
    group = {"weekday": range(5), "weekend": range(5, 7)}.get(fold(text).removesuffix("s"), ())
    return frozenset((day, 0) for day in group)


def _on_days(days: Days, text: str, week: Calendar) -> Service:
    """A visit on a weekday that the period lacks is kept, and the plan chooses its day."""
    last = max((number for _, number in days), default=0)
    if last > week.weeks or (last and week.weeks == 1):
        raise ValueError(
            f"'{text}' is for week {last} only, and the period has {week.weeks} "
            f"week{'s' * (week.weeks > 1)}; name plain weekdays, or lengthen the period"
        )
    asked = {(day, n) for day, only in days for n in ([only] if only else range(1, week.weeks + 1))}
    period = {(week.weekday(day), week.dates[day] // 7 + 1): day for day in range(week.days)}
    return Service(
        frequency=min(len(asked), week.days),
        days=mask_of(period[date] for date in asked & period.keys()),
        outside=frozenset(day for day, _ in asked - period.keys()),
    )
