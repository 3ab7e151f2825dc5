"""What each language calls the weekdays, from the CLDR data that comes with Babel."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

from babel import Locale

from prpp.sources.schedules.cells.vocabulary import (
    MORE_UNITS,
    MORE_WEEKDAYS,
    ORDINALS,
    plain,
    words,
)

# Where several languages read a column equally well, one of an earlier group is taken.
_GROUPS = (
    "en",
    "de fr es it pt nl sv da nb fi pl cs hu ro tr el ru uk ja zh ko",
    "af ar be bg bs ca cy et eu fa ga gl he hi hr id is lt lv mk ms nn sk sl sq sr sr_Latn "
    "th vi zh_Hant",
)
# These are written with two letters. Portuguese is not: its "do" means "of the".
_TWO_LETTERS = ("en", "de", "fr", "es", "it", "nl", "sv", "da", "nb", "fi", "pl", "cs", "ro")
_SHORTEST_STEM = 4
_LONGEST_ENDING = 4  # as in the Finnish "maanantaisin"


@dataclass(frozen=True, eq=False)
class Language:
    """The words that differ in meaning from one language to the next."""

    code: str
    group: int  # its place in the order of preference
    weekdays: dict[str, int]  # names and abbreviations; 0 is Monday
    stems: dict[str, int]  # the names without their last letter, for their inflections
    initials: str  # of the weekdays, from Monday
    conjunction: str  # "and"
    alternative: str  # "or"
    units: dict[str, frozenset[str]]  # the forms of "day", "week", "month" and "year"

    @property
    def has_vocabulary(self) -> bool:
        """Whether its words for weeks, intervals and exceptions are known, beside its days."""
        return self.group < len(_GROUPS) - 1

    def weekday(self, word: str) -> int | None:
        """The weekday that a word names, also in the plural or in another case."""
        if word in self.weekdays:
            return self.weekdays[word]
        if word in ORDINALS:  # The Russian "fourth" starts like Thursday.
            return None
        stems = (word[:-letters] for letters in range(1, _LONGEST_ENDING + 1))
        return next((self.stems[stem] for stem in stems if stem in self.stems), None)


@cache
def languages() -> tuple[Language, ...]:
    """All languages whose weekdays are read."""
    return tuple(
        _language(code, group) for group, codes in enumerate(_GROUPS) for code in codes.split()
    )


@cache
def languages_with(word: str) -> tuple[Language, ...]:
    """The languages in which a word is a weekday."""
    return tuple(language for language in languages() if language.weekday(word) is not None)


@cache
def unit_words(unit: str) -> frozenset[str]:
    """The forms of "day", "week", "month" or "year" in all languages."""
    forms = frozenset().union(*(each.units[unit] for each in languages() if each.has_vocabulary))
    return forms | words(MORE_UNITS[unit])


@cache
def names_of_several_words() -> re.Pattern[str]:
    """A pattern for weekdays such as the Irish "Dé Luain", which are read as one word."""
    names = {
        name for language in languages() for name in _names(language.code, "wide", "abbreviated")
    }
    spaced = sorted((name for name in map(plain, names) if " " in name), key=len, reverse=True)
    return re.compile("|".join(map(re.escape, spaced)))


def spelt_weekdays() -> Iterator[str]:
    """The weekdays with their accents, which help to tell a file's code page."""
    for language in languages():
        if language.has_vocabulary:
            yield from _names(language.code, "wide")


def _names(code: str, *widths: str) -> dict[str, int]:
    days = Locale.parse(code).days
    forms = (days[use][width] for use in ("format", "stand-alone") for width in widths)
    return {name: day for form in forms for day, name in form.items()}


def _language(code: str, group: int) -> Language:
    locale = Locale.parse(code)
    full = {_one_word(name): day for name, day in _names(code, "wide").items()}
    abbreviations = sorted(_names(code, "abbreviated", "short").items(), reverse=True)
    short = {_one_word(name): day for name, day in abbreviations}
    units = {unit: _unit_forms(locale, unit) - {*full, *short} for unit in MORE_UNITS}
    more = {
        plain(word): day
        for day, forms in enumerate(MORE_WEEKDAYS.get(code.partition("_")[0], "").split())
        for word in forms.split(",")
    }
    meanings = defaultdict(set)
    for name, day in full.items():
        for length in range(2 if code in _TWO_LETTERS else 3, len(name)):
            meanings[name[:length]].add(day)
    others = units["week"] | units["month"]  # The Dutch "month" starts like Monday.
    starts = {s: min(days) for s, days in meanings.items() if len(days) == 1 and s not in others}
    conjunction = _between(locale.list_patterns["standard"])
    if conjunction in short:  # The Hebrew "and" is the letter for Friday.
        short, conjunction = {name: day for name, day in short.items() if len(name) > 1}, ""
    stems = {name[:-1]: day for name, day in full.items() if len(name) > _SHORTEST_STEM}
    if code == "en":
        more |= {f"{name}s": day for name, day in full.items()}
    return Language(
        code=code,
        group=group,
        weekdays=(starts if group < len(_GROUPS) - 1 else {}) | more | short | full,
        stems={} if code == "en" else stems,
        initials="".join(plain(locale.days["format"]["narrow"][day])[0] for day in range(7)),
        conjunction=conjunction,
        alternative=_between(locale.list_patterns["or"]),
        units=units,
    )


def _one_word(name: str) -> str:
    return re.sub(r"-feira|[ .]", "", plain(name))


def _between(list_patterns: dict[str, str]) -> str:
    return plain(re.sub(r"\(.*\)|,", "", list_patterns["end"].format("", "")))


def _unit_forms(locale: Locale, unit: str) -> frozenset[str]:
    from babel.units import format_unit

    counted = (format_unit(n, f"duration-{unit}", "long", locale=locale) for n in (1, 2, 5))
    return frozenset(plain(re.sub(r"\d", " ", text)).split()[-1] for text in counted)
