"""Reading the cells of one column, whose language and habits are settled once."""

import re
from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import cache, cached_property, lru_cache
from itertools import pairwise, takewhile
from typing import NamedTuple

from prpp.sources.schedules.cells import vocabulary as v
from prpp.sources.schedules.cells.hours import span_in
from prpp.sources.schedules.cells.languages import Language, languages, languages_with
from prpp.sources.schedules.cells.prose import SPELT, is_misspelt_day, out_of_prose
from prpp.sources.schedules.cells.rates import NEVER, Rate, whole_rate
from prpp.sources.schedules.cells.timing import Timing, is_range, joins, timings
from prpp.sources.schedules.cells.tokens import Token, bare_words, in_language, scan
from prpp.sources.tables.numbers import parse_number

_LONGEST_CELL = 1500  # letters
_MOST_CELLS = 2000  # different cells that have a say in the language
_WEEKS_IN_A_MONTH = 5
_WEEK_LETTERS = "abcd"
_HOW_TO_WRITE = "; write it like 2, 'twice a week', 'Mon, Thu' or '1st and 3rd Tuesday'"


class Reading(NamedTuple):
    """What a cell says."""

    timings: tuple[Timing, ...]  # one for each side that it names, or one for the whole street
    caveats: tuple[str, ...] = ()  # what the planner should know about how it was read


class NoDaysError(ValueError):
    """A cell has neither a weekday nor a frequency, nor anything like one."""


