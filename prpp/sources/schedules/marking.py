"""Writing what some rows ask for into the marks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import partial, reduce
from itertools import chain, combinations
from typing import Any, NamedTuple

import numpy as np

from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar, days_of
from prpp.model.service.hours import EVERY_DAY, Hours, Span, hours_from, overlap, spans_on
from prpp.model.service.rule import WEEKDAYS
from prpp.model.town.marks import LEFT, RIGHT, WHOLE_STREET, Marks
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.model.words import count
from prpp.sources.schedules.asks import Ask
from prpp.sources.schedules.clock import on_weekdays
from prpp.sources.schedules.rows import Row
from prpp.sources.schedules.sides import side_named
from prpp.sources.schedules.visits import Visits, combine

_Edits = list[tuple[list[int], dict[str, Any]]]  # groups of streets, each with its new marks


class Claim(NamedTuple):
    """What one row asks of a street, or of one of its kerbs."""

    row: Row
    ask: Ask
    kerb: int  # LEFT, RIGHT or WHOLE_STREET


def round_names(marks: Marks) -> list[str]:
    """The names of today's rounds, of streets and of containers."""
    visits = {
        visit for own in (marks, *marks.streams.values()) for v in set(own.rounds) for visit in v
    }
    return sorted({name for _, name in visits} | {c.round for c in marks.containers if c.round})


def claims_by_street(rows: Iterable[Row]) -> list[tuple[list[Claim], list[int]]]:
    """For each stream, the streets that have the same claims, with those claims."""
    claims: list[Claim] = []
    on_street = defaultdict(list)
    for row in rows:
        for ask in row.asks:
            whole = sorted(set(row.streets).difference(ask.left, ask.right))
            for kerb, streets in ((WHOLE_STREET, whole), (LEFT, ask.left), (RIGHT, ask.right)):
                for street in streets:
                    on_street[ask.stream, street].append(len(claims))
                claims += [Claim(row, ask, kerb)] * bool(streets)
    groups = defaultdict(list)
    for (_, street), positions in on_street.items():
        groups[tuple(positions)].append(street)
    return [([claims[p] for p in positions], streets) for positions, streets in groups.items()]


def at_odds(claims: Sequence[Claim], calendar: Calendar) -> bool:
    """Whether some claims ask for different visits or hours on one kerb, in the same weeks."""

    def weeks(ask: Ask) -> set[int]:
        days = days_of(ask.visits.pinned) or range(calendar.days)
        return {calendar.week(day) for day in days}

    distinct = {(c.kerb, c.ask.side, c.ask.visits, c.ask.hours): c for c in claims}
    for one, other in combinations(distinct.values(), 2):
        opposite = {one.kerb, other.kerb} == {LEFT, RIGHT} or (
            WHOLE_STREET == one.kerb == other.kerb
            and side_named(f"{one.ask.side} {other.ask.side}") == "both"
            and "both" not in (one.ask.side, other.ask.side)
        )
        differ = (one.ask.visits, one.ask.hours) != (other.ask.visits, other.ask.hours)
        if differ and not opposite and weeks(one.ask) & weeks(other.ask):
            return True
    return False


def guessed_streets(rows: Sequence[Row], calendar: Calendar) -> set[int]:
    """The streets whose kerbs differ, though it is only a guess which of them is the odd one."""
    return {
        street
        for claims, streets in claims_by_street(rows)
        if any(claim.ask.guessed for claim in claims) and _by_kerb(claims, calendar)
        for street in streets
        if any(street in claim.ask.guessed for claim in claims)
    }


def guessed_note(rows: Sequence[Row], calendar: Calendar) -> list[str]:
    """A note on those streets, with the ways to put them right; none if there are none."""
    if not (streets := guessed_streets(rows, calendar)):
        return []
    how = remedy(
        app="Import the town's address points next, or swap a street's sides on the map.",
        command="Give the town's address points with --points, or swap the sides in the app.",
    )
    return [
        f"On {count(len(streets), 'block')}, no addresses tell the odd side from the even. Each "
        f"kerb gets the days of one side, and the sides are marked as guessed. {how}"
    ]


