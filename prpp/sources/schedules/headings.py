"""What a column's heading says about its cells: their unit, and the stream that they are for."""

import re

from prpp.sources.schedules.cells.languages import unit_words
from prpp.sources.schedules.cells.vocabulary import EVEN, ODD, any_of, plain, words
from prpp.sources.schedules.cells.weeks import Weeks, weeks_named
from prpp.sources.schedules.sides import side_named

_STREAMS = {
    "refuse": "refuse|trash|garbage|rubbish|rub|residual|general|household|domestic|msw|rest|"
    "restmüll|restabfall|hausmüll|ordures|omr?|indifferenziat[oa]|secco|resto|basura|lixo|"
    "lixos?|misto|mixed|afval|indiferenciados?|restafval|restavfall|zmieszane|燃やすごみ|燃えるごみ|可燃.*",
    "paper": "paper|card(?:board)?|(?:alt)?papier.*|ppk|carta|papel|papper|papir|古紙",
    "recycling": "rec|recy.*|recicl.*|wertstoff.*|資源.*",
    "food": "food|organics?|org|compost|bio.*|umido|org[aá]nic[oa]s?|gft|matavfall|生ごみ",
    "glass": "glass|(?:alt)?glas|verre|vetro|vidrio|vidro|szkło|.*びん",
    "packaging": "packaging|plastics?|plastica|gelbe?r?|lvp|emballages|envases|embalagens|pmd",
    "garden": "garden|green|grn|yard|grün.*|verde|verts",
    "bulky": "bulky?|sperrmüll|encombrants|ingombranti|粗大.*",
}
_STREAM_PATTERNS = {stream: re.compile(any_of(names)) for stream, names in _STREAMS.items()}
_FREQUENCY = any_of(
    ".*freq.*|frec.*|.*frekv.*|.*h(?:ä|ae)ufigkeit|gyakoriság|sıklı[kğ]ı?|"
    "często.*|četnost|частот.*|頻度|often|times|visits"
)
_INTERVAL = any_of(".*interval.*|.*väli|every|alle|abstand|intervalle|интервал")
# These are said of "every 2 weeks" as well as of "twice a week".
_EITHER = any_of(
    ".*turnus|.*rhythmus|cycle|zyklus|ciclo|periodi.*|cadence|cadenza|rythme|периодичн.*"
)
_HOURS = any_of(
    ".*time|times|hours?|hrs|.*zeit(?:en)?|uhr|heures?|horaires?|hora.*|or[ae]|orario|tijd.*"
)
_SEASON = any_of("seasons?|saison|temporada|stagione|seizoen|época|months")
_ALL_YEAR = any_of(
    "year ?round|all ?year(?: round)?|ganzjährig|toute l ?année|todo (?:el|o) a[nñ]o"
)
_ENDS = {
    "start": any_of(
        "start.*|begin.*|first|from|opens?|von|ab|erste.*|début|de|desde|inicio|inizio|dalle|van"
    ),
    "end": any_of(
        "end(?:e|s|time|date|zeit)?|finish|stop|to|until|closes?|bis|fi[nm]e?|à|hasta|até|alle|tot"
    ),
}
_PER = words(
    "per pro par por a je alla al na za в i x times visits collections days mal fois veces"
)
_WEEKLY = any_of("weekly|w(?:ö|oe)chentl.*|hebdo.*|semanal.*|settimanal.*|wekelijks.*")
_SEVERAL_WEEKS = words("weeks wks wochen semaines semanas settimane weken veckor uger uker недель")
_SEVERAL_DAYS = words("days tage tagen jours días giorni dagen dagar dni дней")
_CALENDAR = words("calendar cal rota kalender calendrier calendario ab")
_ADDED = words("add additional extra more other also second 2nd third 3rd zweiter weitere 2 3")
_IDLE = words(
    "collection collect coll pickup pick up service svc schedule sched of the de di du in list "
    "weekday weekdays wochentag wochentage abfuhr abfuhrtag leerung collecte raccolta recogida "
    "name names no nr number first 1st 1 column"
)


