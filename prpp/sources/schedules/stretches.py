"""The part of a street that a row is about, as its cells spell it."""

import re
from collections.abc import Iterator
from functools import lru_cache
from math import inf
from typing import NamedTuple

from prpp.sources.schedules.cells.vocabulary import EVEN, ODD, SIDE, any_of, plain
from prpp.sources.schedules.names import NameIndex
from prpp.sources.schedules.sides import side_named

_END = any_of(
    "end|ende|schluss|fin|final|fine|fim|einde?|slut|loppu|ko[nń]ca|koniec|konec|végig|конца?|конец"
)
_DEAD_END = re.compile(
    rf"(?:the )?(?:{_END}|begin(?:ning)?|start|anfang|debut|inicio|inizio|end of (?:street|road)|"
    r"(?:dead[ -]?end|cul[ -]de[ -]sac)\b.*|sackgasse|wendehammer|wendeplatz)"
)
_WHOLE = re.compile(
    any_of(
        "(?:the )?(?:entire|whole|full)(?: (?:length|street|road))?|all|[-–—]|(?:ganze|gesamte?)"
        "(?: (?:länge|straße))?|komplett|(?:en )?(?:totalité|entier)|toute la rue|tod[oa]|"
        "toda (?:la calle|a extensão)|completa|tutta|intera(?: via)?|geheel|hele straat|hela|cała|"
        "celá|вся|全線|全段"
    )
)
_FROM = any_of(
    "from|between|btwn?|von|vom|ab|zwischen|zw[.]|de|du|depuis|entre|desde|del|da|dal|dalla|tra|fra|"
    "do|van|vanaf|tussen|från|mellan|mellem|mellom|välillä|od|między|mezi|de la|între|από|μεταξύ|"
    "от|с|между|від|між|从"
)
_TO = any_of(
    "to|until|thru|through|bis|à|au|jusqu ?à|jusqu ?au|a|al|alla|hasta|até|ao|fino a|tot|t/m|till|"
    "til|do|po|până la|la|έως|ως|μέχρι|до|по"
)
_AND = any_of("and|&|und|et|y|e|en|och|og|ja|i|és|și|ile|και|и|і|та")
_ARTICLE = any_of("the|der|dem|zur|zum|la|le|el|los|a|o|de|het")
# The separators of two cross streets, the surest first. A name may hold any of the later ones.
_SEPARATORS = (
    r" [-–—~>]+ |[–—~〜→]|から|부터|에서|[至到]",
    rf"(?<=\S) {_TO} ",
    rf" {_AND} |-t[oő]l |[/;]",
    r"[-,]",
)
_CLOSING = r"(?:まで|까지|之间|段|間| arası(?:nda)?| arasi(?:nda)?| kozott|-ig)$"
_MOST_SIDE_WORDS = 3  # as in "left hand side"
_NUMBER = r"(\d{1,6}) ?(?:[a-z]|bis|ter)?"
_NUMBER_SIGN = any_of("nos?|nrs?|n°|nums?|numbers?|hausnr|hnr|civici|n|д|№|#")
_DASH = rf"(?: ?[-–—~] ?| {_TO} )"


class Numbers(NamedTuple):
    """A range of house numbers."""

    low: int
    high: float  # inf for "to the end"

    @property
    def parity(self) -> str:
        """ "odd" or "even" if both ends are, and else empty."""
        if self.high != inf and (self.high - self.low) % 2:
            return ""
        return "odd" if self.low % 2 else "even"


class Stretch(NamedTuple):
    """A street, and what narrows it."""

    name: str
    start: str = ""  # a cross street
    end: str = ""
    numbers: tuple[Numbers, ...] = ()
    side: str = ""
    unread: str = ""  # limits that could not be made out


@lru_cache(maxsize=65_536)
def is_dead_end(text: str) -> bool:
    """Whether a cross street is really the street's own end."""
    return bool(_DEAD_END.fullmatch(plain(text)) or "(dead end)" in plain(text))


def stretch_of(
    names: NameIndex, street: str, start: str, end: str, limits: str, numbers: str
) -> Stretch:
    """A row's stretch from its cells. The street's own cell may hold its limits too."""
    stretch = _in_one_cell(names, street)
    if ranges := house_numbers(f"{start} - {end}") if start and end else None:
        stretch = stretch._replace(numbers=ranges[0])
    elif start or end:
        stretch = stretch._replace(start=start, end=end)
    for text in filter(None, (limits, numbers)):
        stretch = _narrowed(names, stretch, text) or stretch._replace(unread=text)
    return stretch


@lru_cache(maxsize=65_536)
def house_numbers(text: str) -> tuple[tuple[Numbers, ...], str] | None:
    """The ranges in a text such as "1 - 41, 43 - Ende", and "odd" or "even" if it says so."""
    rest, sides = plain(text), []
    for side, word in (("odd", ODD), ("even", EVEN)):
        rest, times = re.subn(rf"\(?\b{word}s?\b(?: {SIDE}\b| only| numbers)?\)?", " ", rest)
        sides += [side] * bool(times)
    rest = " ".join(re.sub(rf"(?<![^\W\d]){_NUMBER_SIGN}[.:]? ?(?=\d)", " ", rest).split())
    ranges = []
    for part in filter(None, re.split(rf" ?[,;/+] ?(?=\d)| {_AND} ", rest.strip(" ,"))):
        if found := re.fullmatch(rf"(?:{_FROM} )?{_NUMBER}{_DASH}{_NUMBER}", part):
            ranges.append(Numbers(*sorted(map(int, found.groups()))))
        elif found := re.fullmatch(
            rf"(?:{_FROM} )?{_NUMBER}(?:{_DASH}{_END}| ?[-+]| ?ff[.]?)", part
        ):
            ranges.append(Numbers(int(found[1]), inf))
        elif found := re.fullmatch(rf"({_FROM} |{_TO} |up to )?{_NUMBER}", part):
            number = int(found[2])
            onward = re.fullmatch(f"{_FROM} ", found[1] or "")
            low = 2 - number % 2 if found[1] and not onward else number
            ranges.append(Numbers(low, inf if onward else number))
        else:
            return None
    if not (ranges or sides):
        return None
    return tuple(r for r in ranges if r.high), sides[0] if len(sides) == 1 else ""