class CellReader:
    """Reads the frequencies and days in one column.

    "Di" is Tuesday in German and Sunday in French, so the column's other cells and its heading
    have a say. So they have on whether "Monday 3" names a week, and on what a dash means.
    """

    def __init__(self, cells: Iterable[str] = (), heading: str = "", weeks: int = 1) -> None:
        """`weeks` is the length of the period, whose weeks the cells may count."""
        self._scanned = []
        for cell in list(dict.fromkeys(cells))[:_MOST_CELLS]:
            with suppress(ValueError):
                self._scanned.append(scan(cell[:_LONGEST_CELL]))
        self._heading, self._weeks = set(bare_words(heading)), weeks
        self.read = cache(self._read)

    def _read(self, cell: str) -> Reading:
        """What a cell says, or a ValueError whose words follow "Row 7: " in a message."""
        if (rate := _bare_rate(cell)) is not None:
            return Reading((Timing(rate),))
        tokens = scan(cell) if len(cell) <= _LONGEST_CELL else ()
        try:
            readings = [self._read_in(tokens, language) for language in self._languages_of(tokens)]
        except ValueError as error:
            advice = "" if ";" in str(error) else _HOW_TO_WRITE
            raise type(error)(f"'{cell[:80]}' {error}{advice}") from None
        if len({reading.timings for reading in readings}) > 1:
            raise ValueError(f"'{cell}' means different days in different languages; spell it out")
        return readings[0]

    @cached_property
    def languages(self) -> list[Language]:
        """The languages that fit the column best, and equally well."""
        return _best_languages(self._scanned, self._heading)

    def _languages_of(self, tokens: tuple[Token, ...]) -> list[Language]:
        """The column's languages, unless a cell spells its days out in another."""
        own = _best_languages([tokens], self._heading)
        if not any(self._scanned):
            return own
        theirs = in_language(tokens, own[0])
        spelt = all(len(token.text) > 3 for token in theirs if token.kind == "day")
        better = _fit(tokens, own[0]) > _fit(tokens, self.languages[0])
        candidates = own if spelt and better else self.languages
        most = max(_fit(tokens, language) for language in candidates)
        return [language for language in candidates if _fit(tokens, language) == most]

    def _read_in(self, scanned: tuple[Token, ...], language: Language) -> Reading:
        tokens = in_language(scanned, language)
        # Spanish writes X for Wednesday, and only where it does is M sure to be Tuesday.
        if language.code == "es" and self._habits["x"]:
            tokens = [Token("day", "m", 1) if token.text == "m" else token for token in tokens]
        _require_no_denial(tokens)
        tokens, aside = out_of_prose(tokens, language)
        tokens = self._with_weeks(tokens)
        _require_no_lost_day(tokens, language)
        if not any(token.kind in ("day", "rate") for token in tokens):
            raise NoDaysError("is neither a frequency nor weekdays")
        caveats = self._check_letters_and_dashes(tokens, language)
        found = tuple(timings(tokens))
        if not found:
            raise ValueError("does not show which days are for which side; give each side a row")
        if unread := [token.text for token in tokens if token.kind == "word"]:
            if not (language.has_vocabulary and all(timing.choices for timing in found)):
                raise ValueError(f"has words that are not understood ({' '.join(unread)})")
            short = all(len(t.text) < 3 and t.text.isascii() for t in tokens if t.kind == "day")
            if short and not self._habits["only days"]:  # "Oak St" is no Czech Wednesday.
                raise NoDaysError("is neither a frequency nor weekdays")
            caveats.append(f"these words beside the days are not read: {' '.join(unread)}")
        if aside:
            caveats.append(f"these words beside the days are not read: {aside}")
        if vague := [t.text for t in tokens if t.kind == "hours" and not span_in(t.text)]:
            caveats.append(f"these times are no span of hours, and are not read: {' '.join(vague)}")
        # Japanese lists write the fourth Wednesday of the month as "水4".
        if language.code == "ja" or self._habits["fifth week"]:
            found = tuple(
                replace(t, counting="month") if t.counting == "number" else t for t in found
            )
        return Reading(found, tuple(caveats))

    def _with_weeks(self, tokens: list[Token]) -> list[Token]:
        """Tell the numbers and letters of weeks from those of rounds and zones."""
        if self._habits["serial numbers"] and tokens and tokens[0].kind == "number":
            tokens = tokens[1:]
        marked: list[Token] = []
        for position, token in enumerate(tokens):
            named = bool(marked) and marked[-1].kind == "word"  # as in "Route 2"
            after_week = bool(marked) and marked[-1].kind == "week"
            if token.kind == "number":
                if named or (self._habits["large numbers"] and not after_week):
                    token = Token("word", token.text)
                elif not 0 < token.value <= max(_WEEKS_IN_A_MONTH, self._weeks):
                    raise ValueError("has a number that is no week")
            elif token.kind == "ordinal" and _counts_something_else(tokens, position):
                token = Token("word", token.text)
            elif _is_letter(tokens, position):
                if named or (self._habits["late letters"] and not after_week):
                    token = Token("word", token.text)
                elif token.text in _WEEK_LETTERS:
                    token = Token("letter", token.text, _WEEK_LETTERS.index(token.text) + 1)
            marked.append(token)
        if marked and not any(token.kind == "day" for token in marked):
            return marked
        for position, token in enumerate(marked):
            if token.kind == "except" and not _next_is_day(marked, position):
                marked[position] = Token("word", token.text)
        return marked

    def _check_letters_and_dashes(self, tokens: list[Token], language: Language) -> list[str]:
        """Refuse what may be read in two ways, and return caveats on what probably cannot."""
        letters = [t.text for t in tokens if t.kind == "day" and len(t.text) == 1 and t.text < "{"]
        repeated = len(letters) > len(set(letters)) and all(t.kind != "number" for t in tokens)
        if repeated and all(
            token.kind not in ("side", "or", "ordinal", "letter") for token in tokens
        ):
            raise ValueError("has one letter for two weekdays; spell them out")
        if letters and any(token.kind == "day" and len(token.text) > 5 for token in tokens):
            raise ValueError(f"has '{letters[0]}', which may be a weekday or a code; spell it out")
        caveats = []
        for position, token in enumerate(tokens):
            if is_range(tokens, position) and tokens[position - 1].kind == "day":
                span = (tokens[position + 1].value - tokens[position - 1].value) % 7
                if span in (2, 3) and self._habits[f"lists with {token.text}"]:
                    raise ValueError("may be a range or only two days; list the days with commas")
                if span in (2, 3) and not token.text.isalpha():
                    caveats.append(
                        "a dash between two days is read as all the days from one to the other"
                    )
        return caveats

    @cached_property
    def _habits(self) -> Counter[str]:
        """How many of the column's cells show each habit that bears on the others."""
        habits: Counter[str] = Counter()
        serial = []
        half_weeks: set[int] = set()
        for scanned in self._scanned:
            tokens = in_language(scanned, self.languages[0])
            if not (days := [token.value for token in tokens if token.kind == "day"]):
                continue
            habits["only days"] += all(token.kind != "word" for token in tokens)
            habits["x"] += any(token.text == "x" for token in tokens)
            serial.append(tokens[0].value == days[0] + 1 and tokens[0].kind == "number")
            for position, token in enumerate(tokens):
                beside_day = position > 0 and tokens[position - 1].kind in ("day", "comma", "and")
                if token.kind == "number" and beside_day and token.value > self._weeks:
                    habits["large numbers"] += token.value > _WEEKS_IN_A_MONTH
                    habits["fifth week"] += token.value == _WEEKS_IN_A_MONTH
                if beside_day and token.kind == "word" and re.fullmatch("[e-k]", token.text):
                    habits["late letters"] += tokens[position - 1].kind == "day"
                if joins(tokens, position) and not is_range(tokens, position):
                    habits[f"lists with {token.text}"] += 1
                elif joins(tokens, position) and len(days) == 2 and token.text == "-":
                    half_weeks |= {days[0]} if days[1] - days[0] == 3 else set()
            habits["other lists"] += len(days) > 1 and all(t.kind != "until" for t in tokens)
        # A column of "Mon-Thu" and "Tue-Fri" alone is how twice a week is often written.
        habits["lists with -"] += len(half_weeks) > 1 and not habits["other lists"]
        # "1 Monday", "2 Tuesday" and so on are numbered to keep them in order.
        habits["serial numbers"] = len(serial) > 1 and all(serial)
        return habits