def heading_words(heading: str) -> list[str]:
    """A heading's words, also where only capitals or digits part them."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", heading).replace("/", " per ")
    return re.findall(r"[^\W_]+", plain(spaced))


def counts_in(heading: str) -> str | None:
    """What a bare number under a heading counts, as a phrase with a place for the number.

    It is None where that cannot be told, and "{}" where the number is visits per period.
    """
    found = heading_words(heading)
    per = bool(_PER.intersection(found))
    if _SEVERAL_WEEKS.intersection(found):
        return None if per or any(word.isdigit() for word in found) else "every {} weeks"
    if _has(found, _WEEKLY) or (per and _has_unit(found, "week")):
        return "{} a week"
    if _has_unit(found, "week"):
        return "every {} weeks" if _has(found, _INTERVAL) else None
    for unit, adverb in (("month", "monthly"), ("year", "yearly|annual|annually")):
        if _has(found, adverb) or (per and _has_unit(found, unit)):
            return f"{{}} a {unit}"
    if _has_unit(found, "month"):
        return None
    if _SEVERAL_DAYS.intersection(found) and _has(found, f"{_FREQUENCY}|{_INTERVAL}|{_EITHER}"):
        return "every {} days" if _has(found, f"{_INTERVAL}|{_EITHER}") else None
    return None if _has(found, f"{_INTERVAL}|{_EITHER}") else "{}"


def is_about_frequency(heading: str) -> bool:
    """Whether a heading speaks of how often, or of an interval."""
    found = heading_words(heading)
    counted = bool(_PER.intersection(found)) and any(_has_unit(found, u) for u in ("week", "month"))
    named = _has(found, f"{_FREQUENCY}|{_INTERVAL}|{_EITHER}")
    return named or counted or bool(_SEVERAL_WEEKS.intersection(found))


def is_about_interval(heading: str) -> bool:
    """Whether a heading plainly means the time between visits, in whatever unit."""
    return _has(heading_words(heading), _INTERVAL)


def is_about_weeks(heading: str) -> bool:
    """Whether a heading may stand over the number or the letter of a week."""
    found = heading_words(heading)
    return _has_unit(found, "week") or bool(_CALENDAR.intersection(found)) or _has(found, _EITHER)


def is_about_months(heading: str) -> bool:
    """Whether a heading such as "week of month" says that its weeks are the month's."""
    return _has_unit(heading_words(heading), "month")


def is_about_days(heading: str) -> bool:
    """Whether a heading has a word for "day", perhaps at the end of a longer word."""
    found = heading_words(heading)
    return _has_unit(found, "day") or _has(found, ".*(?:days?|tage?|dag(?:en|ar)?)")


def is_about_hours(heading: str) -> bool:
    """Whether a heading speaks of the time of day."""
    return _has(heading_words(heading), _HOURS)


def is_about_seasons(heading: str) -> bool:
    """Whether a heading speaks of a season, or of months."""
    return _has(heading_words(heading), _SEASON) or is_about_months(heading)


def is_all_year(heading: str) -> bool:
    """Whether a heading such as "year_round" stands over ticks for the rows with no season."""
    return bool(re.fullmatch(_ALL_YEAR, " ".join(heading_words(heading))))


def end_named(heading: str, *, alone: bool = False) -> str:
    """ "start" or "end" if a heading has such a word, or with `alone` is one; else empty."""
    found = heading_words(heading)
    named = [end for end, pattern in _ENDS.items() if _has(found, pattern)]
    return named[0] if len(named) == 1 and (len(found) == 1 or not alone) else ""


def parity_in(heading: str) -> str:
    """ "odd" or "even" if a heading has one of these words; else empty."""
    named = [p for p, word in (("odd", ODD), ("even", EVEN)) if _has(heading_words(heading), word)]
    return named[0] if len(named) == 1 else ""


def adds_days(heading: str) -> bool:
    """Whether a heading such as "Day 2" stands over further visits."""
    return bool(_ADDED.intersection(heading_words(heading))) and not heading.startswith("column ")


def side_in(heading: str) -> str:
    """The side that a heading such as "left day" or "Odd side" names; empty if none."""
    found = heading_words(heading)
    named = [side_named(word) for word in found if len(word) > 2 or word in ("l", "r")]
    sides = set(filter(None, named)) - {"both"}
    return sides.pop() if len(sides) == 1 and not _has_unit(found, "week") else ""


def weeks_in(heading: str) -> Weeks | None:
    """The weeks that a heading such as "Week B" or "day (odd weeks)" names."""
    found = heading_words(heading)
    marks = [
        w
        for w in found
        if len(w) < 3 or w in unit_words("week") or re.fullmatch(f"{ODD}|{EVEN}", w)
    ]
    weeks = weeks_named(" ".join(marks)) if _has_unit(found, "week") else None
    return weeks if weeks and weeks.numbers else None


def subject(heading: str) -> str:
    """What a column is about apart from its role: "paper" for "Paper collection day"."""
    roles = f"{_FREQUENCY}|{_INTERVAL}|{_EITHER}|{_WEEKLY}|{_SEASON}|collectday|start|next|date"
    idle = _IDLE | _PER | _CALENDAR | _ADDED | unit_words("day") | unit_words("week")
    own = [w for w in heading_words(heading) if w not in idle and not re.fullmatch(roles, w)]
    return " ".join(word for word in own if not word.isdigit() and word not in unit_words("month"))


def spelt_subject(heading: str) -> str:
    """A column's subject with its accents, as the name of a stream; else the whole heading."""
    wanted = subject(heading).split()
    own = [word for word in re.findall(r"[^\W_]+", heading.lower()) if plain(word) in wanted]
    return " ".join(own if len(own) == len(wanted) else wanted) or heading


def stream_meant(text: str) -> str:
    """The usual English name of the stream that a heading or a cell names; empty if none."""
    found = [re.sub("(?<=...)(?:day|tag|dag|tonne)$", "", word) for word in heading_words(text)]
    fitting = [s for s, names in _STREAM_PATTERNS.items() if any(map(names.fullmatch, found))]
    # "Household recycling" and "mixed paper" are not refuse.
    return min(fitting, key=lambda stream: stream == "refuse", default="")


def _has(found: list[str], pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in found)


def _has_unit(found: list[str], unit: str) -> bool:
    return bool(unit_words(unit).intersection(found))
