"""What a file would do to the marks, for the planner to look at before it is applied."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from functools import cached_property
from math import lcm
from typing import NamedTuple

from prpp.model.errors import InputError, listing
from prpp.model.limits import MAX_WEEKS
from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import Marks
from prpp.model.town.network import Network
from prpp.model.wording import remedy
from prpp.model.words import count
from prpp.sources.schedules import marking
from prpp.sources.schedules.rows import BAD, BLANK, DOUBTFUL, MATCHED, UNMATCHED, Row
from prpp.sources.schedules.sites import Site, at_its_site
from prpp.sources.tables.columns import Columns, describe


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
    calendar: Calendar = field(default_factory=Calendar)  # for which the rows were read
    streams: tuple[str, ...] = ()  # that the file names, in its order
    weeks_wanted: int = 0  # the period in which columns that were passed over would be read
    by_parity: bool = False  # some row names the year's odd or even weeks
    sites: tuple[Site, ...] = ()  # what an exported schedule says of containers
    pin: bool = True
    keep_marked: bool = False  # streets that have a frequency are left as they are

    def __repr__(self) -> str:
        return f"<Preview {self.counts()}>"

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

    @property
    def blank(self) -> tuple[Row, ...]:
        """Rows that ask for nothing."""
        return self._with(BLANK)

    @cached_property
    def conflicts(self) -> tuple[Conflict, ...]:
        """Where matched rows ask for different service on one street."""
        conflicts = []
        for claims, streets in marking.claims_by_street(self.matched):
            rows = list({claim.row.number: claim.row for claim in claims}.values())
            if len(rows) > 1 and marking.at_odds(claims, self.calendar):
                name = self.network.names[streets[0]] or "An unnamed street"
                said = "; ".join(f"row {row.number} says {row.says}" for row in rows[:8])
                text = f"{name} ({count(len(streets), 'block')}): {said}."
                conflicts.append(Conflict(tuple(r.number for r in rows), tuple(streets), text))
        return tuple(conflicts)

    @property
    def weeks_needed(self) -> int:
        """The weeks of the shortest period that has room for all rows; 0 if this one has."""
        needed = {row.weeks_needed for row in self.rows} - {0}
        spans = {a.visits.rule.span for row in self.rows for a in row.asks if a.visits.rule}
        return lcm(*needed, *spans) if needed else 0

    def too_short(self) -> str:
        """The message that the period is too short for some rows, with its remedy."""
        rows = [row for row in self.rows if row.weeks_needed]
        return (
            f"The period is too short for {count(len(rows), 'row')} of '{self.name}'. "
            f"{rows[0].line()} {how_to_lengthen(self.weeks_needed)}"
        )

    def summary(self, most: int = 10, accept: Collection[int] = ()) -> list[str]:
        """Paragraphs on what was read, with the first `most` rows of each kind of trouble."""
        accepted = [row for row in self.doubtful if row.number in accept]
        left_out = [row for row in self.doubtful if row.number not in accept]
        troubles = {
            "Rows that cannot be read": _lines(self.bad),
            "Doubtful rows, left out unless accepted": _lines(left_out),
            "Doubtful rows that are accepted": _lines(accepted),
            "Unmatched rows, left out": _lines(self.unmatched),
            "Rows that ask for nothing": _lines(self.blank),
            "Matched with a remark": _lines(row for row in self.matched if row.remark),
            "Rows that disagree; the street gets all their days and the highest frequency": [
                conflict.text for conflict in self.conflicts
            ],
        }
        lists = [f"{title}:\n{listing(lines, most)}" for title, lines in troubles.items() if lines]
        return [self.counts(accept), describe(self.columns), *self.notes, *lists]

    def apply(self, marks: Marks, *, accept: Collection[int] = (), skip_bad: bool = False) -> Marks:
        """Marks with the matched rows and the accepted doubtful ones; other streets keep theirs."""
        if self.weeks_needed and not skip_bad:
            others = _lines(row for row in self.bad if not row.weeks_needed)
            also = f" These rows cannot be read either:\n{listing(others)}" * bool(others)
            raise InputError(self.too_short() + also)
        if self.bad and not skip_bad:
            raise InputError(
                f"'{self.name}' has {count(len(self.bad), 'row')} that cannot be read. Correct "
                f"them, or {_how_to_skip()}:\n{listing(_lines(self.bad), 200)}"
            )
        accepted = set(accept)
        rows = [*self.matched, *(row for row in self.doubtful if row.number in accepted)]
        if not rows and self.doubtful:
            how = remedy(app="accept them", command="give --accept ROW or --accept-all")
            raise InputError(
                f"Nothing in '{self.name}' matches a street of {self.network.title} beyond doubt. "
                f"Correct its rows, or {how}. {describe(self.columns)}\n"
                f"{listing(_lines(self.rows), 10)}"
            )
        if not rows and not self.sites:
            raise InputError(
                f"Nothing in '{self.name}' matches a street of {self.network.title}. Check that "
                f"it is for this town. {describe(self.columns)}\n{listing(_lines(self.rows), 10)}"
            )
        marks = marking.with_visits(marks, rows, self.calendar, self.pin, self.keep_marked)
        if self.sites:
            containers = tuple(
                at_its_site(own, self.sites, self.network.ids[own.street], self.calendar, self.pin)
                for own in marks.containers
            )
            marks = replace(marks, containers=containers)
        return marking.with_amounts(marks, rows, self.network)

    def _with(self, status: str) -> tuple[Row, ...]:
        return tuple(row for row in self.rows if row.status == status)

    def counts(self, accept: Collection[int] = ()) -> str:
        """A sentence on the numbers of rows, in which the accepted ones count with their blocks."""
        accepted = [row for row in self.doubtful if row.number in accept]
        streets = {street for row in (*self.matched, *accepted) for street in row.streets}
        also = f" and {len(accepted):,} accepted" if accepted else ""
        return (
            f"'{self.name}': {len(self.matched):,} of {count(len(self.rows), 'row')} matched"
            f"{also}, on {count(len(streets), 'block')}; "
            f"{len(self.doubtful) - len(accepted):,} doubtful, {len(self.unmatched):,} unmatched."
        )


def how_to_lengthen(weeks: int) -> str:
    """The sentence that says how to get a period of some weeks."""
    if weeks > MAX_WEEKS:
        return f"No period of up to {MAX_WEEKS} weeks fits all its rules. Import fewer rows."
    return remedy(
        app=f"Tick 'Plan {weeks} weeks'.", command=f"Plan {weeks} weeks: --weeks {weeks}."
    )


def _how_to_skip() -> str:
    return remedy(app="tick the box that skips them", command="give --skip-bad-rows")


def _lines(rows: Iterable[Row]) -> list[str]:
    return [row.line() for row in rows]