def with_visits(
    marks: Marks, rows: Sequence[Row], calendar: Calendar, pin: bool, keep_marked: bool
) -> Marks:
    """Marks with the visits of some rows. With `keep_marked`, only unmarked streets get them."""
    timed = any(ask.hours for row in rows for ask in row.asks)
    edits: dict[str, _Edits] = defaultdict(list)
    for claims, streets in claims_by_street(rows):
        fields = _fields(claims, calendar, pin)
        if timed:  # A file without hours leaves the planner's own as they are.
            fields |= _hours_fields(claims, calendar, pin)
        edits[claims[0].ask.stream].append((streets, fields))
    for stream, groups in edits.items():
        change = partial(_with_fields, groups=groups, calendar=calendar, keep_marked=keep_marked)
        if stream:
            marks = marks.with_stream(stream, change(marks.of_stream(stream)))
        else:
            marks = marks.change_all(change)
    return _with_guesses(marks, rows, calendar)


def _with_fields(marks: Marks, groups: _Edits, calendar: Calendar, keep_marked: bool) -> Marks:
    """One stream's marks, with the fields of each group of streets."""
    values: dict[str, list[Any]] = defaultdict(list)
    edited, kept = [], marks.served & keep_marked
    for streets, fields in groups:
        for street in streets:
            if not kept[street]:
                edited.append(street)
                for name, value in ({"both_kerbs": marks.both_kerbs[street]} | fields).items():
                    values[name].append(value)
    if not edited:
        return marks
    barred = marks.barred[edited] & ~np.array(values["pinned"], np.int64)
    return marks.edit(edited, barred=barred, **values).fitted(calendar)


def _with_guesses(marks: Marks, rows: Sequence[Row], calendar: Calendar) -> Marks:
    """Marks that say where the rows' sides are guessed. An earlier guess lasts as its kerbs do."""
    streams = {ask.stream for row in rows for ask in row.asks}
    guessed = marks.sides_guessed.copy()
    rewritten = np.zeros(len(marks), bool)
    rewritten[[street for row in rows if row.asks for street in row.streets]] = True
    for name, own in marks.streams.items():
        if name not in streams and "" not in streams:
            rewritten &= ~own.by_kerb
    guessed[rewritten] = False
    guessed[list(guessed_streets(rows, calendar))] = True
    return marks.edit(np.arange(len(marks)), sides_guessed=guessed)


def with_amounts(marks: Marks, rows: Sequence[Row], network: Network) -> Marks:
    """Marks with the rows' households and waste, shared among each row's streets by length."""
    length = network.length_m.tolist()
    totals: dict[tuple[str, str], dict[int, float]] = defaultdict(lambda: defaultdict(float))
    for row in rows:
        streams = {ask.stream for ask in row.asks}
        stream = streams.pop() if len(streams) == 1 else ""
        for field, amount in (("households", row.households), ("waste_kg", row.waste_kg)):
            if amount is not None:
                metres = sum(length[street] for street in row.streets)
                for street in row.streets:
                    totals[field, stream][street] += amount * (length[street] / metres)
    # Each stream's rows count the same homes again, so the streams do not add up.
    homes: dict[int, float] = {}
    for (field, stream), amounts in totals.items():
        if field == "households":
            homes |= {street: max(own, homes.get(street, 0)) for street, own in amounts.items()}
            continue
        own_marks = marks.of_stream(stream) if stream else marks
        own_marks = own_marks.edit(list(amounts), waste_kg=list(amounts.values()))
        marks = marks.with_stream(stream, own_marks) if stream else own_marks
    return marks.edit(list(homes), households=list(homes.values()))


