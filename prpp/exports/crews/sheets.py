"""Driver sheets: for each route a page with its map and its streets, and then its cues."""

from math import ceil
from typing import NamedTuple

from prpp.exports.crews.cues import Action, cues
from prpp.exports.crews.instructions import Instruction, instructions
from prpp.exports.crews.sketch import Sketch, Sketcher, text_width
from prpp.exports.crews.turns import Turns
from prpp.exports.crews.wording import Heading, Line, Wording
from prpp.exports.languages import Language, isolated, language
from prpp.exports.pages import page
from prpp.exports.places import guess_label
from prpp.exports.residents.days import spans_text
from prpp.exports.routes import routes_to_drive
from prpp.exports.summary import RouteSummary, summaries
from prpp.model.plans.plan import Plan, Route
from prpp.model.results.figures import figures

# The layout of sheets.css, in millimetres, on paper that is as short as Letter.
_FIRST_PAGE_MM = 200.0  # for the map and the streets under it
_SMALLEST_MAP_MM = 85.0
_STREET_MM, _STREET_COLUMNS, _LETTERS_IN_AN_ENTRY = 3.3, 4, 21
_CUES_MM = 2 * 122.0  # in two columns under a close-up, less what a column's end wastes
_CUE_MM, _LINE_MM = 2.0, 3.5  # the frame of a cue, and each line in it
_LETTERS_IN_A_HEADING, _LETTERS_IN_A_LINE = 38, 46

_SAME_VISIT_MINUTES = 10.0  # A street that the truck is back in so soon is listed once.


class _Entry(NamedTuple):
    """A street or a stop on a route's first page."""

    number: int  # of its cue
    time: str
    name: str
    signs: set[str]  # those of the key for reversing, walking and containers
    action: Action


class _Told(NamedTuple):
    """An instruction in words."""

    instruction: Instruction
    heading: Heading
    lines: list[Line]
    time: str

    @property
    def height_mm(self) -> float:
        """The room that it needs on paper."""
        rows = ceil(text_width(self.heading.lead + self.heading.subject) / _LETTERS_IN_A_HEADING)
        for line in self.lines:
            rows += ceil(text_width(line.street + line.text) / _LETTERS_IN_A_LINE)
        return _CUE_MM + _LINE_MM * rows


class _Part(NamedTuple):
    """One page of a route's cues, with their map."""

    told: list[_Told]
    sketch: Sketch


class _Sheet(NamedTuple):
    route: Route
    summary: RouteSummary
    words: Wording
    overview: Sketch
    entries: list[_Entry]
    parts: list[_Part]


def sheets(plan: Plan, *, day: int | None, miles: bool, with_cues: bool = True) -> bytes:
    """One HTML file. Each route has a page to work from, and then its cues with close-ups."""
    routes, turns = routes_to_drive(plan, day), Turns(plan.network)
    say = language(plan.settings.language)
    sketcher, found = Sketcher(plan, say, miles), []
    for route, summary in zip(routes, summaries(plan, routes, say), strict=True):
        words = Wording(plan, route, say, miles)
        joined = instructions(cues(plan, route, turns))
        entries = _entries(joined, words, say)
        listed = {entry.number for entry in entries}
        rows = sum(
            ceil((text_width(e.name) + 2 * len(e.signs)) / _LETTERS_IN_AN_ENTRY) for e in entries
        )
        list_mm = _STREET_MM * ceil(rows / _STREET_COLUMNS)
        map_mm = max(_FIRST_PAGE_MM - list_mm, _SMALLEST_MAP_MM)
        overview = sketcher.overview(route, [own for own in joined if own.number in listed], map_mm)
        parts = [
            _Part(told, sketcher.close_up(route, [own.instruction for own in told]))
            for told in (_pages(joined, words) if with_cues else ())
        ]
        found.append(_Sheet(route, summary, words, overview, entries, parts))
    totals, guessed = figures(plan, routes), bool(guess_label(plan))
    return page("sheets.html", plan, miles, say, sheets=found, totals=totals, guessed=guessed)


def short_sheets(plan: Plan, *, day: int | None, miles: bool) -> bytes:
    """Each route's first page alone, for a crew that knows the town."""
    return sheets(plan, day=day, miles=miles, with_cues=False)


def _entries(joined: list[Instruction], words: Wording, say: Language) -> list[_Entry]:
    """The streets in the order in which they are collected, and the stops between them."""
    entries: list[_Entry] = []
    visits: dict[tuple[object, ...], tuple[_Entry, float]] = {}  # each with when it was last seen
    for number, cue in ((own.number, cue) for own in joined for cue in own.cues):
        time = words.time(cue.minutes)
        if cue.is_stop:
            visits.clear()
            entries.append(_Entry(number, time, words.heading(cue).subject, set(), cue.action))
        elif cue.action == Action.COLLECT or cue.containers:
            name = say("Roundabout") if cue.exit else cue.street._replace(house=0).label(say)
            name = f"{isolated(name)} {spans_text(cue.posted)}".strip()
            entry, seen = visits.get((name, cue.stream), (None, 0.0))
            if entry is None or cue.minutes - seen > _SAME_VISIT_MINUTES:
                entry = _Entry(number, time, name, set(), Action.COLLECT)
                entries.append(entry)
            visits[name, cue.stream] = entry, cue.minutes
            signs = (("↶", cue.reversed_m), ("⋯", cue.on_foot), ("■", cue.containers))
            entry.signs.update(sign for sign, applies in signs if applies)
    return entries


def _pages(joined: list[Instruction], words: Wording) -> list[list[_Told]]:
    """The instructions on as few pages as hold them, filled about evenly."""
    told = [
        _Told(own, words.heading(own.first), words.lines(own.legs), words.time(own.first.minutes))
        for own in joined
    ]
    heights = [own.height_mm for own in told]
    even_mm = sum(heights) / ceil(sum(heights) / (_CUES_MM - max(heights) / 2))
    pages: list[list[_Told]] = [[]]
    page_mm = all_mm = 0.0
    for own, height in zip(told, heights, strict=True):
        has_its_share = all_mm + height / 2 > even_mm * len(pages)
        if pages[-1] and (has_its_share or page_mm + height > _CUES_MM):
            pages.append([])
            page_mm = 0.0
        pages[-1].append(own)
        page_mm, all_mm = page_mm + height, all_mm + height
    return pages
