"""Cutting a cell into its words and phrases, and telling what each is in some language."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import Any, NamedTuple

from prpp.model.service.rule import EVEN_MONTHS, MONTHS, ODD_MONTHS
from prpp.sources.schedules.cells import vocabulary as v
from prpp.sources.schedules.cells.dates import possible_dates, season_between, whole_months
from prpp.sources.schedules.cells.hours import HOURS
from prpp.sources.schedules.cells.languages import Language, names_of_several_words, unit_words
from prpp.sources.schedules.cells.rates import rate_at

LAST_WEEK = -1  # of the month


class Token(NamedTuple):
    """A word or a phrase of a cell."""

    # "day", "rate", "side", "months", "parity", "alternate", "number", "ordinal", "letter",
    # "week", "month", "every", "and", "or", "until", "except", "comma", "hours", "season",
    # "begins", "filler", or else "word" for what is not understood.
    kind: str
    text: str
    value: Any = None


_ORDINAL = (
    r"([1-5])(?:st|nd|rd|th|ere?|re|eme|ste|de|[eoa°]|:[ea]|-?(?:и|я|ыи|ои|ии|ая))(?![^\W\d])"
)
_WORD = re.compile(r"\d+[.]?|[-–—~〜&+/,;、・]|[^\s\d!-/:-@\[-`{-~–—〜«»“”„·、。・]+")
_MONTH = (
    r"\b(?:jan(?:uary)?|feb(?:ruary)?|mar(?:ch)?|apr(?:il)?|may|june?|july?|aug(?:ust)?|"
    r"sep(?:t|tember)?|oct(?:ober)?|nov(?:ember)?|dec(?:ember)?)\b"
)
_LISTED_MONTHS = re.compile(rf"in {_MONTH}(?:(?:,| and) {_MONTH})*")
_FROM = v.any_of("starting|beginning|from|vom?n?|ab|du|del?|dal|desde|vanaf|van")
_TO = r" ?(?:[-–—]|to|through|thru|until|bis|au|al?|tot) ?"
_NAME = r"[^\W\d_]{3,}[.]?"
# Both ends of a season are written alike, so that the 2 of "Mon 2 Apr-Nov" stays a week.
_SEASONS = [
    re.compile(rf"(?:{_FROM} )?({end})(?:(?<=\W)|\b){_TO}({end})(?![\w:])")
    for end in (
        rf"{_NAME} \d\d?(?:st|nd|rd|th)?",
        rf"\d\d?(?:[.]|st|nd|rd|th|er)? (?:de )?{_NAME}",
        r"\d\d?[.]\d\d?[.]",
        _NAME,
    )
]
_BEGINS = re.compile(rf"{_FROM} (\d{{4}}-\d\d-\d\d|\d\d?[.]\d\d?[.]\d{{4}})")
_ASIAN_DAYS = "月火水木金土日一二三四五六天월화수목금토일"
_PORTUGUESE = ("segunda", "terca", "quarta", "quinta", "sexta")


@lru_cache(maxsize=8192)
def scan(cell: str) -> tuple[Token, ...]:
    """A cell's tokens as far as all languages agree. Raises ValueError on an unclear phrase."""
    # Without its accent, "št" would be the Slovak Wednesday; see MORE_WEEKDAYS.
    cell = re.sub(r"\b[šŠ][tT]\b", "sht", cell)
    cell = re.sub(r"(?<=[a-z]{2})(?=[A-D]\b)", " ", cell)  # MondayA
    text, position = _spaced(v.plain(cell)), 0
    tokens: list[Token] = []
    while word := _WORD.search(text, position):
        token, position = _phrase(text, word.start()) or (_word(word.group()), word.end())
        tokens += _asian(token)
    return tuple(tokens)


def bare_words(cell: str) -> list[str]:
    """A cell's words, found quickly, to tell whether it may hold a weekday at all."""
    found = _WORD.findall(_spaced(v.plain(cell)))
    return [token.text for word in found for token in _asian(Token("word", word))]