def cross_streets(names: NameIndex, text: str) -> tuple[str, str] | None:
    """The two cross streets in one cell. The town's names decide where the cell is cut."""

    def known(half: str) -> int:
        return int(_is_known(names, half))

    def named(half: str, opening: str) -> str:
        """Half a cell without its "from" and its article, unless they are part of the name."""
        bare = re.sub(rf"^{opening}(?: |(?<=从))", "", half.strip(" ,"))
        options = (half.strip(" ,"), bare, re.sub(rf"^{_ARTICLE} |^l(?=\w)", "", bare))
        fallback = re.sub(rf"^{_ARTICLE} ", "", bare)
        return next((option for option in options if known(option)), fallback)

    cell = re.sub(_CLOSING, "", plain(text[:300]))
    opens = re.match(f"{_FROM} ", cell)  # After "between", an "and" surely parts two streets.
    cuts = [
        (rank, named(cell[: cut.start()], _FROM), named(cell[cut.end() :], _TO))
        for rank, separator in enumerate(_SEPARATORS)
        for cut in re.finditer(separator, cell)
    ]
    fits = [
        (known(start) + known(end), -rank, -position, start, end)
        for position, (rank, start, end) in enumerate(cuts)
        if start and end and (rank < (3 if opens else 2) or known(start) or known(end))
    ]
    return max(fits)[3:] if fits else None


def _narrowed(names: NameIndex, stretch: Stretch, limits: str) -> Stretch | None:
    """A stretch with the limits in a text, or None if the text is no limits."""
    if _WHOLE.fullmatch(plain(limits)):
        return stretch
    if found := house_numbers(limits):
        return stretch._replace(numbers=found[0], side=found[1] or stretch.side)
    if _says_side(limits) and (side := side_named(limits)):
        return stretch._replace(side=side)
    ends = cross_streets(names, limits)
    # "North Street to Kiln Road" names no side, so the town's own names come first.
    if not (ends and all(_is_known(names, end) for end in ends)):
        for side, rest in _sides_apart(limits):
            if narrowed := _narrowed(names, stretch._replace(side=side), rest):
                return narrowed
    return stretch._replace(start=ends[0], end=ends[1]) if ends else None


def _is_known(names: NameIndex, cross: str) -> bool:
    return is_dead_end(cross) or bool(names.exact(cross).names)


def _says_side(text: str) -> bool:
    """Whether a text has the word "side", or one that can mean nothing but a side."""
    spelt = len(text) > 3 and side_named(text) in ("left", "right")
    return spelt or bool(re.search(rf"\b{SIDE}$|^{SIDE}\b|seite$", plain(text)))


def _sides_apart(limits: str) -> Iterator[tuple[str, str]]:
    """Each side that stands before or after some limits, with those limits.

    A point of the compass may be part of a cross street's name. It counts as a side only with
    the word "side", before "from", or apart from the limits by a comma, a colon or brackets.
    """
    gaps = list(re.finditer(r"[\s,:;()\[\]]+", limits))
    before = [(limits[: g.start()], g, limits[g.end() :]) for g in gaps[:_MOST_SIDE_WORDS][::-1]]
    after = [(limits[g.end() :], g, limits[: g.start()]) for g in gaps[-_MOST_SIDE_WORDS:]]
    for words, gap, rest in (*before, *after):
        words, rest = words.strip("()[] "), rest.strip("()[] ")
        follows = re.match(rf"{_FROM} ", plain(rest)) and limits.startswith(words)
        plainly = _says_side(words) or gap.group().strip() or follows
        if rest and plainly and (side := side_named(words)):
            yield side, rest


def _in_one_cell(names: NameIndex, cell: str) -> Stretch:
    """The stretch in a cell such as "Ulmenweg 1 - 41" or "Ash Street (Kiln Road to Lark Road)"."""
    if not cell or len(cell) > 300 or names.exact(cell).names:
        return Stretch(cell)
    unsure = None
    for name, limits in _cuts(cell):
        if names.exact(name).names:
            if stretch := _narrowed(names, Stretch(name), limits):
                return stretch
        elif not (unsure or name[-1].isdigit()) and (found := house_numbers(limits)):
            # A single number after an unknown name is as likely a part of that name.
            ranged = any(numbers.low != numbers.high for numbers in found[0])
            if ranged:
                unsure = Stretch(name, numbers=found[0], side=found[1])
    return unsure or Stretch(cell)


def _cuts(cell: str) -> Iterator[tuple[str, str]]:
    """Each way to part a cell into a name and limits, with the longest name first."""
    for gap in reversed(list(re.finditer(r"[\s,:(\[]+(?:[-–—] )?|(?<=\.)(?=\d)", cell))):
        limits = cell[gap.end() :]
        if gap.start() and limits:
            yield cell[: gap.start()], limits if "(" in limits else limits.rstrip(")]")
    if leading := re.match(r"(\d[\d\s,–-]*[a-zA-Z]?)\s+(\D.*)", cell):
        yield leading[2], leading[1]
