"""Writing what some rows ask for into the marks."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import BLANK_OBJECTS, LEFT, RIGHT, WHOLE_STREET, Marks
from prpp.model.town.network import Network
from prpp.sources.schedules.asks import Ask
from prpp.sources.schedules.rows import Row
from prpp.sources.schedules.visits import Visits, combine


class Claim(NamedTuple):
    """What one row asks of a street, or of one of its kerbs."""

    row: Row
    ask: Ask
    kerb: int  # LEFT, RIGHT or WHOLE_STREET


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


def at_odds(claims: Sequence[Claim]) -> bool:
    """Whether some claims ask for different visits on one kerb."""
    return any(len(set(_asked_of(kerb, claims))) > 1 for kerb in (LEFT, RIGHT))


def with_visits(
    marks: Marks, rows: Sequence[Row], calendar: Calendar, pin: bool, keep_marked: bool
) -> Marks:
    """Marks with the visits of some rows. With `keep_marked`, only unmarked streets get them."""
    edits: dict[str, list[tuple[list[int], dict[str, Any]]]] = defaultdict(list)
    for claims, streets in claims_by_street(rows):
        edits[claims[0].ask.stream].append((streets, _fields(claims, calendar, pin)))
    for stream, groups in edits.items():
        own = marks.of_stream(stream) if stream else marks
        values: dict[str, list[Any]] = defaultdict(list)
        edited = []
        for streets, fields in groups:
            for street in streets:
                if not (keep_marked and own.frequency[street]):
                    edited.append(street)
                    kept = {"both_kerbs": own.both_kerbs[street]}
                    for name, value in (kept | fields).items():
                        values[name].append(value)
        if edited:
            barred = own.barred[edited] & ~np.array(values["pinned"], np.int64)
            own = own.edit(edited, barred=barred, **values).fitted(calendar)
            marks = marks.with_stream(stream, own) if stream else own
    return marks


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


def _asked_of(kerb: int, claims: Iterable[Claim]) -> list[Visits]:
    return [claim.ask.visits for claim in claims if claim.kerb in (kerb, WHOLE_STREET)]


def _fields(claims: Sequence[Claim], calendar: Calendar, pin: bool) -> dict[str, Any]:
    """The marks of a street with some claims."""
    left, right = (combine(_asked_of(kerb, claims), calendar) for kerb in (LEFT, RIGHT))
    stated = any(claim.kerb != WHOLE_STREET and not claim.ask.implied for claim in claims)
    differ = left[:3] != right[:3] and (stated or bool(left.frequency and right.frequency))
    whole = combine([left, right], calendar)
    if not pin:
        left, right, whole = (visits.unpinned(calendar) for visits in (left, right, whole))
    rounds = tuple(sorted({visit for claim in claims for visit in claim.ask.rounds}))
    fields = BLANK_OBJECTS | {"frequency": whole.frequency, "pinned": 0, "rounds": rounds}
    if differ and calendar.weeks <= MAX_WEEKS:
        return fields | {"left_rule": left.as_rule(calendar), "right_rule": right.as_rule(calendar)}
    # Odd and even on the same days are both kerbs, whichever is which.
    paired = {"odd", "even"} <= {claim.ask.side for claim in claims} and not at_odds(claims)
    both_kerbs = (
        {"both_kerbs": True} if (stated or paired) and left.frequency and not differ else {}
    )
    return fields | {"pinned": whole.pinned, "rule": whole.rule} | both_kerbs