def _asks_of(kerb: int, claims: Iterable[Claim]) -> list[Ask]:
    return [claim.ask for claim in claims if claim.kerb in (kerb, WHOLE_STREET)]


def _kerb_visits(claims: Sequence[Claim], calendar: Calendar) -> list[Visits]:
    """The visits of the left kerb and of the right one."""
    kerbs = (_asks_of(kerb, claims) for kerb in (LEFT, RIGHT))
    return [combine((ask.visits for ask in asks), calendar) for asks in kerbs]


def _states_kerb(claims: Sequence[Claim]) -> bool:
    return any(claim.kerb != WHOLE_STREET and not claim.ask.implied for claim in claims)


def _by_kerb(claims: Sequence[Claim], calendar: Calendar) -> bool:
    """Whether some claims give each kerb of a street days or hours of its own."""
    left, right = _kerb_visits(claims, calendar)
    hours = {_common_hours(_asks_of(kerb, claims), calendar) for kerb in (LEFT, RIGHT)}
    differ = left[:3] != right[:3] or len(hours) > 1
    sided = _states_kerb(claims) or bool(left.frequency and right.frequency)
    return differ and sided and calendar.weeks <= MAX_WEEKS


def _fields(claims: Sequence[Claim], calendar: Calendar, pin: bool) -> dict[str, Any]:
    """The marks of a street with some claims."""
    left, right = _kerb_visits(claims, calendar)
    whole, alike = combine([left, right], calendar), left[:3] == right[:3]
    if not pin:
        left, right, whole = (visits.unpinned(calendar) for visits in (left, right, whole))
    rounds = tuple(sorted({visit for claim in claims for visit in claim.ask.rounds}))
    fields: dict[str, Any] = dict.fromkeys(("rule", "left_rule", "right_rule"))
    fields |= {"frequency": whole.frequency, "pinned": 0, "rounds": rounds}
    if _by_kerb(claims, calendar):
        return fields | {"left_rule": left.as_rule(calendar), "right_rule": right.as_rule(calendar)}
    # Odd and even on the same days are both kerbs, whichever is which.
    sides = {claim.ask.side for claim in claims}
    paired = {"odd", "even"} <= sides and len({claim.ask.visits for claim in claims}) == 1
    if (_states_kerb(claims) or paired) and left.frequency and alike:
        fields["both_kerbs"] = True
    return fields | {"pinned": whole.pinned, "rule": whole.rule}


def _hours_fields(claims: Sequence[Claim], calendar: Calendar, pin: bool) -> dict[str, Hours]:
    """The hours of a street with some claims, or those of its kerbs."""

    def hours(asks: Sequence[Ask]) -> Hours:
        found = _common_hours(asks, calendar)
        return found if pin else hours_from((EVERY_DAY, span) for _, span in found)

    if _by_kerb(claims, calendar):
        left, right = (hours(_asks_of(kerb, claims)) for kerb in (LEFT, RIGHT))
        return {"hours": (), "left_hours": left, "right_hours": right}
    return {"hours": hours([claim.ask for claim in claims]), "left_hours": (), "right_hours": ()}


def _common_hours(asks: Sequence[Ask], calendar: Calendar) -> Hours:
    """The hours of a kerb, day by day. Where rows differ, it is the time that they share.

    Rows that share none, as where the signs change in the middle of a block, leave the choice.
    """
    if not any(ask.hours for ask in asks):
        return ()
    by_day: dict[int, list[tuple[Span, ...]]] = defaultdict(list)
    for ask in asks:
        for weekday in ask.visits.weekdays(calendar) or range(len(WEEKDAYS)):
            by_day[weekday] += filter(None, [spans_on(ask.hours, weekday)])
    entries = [
        (1 << weekday, span)
        for weekday, several in by_day.items()
        if several
        for span in reduce(overlap, several) or chain(*several)
    ]
    return on_weekdays(hours_from(entries), list(by_day))
