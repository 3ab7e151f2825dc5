"""What a file would do to the marks, for the planner to look at before it is applied."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from prpp.model.calendar import Calendar
from prpp.model.errors import InputError, listing
from prpp.model.marks import Marks
from prpp.model.network import Network
from prpp.sources.schedules.rows import Service, combine
from prpp.sources.tables.columns import Columns, describe

MATCHED, DOUBTFUL, UNMATCHED, BAD, BLANK = "matched", "doubtful", "unmatched", "bad", "blank"


class Row(NamedTuple):
    """A row of a table, a zone or a point, and the streets that it is about."""

    number: int
    text: str  # what the file calls it
    status: str  # BLANK if it asks for nothing
    streets: tuple[int, ...] = ()  # for a doubtful row, those on offer
    says: str = ""  # what it asks for, in words
    offer: str = ""
    remark: str = ""
    service: Service | None = None
    households: float | None = None  # shared among its streets by length, as is the waste
    waste_kg: float | None = None

    def line(self) -> str:
        """The row and its remark, as messages list it."""
        name = f" ({self.text[:120]})" if self.text else ""
        return f"Row {self.number}{name}: {self.remark or self.says}."


def new_row(
    number: int,
    text: str,
    week: Calendar,
    service: Service | ValueError | None,
    households: float | ValueError | None = None,
    waste_kg: float | ValueError | None = None,
) -> Row:
    """A row from what its cells say: bad, blank, or else matched and waiting for its streets."""
    if (
        isinstance(service, ValueError)
        or isinstance(households, ValueError)
        or isinstance(waste_kg, ValueError)
    ):
        faults = [
            str(cell) for cell in (service, households, waste_kg) if isinstance(cell, ValueError)
        ]
        return Row(number, text, BAD, remark=", and ".join(faults))
    says = [service.words(week)] if service else []
    says += [f"households: {households:g}"] if households is not None else []
    says += [f"{waste_kg:g} kg a week"] if waste_kg is not None else []
    if not says:
        return Row(number, text, BLANK, remark="it has no frequency and no days")
    return Row(number, text, MATCHED, (), ", ".join(says), "", "", service, households, waste_kg)


class Conflict(NamedTuple):
    """Rows that disagree about some streets."""

    rows: tuple[int, ...]
    streets: tuple[int, ...]
    text: str


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Preview:
    """The rows of a schedule, of zones or of points, matched to a town's streets."""

    name: str
    network: Network
    columns: Columns
    rows: tuple[Row, ...]
    notes: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()  # of the zones
    pin: bool = True
    keep_marked: bool = False  # streets that have a frequency are left as they are

    def __repr__(self) -> str:
        return f"<Preview {self._counts()}>"

    @property
    def matched(self) -> tuple[Row, ...]:
        """Rows that will be applied."""
        return self._with(MATCHED)

    @property
    def doubtful(self) -> tuple[Row, ...]:
        """Rows that are applied only if their offer is accepted."""
        return self._with(DOUBTFUL)

    @property
    def unmatched(self) -> tuple[Row, ...]:
        """Rows for which the town has no street."""
        return self._with(UNMATCHED)

    @property
    def bad(self) -> tuple[Row, ...]:
        """Rows that cannot be read."""
        return self._with(BAD)

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Where matched rows ask for different service on one street."""
        conflicts = []
        for rows, streets in _groups(self.matched):
            if len({row.service for row in rows}) > 1:
                name = self.network.names[streets[0]] or "An unnamed street"
                said = "; ".join(f"row {row.number} says {row.says}" for row in rows[:8])
                text = f"{name} ({_count(len(streets), 'block')}): {said}."
                conflicts.append(Conflict(tuple(r.number for r in rows), tuple(streets), text))
        return tuple(conflicts)

    def summary(self, most: int = 10) -> list[str]:
        """Paragraphs on what was read, with the first `most` rows of each kind of trouble."""
        troubles = {
            "Rows that cannot be read": _lines(self.bad),
            "Doubtful rows, left out unless accepted": _lines(self.doubtful),
            "Unmatched rows, left out": _lines(self.unmatched),
            "Rows that ask for nothing": _lines(self._with(BLANK)),
            "Matched with a remark": _lines(row for row in self.matched if row.remark),
            "Rows that disagree; the street gets all their days and the highest frequency": [
                conflict.text for conflict in self.conflicts
            ],
        }
        lists = [f"{title}:\n{listing(lines, most)}" for title, lines in troubles.items() if lines]
        return [self._counts(), describe(self.columns), *self.notes, *lists]

    def apply(self, marks: Marks, *, accept: Collection[int] = (), skip_bad: bool = False) -> Marks:
        """Marks with the matched rows and the accepted doubtful ones; other streets keep theirs."""
        if self.bad and not skip_bad:
            raise InputError(
                f"'{self.name}' has {_count(len(self.bad), 'row')} that cannot be read. Correct "
                f"or skip these:\n{listing(_lines(self.bad), 200)}"
            )
        accepted = set(accept)
        rows = [*self.matched, *(row for row in self.doubtful if row.number in accepted)]
        if not rows:
            raise InputError(
                f"Nothing in '{self.name}' matches a street of {self.network.title}. Check that "
                f"it is for this town. {describe(self.columns)}\n{listing(_lines(self.rows), 10)}"
            )
        return self._with_amounts(self._with_service(marks, rows), rows)

    def _with_service(self, marks: Marks, rows: list[Row]) -> Marks:
        frequency, pinned = marks.frequency.copy(), marks.pinned.copy()
        barred = marks.barred.copy()
        for group, streets in _groups(rows):
            if self.keep_marked:
                streets = [street for street in streets if not marks.frequency[street]]
            service = combine(row.service for row in group if row.service)
            days = service.days if self.pin else 0
            frequency[streets], pinned[streets] = service.frequency, days
            barred[streets] &= ~days
        return marks.edit(np.arange(len(marks)), frequency=frequency, pinned=pinned, barred=barred)

    def _with_amounts(self, marks: Marks, rows: list[Row]) -> Marks:
        length = self.network.length_m.tolist()
        for field in ("households", "waste_kg"):
            totals: dict[int, float] = defaultdict(float)
            for row in rows:
                if (amount := getattr(row, field)) is not None:
                    metres = sum(length[street] for street in row.streets)
                    for street in row.streets:
                        totals[street] += amount * (length[street] / metres)
            marks = marks.edit(list(totals), **{field: list(totals.values())})
        return marks

    def _with(self, status: str) -> tuple[Row, ...]:
        return tuple(row for row in self.rows if row.status == status)

    def _counts(self) -> str:
        streets = {street for row in self.matched for street in row.streets}
        return (
            f"'{self.name}': {len(self.matched):,} of {_count(len(self.rows), 'row')} matched, on "
            f"{_count(len(streets), 'street')}; {len(self.doubtful):,} doubtful, "
            f"{len(self.unmatched):,} unmatched."
        )


def _groups(rows: Iterable[Row]) -> list[tuple[list[Row], list[int]]]:
    """Streets for which the same rows ask for service, with those rows."""
    asking = [row for row in rows if row.service]
    about = defaultdict(list)
    for position, row in enumerate(asking):
        for street in row.streets:
            about[street].append(position)
    groups = defaultdict(list)
    for street, positions in about.items():
        groups[tuple(positions)].append(street)
    return [([asking[p] for p in positions], streets) for positions, streets in groups.items()]


def _lines(rows: Iterable[Row]) -> list[str]:
    return [row.line() for row in rows]


def _count(number: int, thing: str) -> str:
    return f"{number:,} {thing}{'s' * (number != 1)}"
