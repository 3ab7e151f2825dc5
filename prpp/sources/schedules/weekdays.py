"""Reading weekdays in the common languages: "Mon/Thu", "Mo, Do", "lundi à vendredi", "月 木"."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, lru_cache

from prpp.sources.tables.text import fold

# Monday to Sunday. A word also stands for its first three or more letters.
_LANGUAGES = {
    "en": "mondays,mo,m tuesdays,tu,t wednesdays,weds,we,w thursdays,th,r fridays,fr,f "
    "saturdays,sa sundays,su",
    "de": "montags,mo dienstags,di mittwochs,mi donnerstags,do freitags,fr "
    "samstags,sonnabend,sa sonntags,son,so",
    "fr": "lundis,lu mardis,ma mercredis,me jeudis,je vendredis,ve samedis,sa dimanches,di",
    "es": "lunes,lu martes,ma miércoles,mi jueves,ju viernes,vi sábados,sa domingos,do",
    "it": "lunedì,lu martedì,ma mercoledì,me giovedì,gi venerdì,ve sabato,sa domenica,do",
    "pt": "segundas terças quartas quintas sextas sábados domingos",
    "nl": "maandag,ma dinsdag,di woensdag,wo donderdag,do vrijdag,vr zaterdag,za zondag,zo",
    "sv": "måndagar tisdagar onsdagar torsdagar fredagar lördagar söndagar",
    "da": "mandager tirsdager onsdager torsdager fredager lørdager søndager",
    "fi": "maanantai,ma tiistai,ti keskiviikko,ke torstai,to perjantai,pe lauantai,la sunnuntai,su",
    "pl": "poniedziałek,pn wtorek,wt środa,śr czwartek,cz piątek,pt sobota,sb,so niedziela,nd",
    "cs": "pondělí,po úterý,út středa,st čtvrtek,čt pátek,pá sobota,so neděle,ne",
    "hu": "hétfő kedd szerda csütörtök péntek szombat vasárnap",
    "ro": "luni marți miercuri joi vineri sâmbătă duminică",
    "tr": "pazartesi,pzt salı çarşamba perşembe cuma,cum cumartesi,cmt pazar,paz",
    "el": "δευτέρα τρίτη τετάρτη πέμπτη παρασκευή σάββατο κυριακή",
    "ru": "понедельник,пн вторник,вт среда,ср четверг,чт пятница,пт суббота,сб воскресенье,вс",
    "uk": "понеділок,пн вівторок,вт середа,ср четвер,чт пятниця,пт субота,сб неділя,нд",
    "ja": "月 火 水 木 金 土 日",
    "zh": "一 二 三 四 五 六 日,天",
    "ko": "월 화 수 목 금 토 일",
}
DAY_WORDS = tuple(word for days in _LANGUAGES.values() for word in re.split("[ ,]", days))

_FILLERS = re.compile(r"曜日?|毎週|每|星期|[周週]|요일|매주|[- ]feiras?|'")
_TOKEN = re.compile(r"\d+|[\u3000-\ud7ff]|[^\W\d_]+|[-–—~]")
_AND = {
    fold(w)
    for w in [
        "and",
        "und",
        "et",
        "y",
        "e",
        "en",
        "och",
        "og",
        "ja",
        "i",
        "и",
        "ve",
        "every",
        "each",
        "on",
        "only",
        "jeden",
        "le",
        "les",
        "、",
    ]
}
_AND |= {"・", "と", "和"}
_TO = {"-", "–", "—", "~", "〜", "至", "to", "through", "thru", "bis", "a", "au", "al", "tot"}
_WEEK = {"week", "wk", "woche", "semaine", "semana"}
_INITIALS = re.compile(r"(m)?(tu|t(?!h))?(w)?(th|r)?(f)?(sa)?(su)?")  # MWF, TTh

# A weekday from 0 for Monday, and the week that it is limited to, or 0.
Days = frozenset[tuple[int, int]]


class DayReader:
    """Reads the cells of one column.

    "Di" is Tuesday in German and Sunday in French, so the column's other cells have a say.
    """

    def __init__(self, cells: Iterable[str] = ()) -> None:
        self._votes = Counter(language for cell in set(cells) for language in _readings(cell))

    def __call__(self, text: str) -> Days | None:
        """The days that a cell names, or None. Raises ValueError if languages disagree."""
        readings = _readings(text)
        most = max((self._votes[language] for language in readings), default=0)
        meanings = {days for language, days in readings.items() if self._votes[language] == most}
        if len(meanings) > 1:
            raise ValueError(f"'{text}' means different days in different languages; spell it out")
        return meanings.pop() if meanings else None


def names_days(text: str) -> bool:
    """Whether some language reads a cell as weekdays."""
    return bool(_readings(text))


@cache
def _words() -> dict[str, dict[str, int]]:
    """For each word, its weekday in each language that has it."""
    words: dict[str, dict[str, int]] = {}
    for language, week in _LANGUAGES.items():
        spelt = [(fold(w), day) for day, ws in enumerate(week.split()) for w in ws.split(",")]
        shortened = [(word[:n], day) for word, day in spelt for n in range(3, len(word))]
        for word, day in shortened + spelt:
            words.setdefault(word, {})[language] = day
    return words


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, Days]:
    if len(text) > 1500:
        return {}
    plain = _FILLERS.sub(" ", fold(text))
    tokens = [t for t in _TOKEN.findall(plain) if t not in _AND and t not in _WEEK]
    if not tokens:
        return {}
    if tokens[0] not in _words() and (initials := _INITIALS.fullmatch(plain)):
        return {"en": frozenset((day, 0) for day, found in enumerate(initials.groups()) if found)}
    readings = {language: _read(tokens, language) for language in _words().get(tokens[0], ())}
    return {language: days for language, days in readings.items() if days}


def _read(tokens: list[str], language: str) -> Days | None:
    days: list[tuple[int, int]] = []
    until = False
    for position, token in enumerate(tokens):
        if token in _TO:
            # "Mon-Fri" is a range, but "Mon-Wed-Fri" is a list.
            around = tokens[max(position - 2, 0) : position + 3]
            until = sum(other in _TO for other in around) == 1
        elif token.isdecimal() and len(token) < 3 and int(token) and not days[-1][1] and not until:
            days[-1] = (days[-1][0], int(token))
        elif (day := _words().get(token, {}).get(language)) is None:
            return None
        else:
            last, week = days[-1] if until else (day - 1, 0)
            days += [((last + step) % 7, week) for step in range(1, (day - last) % 7 + 1)]
            until = False
    return None if until else frozenset(days)
