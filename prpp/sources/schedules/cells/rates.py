"""Phrases for how often: "twice a week", "alle 2 Wochen", "une fois par mois", "隔週"."""

import re
from collections.abc import Callable
from functools import cache
from typing import Literal, NamedTuple

from prpp.sources.schedules.cells.languages import languages_with, unit_words
from prpp.sources.schedules.cells.vocabulary import (
    CARDINALS,
    EVERY,
    ORDINALS,
    TIMES_IN_ONE_WORD,
    any_of,
    plain,
)

Unit = Literal["period", "day", "week", "month", "year"]


class Rate(NamedTuple):
    """So many visits in so many units of time."""

    visits: int
    unit: Unit
    every: int = 1


NEVER = Rate(0, "period")
DAILY = Rate(1, "day")
WEEKLY = Rate(1, "week")
FORTNIGHTLY = Rate(1, "week", 2)

_UNITS: tuple[Unit, ...] = ("day", "week", "month", "year")
_NEVER = any_of(
    "[-–—]|n/a|none|never|no|nie|keine?|jamais|aucune?|nunca|ningun[oa]|nenhuma?|mai|nessun[oa]|geen|"
    "nooit|ingen|brak|нет|なし|无|없음|not? (?:collect|serv|swe|pick ?up)[a-z]*|"
    "keine (?:abfuhr|leerung|reinigung|sammlung)|(?:pas de|sans) collecte|"
    "(?:sin|sem) (?:recogida|servicio|recolha|coleta)|nessuna raccolta|geen inzameling"
)
_TIMES = any_of(
    "x|×|times?|days?|visits?|mal|tage|fois|jours?|veces|vez|días?|vezes|volt[ae]|giorni|keer|maal|"
    "gång(?:er)?|gange?r?|kertaa|razy?|krát|alkalom|ori|kez|φορ(?:ά|ές)|раз[аи]?"
)
_PER = any_of(
    "/|an?|per|pr[.]?|in|pro|je|die|in der|im|par|por|a la|alla|al|ao|i|om|w|na|za|pe|την|το|в|на|у"
)
_OTHER = any_of("other|alternate|alternating|alt[.]?|andere|anden|annen")
# These stand for a unit with its "per", as "weekly" does in "twice weekly".
_ADVERBS: dict[Unit, str] = {
    "day": "daily|nightly|everyday|(?:werk)?t(?:ä|ae)glich|quotidien(?:ne)?(?:ment)?|"
    "diari[oa](?:mente)?|giornalier[oa]|dagelijks|dagligen|daglig|päivittäin|codziennie|denně|"
    "naponta|zilnic|καθημερινά|ежедневно|щоденно|щодня|毎日|每天|每日|매일",
    "week": "weekly|w(?:ö|oe)chentlich|wöchtl[.]?|hebdo(?:madaire)?|semanal(?:mente)?|"
    "settimanale|wekelijks|veckovis|ugentligt?|ukentlig|viikoittain|tygodniowo|cotygodniowo|týdně|"
    "hetente|săptămânal|haftalık|εβδομαδιαία|еженедельно|щотижня|毎週|每周|每週|매주",
    "month": "monthly|monatlich|mensuel(?:le)?|mensu?al(?:mente)?|mensile|maandelijks|månadsvis|"
    "månedligt?|kuukausittain|miesięcznie|měsíčně|havonta|lunar|aylık|ежемесячно|щомісяця|毎月|"
    "每月|매월",
    "year": "yearly|annually|jährlich",
}
_FIXED = {
    FORTNIGHTLY: "(?:once a |every )?fortnight(?:ly)?|eow|(?:14|vierzehn)[- ]?t(?:ä|ae)g[a-z]*[.]?|"
    "quin[cz]enal(?:mente)?|quindicinale|(?:par |à la )?quinzaine|tous les quinze jours|"
    "cada quince días|(?:une |1 )?semaine sur (?:deux|2)|(?:a )?settimane alterne|semanas alternas|"
    "om de week|varannan vecka|kéthetente|(?:iki|2) haftada bir|через неделю|ob týden|"
    "隔週|隔周|격주",
    Rate(1, "day", 2): "через день|a giorni alterni|días alternos|interdiario|"
    "un jour sur deux|隔日|격일",
    Rate(2, "week"): "bihebdomadaire|bisettimanale|semi-?weekly",
    Rate(3, "week"): "trihebdomadaire|trisettimanale",
    Rate(2, "month"): "semi-?monthly|bimensuel(?:le)?",
    Rate(1, "month", 3): "quarterly|vierteljährlich|trimestr[a-z]+",
}
_TWO_MEANINGS = any_of("bi-? ?(?:weekly|monthly)|bisemanal|bimensu?al")
_ASIAN_UNITS: dict[str, Unit] = {
    "週": "week",
    "周": "week",
    "주": "week",
    "月": "month",
    "월": "month",
}
_LETTER = r"[^\W\d_\u3000-\ud7ff]"
_NUMBERS = CARDINALS | ORDINALS | TIMES_IN_ONE_WORD