def in_language(tokens: tuple[Token, ...], language: Language) -> list[Token]:
    """Tokens with their words understood in one language."""
    alone = tokens[0].text if len(tokens) == 1 and tokens[0].kind == "word" else ""
    if language.weekday(alone) is None and (days := _run_of_days(alone, language, -1)):
        return days
    found = []
    for token in tokens:
        if token.kind != "word":
            found.append(token)
        elif (day := language.weekday(token.text)) is not None:
            found.append(Token("day", token.text, day))
        elif token.text in v.WEEKDAY_GROUPS:
            found += [Token("day", token.text, day) for day in v.WEEKDAY_GROUPS[token.text]]
        else:
            found.append(_other_word(token.text, language))
    return found


def _spaced(text: str) -> str:
    """Plain text in which each weekday is a word of its own."""
    text = names_of_several_words().sub(lambda name: name.group().replace(" ", ""), text)
    # In Portuguese the weekdays are numbered, and Monday is "2ª feira".
    numbered = r"(?<!\d)([2-6])[.]?a\b"
    if not re.search(r"[a-z]{3}", re.sub(r"feiras?|sab[a-z]*|dom[a-z]*", "", text)):
        text = re.sub(numbered, lambda day: _PORTUGUESE[int(day[1]) - 2], text)
    text = re.sub(rf"{numbered}(?=[- ]feira)", lambda day: _PORTUGUESE[int(day[1]) - 2], text)
    text = re.sub(r"[- ]feiras?\b", "", text)
    if text.isascii():
        return text
    text = re.sub(
        r"第((?:[1-5一二三四五][・,、第 ]*)+)[个個週周]?(?![一二三四五六])", _asian_ordinals, text
    )
    text = re.sub(r"((?:[1-5][・,、 ]*)+)回目の?", _asian_ordinals, text)
    text = re.sub(r"(.)(?:曜日?|요일)", r" \1 ", text)
    text = re.sub(r"(?:[毎每]?[周週]|每?星期|礼拜)([一二三四五六日天])(?![回次])", r" \1 ", text)
    return re.sub(
        r"(隔週|隔周|격주|毎週|매주|最終|または|以外|除く|除外|제외|[或至]|[첫둘셋넷]째)",
        r" \1 ",
        text,
    )


def _asian_ordinals(found: re.Match[str]) -> str:
    numbers = re.findall("[1-5一二三四五]", found[1])
    return " " + " ".join(f"{v.CARDINALS.get(number, number)}th" for number in numbers) + " "


def _asian(token: Token) -> Iterator[Token]:
    """Weekdays of one character are written with no space between them, as in "月木"."""
    if token.kind == "word" and re.fullmatch(f"[{_ASIAN_DAYS}と和]{{2,}}", token.text):
        yield from (Token("and" if letter in "と和" else "word", letter) for letter in token.text)
    else:
        yield token


def _word(text: str) -> Token:
    if text[0].isdecimal():
        return Token("number", text, int(text.rstrip(".")[:9]))
    if text in ",;、・":
        return Token("comma", text)
    return Token("word", text)


def _time_of_year(text: str, start: int) -> tuple[Token, int] | None:
    """A first date, a list of months or a season that begins at a position."""
    if (found := _BEGINS.match(text, start)) and (dates := possible_dates(found[1])):
        return Token("begins", found.group(), dates[""]), found.end()
    if found := _LISTED_MONTHS.match(text, start):
        named = {MONTHS.index(name[:3].title()) + 1 for name in re.findall(_MONTH, found.group())}
        return Token("months", found.group(), tuple(sorted(named))), found.end()
    for pattern in _SEASONS:
        if (found := pattern.match(text, start)) and (season := season_between(found[1], found[2])):
            if months := whole_months(season):
                return Token("months", found.group(), months), found.end()
            return Token("season", found.group(), season), found.end()
    return None