def mentions_days(cell: str) -> bool:
    """Whether a cell has a word that may be a weekday. This is quick, and reads nothing."""
    words = bare_words(cell) if len(cell) <= _LONGEST_CELL else []
    if any(languages_with(word) or word in v.WEEKDAY_GROUPS for word in words):
        return True
    return (
        len(words) == 1
        and len(words[0]) < 12
        and _fit((Token("word", words[0]),), languages()[0]) > 0
    )


def _bare_rate(cell: str) -> Rate | None:
    try:
        number = parse_number(cell, "," if "," in cell else ".")
    except ValueError:
        return whole_rate(v.plain(cell).rstrip("."))
    if number % 1:
        raise ValueError(f"'{cell}' asks for {number:g} visits; use a whole number, or words")
    return Rate(int(number), "period")


@lru_cache(maxsize=65_536)
def _fit(tokens: tuple[Token, ...], language: Language) -> int:
    """How much of a cell a language explains: the letters of its weekdays, and its "and"."""
    found = in_language(tokens, language)
    letters = sum(len(token.text) for token in found if token.kind == "day")
    own = sum(token.text in (language.conjunction, language.alternative) for token in found)
    return 2 * letters + own if letters else 0


def _best_languages(cells: list[tuple[Token, ...]], heading: set[str]) -> list[Language]:
    def merit(language: Language) -> tuple[int, bool, int]:
        in_heading = any(word.endswith(day) for word in heading for day in language.units["day"])
        return sum(_fit(tokens, language) for tokens in cells), in_heading, -language.group

    merits = {language: merit(language) for language in languages()}
    best = max(merits.values())
    return [language for language, own in merits.items() if own == best]


def _is_letter(tokens: list[Token], position: int) -> bool:
    """Whether a token is a lone letter, and not the "a" of "lunes a viernes"."""
    token = tokens[position]
    if not re.fullmatch("[a-k]", token.text) or token.kind == "day":
        return False
    if token.kind == "word":
        return True
    between_days = (
        position > 0 and tokens[position - 1].kind == "day" and _next_is_day(tokens, position)
    )
    has_b = any(other.text == "b" for other in tokens)
    before_hours = position + 1 < len(tokens) and tokens[position + 1].kind == "hours"
    between_weeks = position > 0 and tokens[position - 1].kind in ("number", "ordinal")
    return token.text == "a" and not (before_hours or between_weeks) and (has_b or not between_days)


def _counts_something_else(tokens: list[Token], position: int) -> bool:
    """Whether an ordinal belongs to a word that is not understood, as in "Monday 2nd shift"."""
    later = [token.kind for token in tokens[position + 1 :]]
    return later[:1] == ["word"] and "day" not in later


def _next_is_day(tokens: list[Token], position: int) -> bool:
    following = (token.kind for token in tokens[position + 1 :] if token.kind != "filler")
    return next(following, "") == "day"


def _require_no_denial(tokens: list[Token]) -> None:
    """Refuse a cell whose days follow words such as "no collection"."""
    opening = list(takewhile(lambda token: token.kind != "day", tokens))
    pairs = (f"{one.text} {other.text}" for one, other in pairwise(opening))
    if len(opening) < len(tokens) and any(whole_rate(pair) == NEVER for pair in pairs):
        raise ValueError("says which days are left out; name the days that are served")


def _require_no_lost_day(tokens: list[Token], language: Language) -> None:
    """Refuse a cell in which a word that is not understood may be a day, or change the weeks."""
    first_day = next((n for n, token in enumerate(tokens) if token.kind == "day"), -1)
    has_days = first_day >= 0
    for position, token in enumerate(tokens):
        if token.kind != "word":
            continue
        before = tokens[position - 1].kind if position else ""
        after = tokens[position + 1].kind if position + 1 < len(tokens) else ""
        word = token.text
        if word in v.UNSAFE:
            raise ValueError("says which days are left out; name the days that are served")
        listed = before in ("and", "or", "every") or after in ("and", "or")
        listed = listed and "word" not in (before, after)
        # A short word in a list of days is probably a day too.
        short = len(word) < 3 and before != "word" and after != "word" and word.isalpha()
        short = short and word.isascii() and not (len(word) == 1 and before == "day" and word < "l")
        opens_sentence = after == "day" and before == "filler" and position == first_day - 1
        short = short and not (opens_sentence and len(tokens[first_day].text) >= SPELT)
        foreign = len(word) > 2 and any(word in other.weekdays for other in languages_with(word))
        close = is_misspelt_day(word, language)
        if (
            (foreign and before != "word")
            or (close and len(word) > 2)
            or (has_days and (listed or short))
        ):
            raise ValueError(f"has '{word}', which is no weekday in the column's language")
        about_weeks = "week" in (before, after) or "month" in (before, after)
        if has_days and (about_weeks or re.fullmatch(f"{v.ODD}|{v.EVEN}", word)):
            raise ValueError(
                f"has '{word}', which may limit it to some weeks or to one side; write it like "
                "'Mon week A', 'Mon odd weeks' or 'odd side Mon'"
            )