def whole_rate(text: str) -> Rate | None:
    """The rate of a cell that can mean one only where it stands alone, such as "2x" or "none"."""
    if re.fullmatch(_NEVER, text):
        return NEVER
    if text.removeprefix("1 ") in unit_words("week") and not languages_with(text):
        return WEEKLY
    counts = "|".join([r"\d{1,3}", *CARDINALS])
    for pattern in (rf"({counts})[ -]?{_TIMES}", r"[x×] ?(\d{1,3})", "(once|twice|[a-z]{3,6}mal)"):
        if (found := re.fullmatch(pattern, text)) and (found[1].isdigit() or found[1] in _NUMBERS):
            if re.search(r"(days|tage|jours|dias|giorni)$", text) and _number(found[1]) % 7 == 0:
                return None  # "14 days" is an interval.
            return Rate(_number(found[1]), "period")
    return None


def rate_at(text: str, start: int) -> tuple[Rate, int] | None:
    """The rate that is spelt from a position of some plain text, and where it ends."""
    for pattern, read in _patterns():
        if found := pattern.match(text, start):
            return read(found), found.end()
    return None


def _number(word: str | None) -> int:
    if not word:
        return 1
    if digits := re.match(r"\d+", word):
        return int(digits.group())
    return 2 if re.fullmatch(_OTHER, word) else _NUMBERS[word]


def _unit(word: str) -> Unit:
    if word in _ASIAN_UNITS:
        return _ASIAN_UNITS[word]
    if word == "w":
        return "week"
    return next(
        unit
        for unit in _UNITS
        if word in unit_words(unit)
        or re.fullmatch(f"{any_of(_ADVERBS[unit])}|{_STEMS[unit]}", word)
    )


# The second half of words such as "4-wöchig" and "tweewekelijks".
_STEMS = {"day": "tagig", "week": "wochig|wekelijkse", "month": "monatig", "year": "jahrig"}


def _counted(found: re.Match[str]) -> Rate:
    parts = found.groupdict()
    return Rate(_number(parts.get("visits")), _unit(parts["unit"]), _number(parts.get("every")))


def _unclear(found: re.Match[str]) -> Rate:
    raise ValueError(
        f"'{found.group()}' has two meanings; write it like 'twice a week' or 'every 2 weeks'"
    )


def _fixed(rate: Rate) -> Callable[[re.Match[str]], Rate]:
    return lambda _: rate


@cache
def _patterns() -> list[tuple[re.Pattern[str], Callable[[re.Match[str]], Rate]]]:
    """Each way to spell a rate, the longest first, with the function that reads it."""
    nouns = sorted({word for unit in _UNITS for word in unit_words(unit)}, key=len, reverse=True)
    noun = "|".join(word for word in nouns if re.match(_LETTER, word))
    adverb = "|".join(map(any_of, _ADVERBS.values()))
    count = "|".join([r"\d{1,3}", *sorted(CARDINALS, key=len, reverse=True)])
    one_word = "|".join(TIMES_IN_ONE_WORD)
    # A number counts visits only before a "times" or a "per": "2 weeks" is not twice a week.
    counting = rf"(?:{count})(?=[ -]?{_TIMES}.{{2}}| ?/| (?:{_PER}|{EVERY}) )"
    visits = rf"(?P<visits>{one_word}|{counting})(?:[ -]?{_TIMES})?+"
    nth = "|".join([r"\d{1,2}(?:[.]|st|nd|rd|th|:e|e)", *ORDINALS, _OTHER, count])
    plural = plain("weeks|wks|days|months|wochen|tage|monate|semaines|jours|semanas|días|dias|")
    plural += "settimane|giorni|weken|dagen|veckor|uger|uker|viikkoa|tygodnie|tydny|недели"
    asian = "|".join(_ASIAN_UNITS)
    ways: list[tuple[str, Callable[[re.Match[str]], Rate]]] = [
        (_TWO_MEANINGS, _unclear),
        *((f"(?:1 ?[x×] ?)?{any_of(phrases)}", _fixed(rate)) for rate, phrases in _FIXED.items()),
        # "twice a week", "1x per 2 weken", "once every other week"
        (rf"{visits} ?(?:{_PER}|{EVERY})? ?(?:(?P<every>{nth}) ?)?(?P<unit>{noun}|w)", _counted),
        (rf"{visits} ?(?P<unit>{adverb})", _counted),
        # "weekly 2x", "週2回", "每两周一次", "2週間に1回"
        (rf"(?P<unit>{adverb}),? (?P<visits>{one_word}|\d(?= ?[x×]))(?: ?[x×])?", _counted),
        (
            rf"[毎每매]?(?P<every>{count})?[个ヶか]?(?P<unit>{asian})間?に? ?"
            rf"(?P<visits>{count}) ?[回次회]",
            _counted,
        ),
        # "every 2 weeks", "jede 2. Woche", "alternate weeks", "4 weeks"
        (rf"{EVERY} (?:(?P<every>{nth})[ -]?)?(?P<unit>{noun})", _counted),
        (rf"(?P<every>{_OTHER}) (?P<unit>{noun})", _counted),
        (rf"(?P<every>{count}) ?(?P<unit>{plural})", _counted),
        # "4-weekly" and "vierwöchentlich" are intervals, but "2 weekly" may be either.
        (rf"(?P<every>{count})-?(?P<unit>{adverb}|{'|'.join(_STEMS.values())})", _counted),
        (rf"(?:[2-9]|two|three|four)(?: (?:{adverb})|[ -]?(?:week|wk|w|woche)(?! ?\d))", _unclear),
        (rf"(?:1 )?(?P<unit>{adverb})", _counted),
    ]
    return [(re.compile(rf"(?:{way})(?:(?<!{_LETTER})|(?!{_LETTER}))"), read) for way, read in ways]