def _phrase(text: str, start: int) -> tuple[Token, int] | None:
    if time_of_year := _time_of_year(text, start):
        return time_of_year
    for pattern, kind, value in _phrases():
        if found := pattern.match(text, start):
            return Token(kind, found.group(), value), found.end()
    if rate := rate_at(text, start):
        return Token("rate", text[start : rate[1]], rate[0]), rate[1]
    for pattern, kind in _LATE_PHRASES:
        if found := pattern.match(text, start):
            number = int(found[1]) if kind == "ordinal" else None
            return Token(kind, found.group(), number), found.end()
    return None


_ALTERNATE = v.any_of(
    "every other|alternat(?:e|ing)|alt|varannan|om de andere|hver and(?:en|re)|annenhver|"
    "co drug[ia]|joka toinen"
)
_LATE_PHRASES = (
    (re.compile(_ORDINAL), "ordinal"),
    (re.compile(rf"{_ALTERNATE}\b"), "alternate"),
    (re.compile(rf"{v.EVERY}\b"), "every"),
)


@cache
def _phrases() -> list[tuple[re.Pattern[str], str, Any]]:
    def either_order(adjective: str, noun: str) -> str:
        return rf"(?:{v.EVERY} )?(?:{adjective}[ -]?(?:{noun})|(?:{noun}) {adjective})"

    month = "|".join([*unit_words("month"), "月", "월"])
    week = "|".join([*unit_words("week"), "kalenderwochen?"])
    phrases: list[tuple[str, str, Any]] = [
        (rf"{HOURS}|{v.TIMES_OF_DAY}|[ap]m\W*$", "hours", None),
        ("t/m|t[.]e[.]m[.]?|fino a[l]?|jusqu ?au?", "until", None),
        # Whether a street has parking signs makes no difference to the sweeper's days.
        ("(?:not |un)?posted", "filler", None),
        # "R3" is a round, and not a Thursday.
        (r"[e-vx-z]\d+", "word", None),
        (r"w(?=\d)", "week", None),
        *(
            (f"week {word}", "number", n)
            for n, word in enumerate(("one", "two", "three", "four"), 1)
        ),
        (either_order(v.ODD, month), "months", ODD_MONTHS),
        (either_order(v.EVEN, month), "months", EVEN_MONTHS),
        (either_order(v.ODD, week), "parity", 1),
        (either_order(v.EVEN, week), "parity", 0),
        *((f"{side[0]}s|{side[0]}/s", "side", side) for side in ("north", "south", "east", "west")),
        *((either_order(v.any_of(w), v.SIDE), "side", side) for side, w in v.SIDES.items()),
    ]
    end = r"(?![^\W\d_\u3000-\ud7ff])"
    return [(re.compile(f"(?:{pattern}){end}"), kind, value) for pattern, kind, value in phrases]


def _other_word(word: str, language: Language) -> Token:
    if word in v.ORDINALS or word in v.LAST:
        return Token("ordinal", word, v.ORDINALS.get(word, LAST_WEEK))
    if language.code not in v.AT_HOME.get(word, language.code).split():
        return Token("word", word)
    kinds = {
        "and": word == language.conjunction or word in v.AND,
        "or": word == language.alternative or word in v.OR,
        "week": word in unit_words("week"),
        "month": word in unit_words("month"),
        "until": word in v.UNTIL,
        "except": word in v.EXCEPT and not (language.code == "pt" and word == "no"),
        "filler": word in v.FILLERS or word in unit_words("day"),
    }
    return Token(next((kind for kind, fits in kinds.items() if fits), "word"), word)


def _run_of_days(word: str, language: Language, after: int) -> list[Token] | None:
    """Abbreviations in the order of the week with nothing between them, such as "MWF"."""
    if not word:
        return []
    for length in (3, 2, 1):
        day = language.weekdays.get(word[:length], -1)
        if day > after and (rest := _run_of_days(word[length:], language, day)) is not None:
            return [Token("day", word[:length], day), *rest]
    return None
