"""The rows about containers in a schedule that prpp exported. They mark no street."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from prpp.model.service.calendar import Calendar
from prpp.model.town.marks import Container
from prpp.sources.schedules.asks import BETWEEN_ROUNDS, Ask, Caveats, read_asks
from prpp.sources.schedules.timetable import Timetable
from prpp.sources.tables.columns import Columns
from prpp.sources.tables.table import Table

_HEADINGS = ("container", "contenedor", "conteneur", "cassonetto", "contentor")


class Site(NamedTuple):
    """What a row asks for some containers."""

    names: str  # parted by semicolons
    street_ids: tuple[str, ...]
    stream: str  # empty if the file has one stream
    ask: Ask

    def has(self, container: Container, street_id: str) -> bool:
        """Whether the row is about a container that stands in some street."""
        return (
            street_id in self.street_ids
            and f"; {container.name or 'container'}; " in f"; {self.names}; "
            and (not self.stream or container.stream in ("", self.stream))
        )


def split_sites(table: Table, columns: Columns, calendar: Calendar) -> tuple[Table, list[Site]]:
    """A table's rows about streets, and what its other rows ask for containers."""
    column = table.find(*_HEADINGS)
    if not (columns["id"] and column and table.find("note", "plan")) or not any(
        table.cells(column)
    ):
        return table, []
    names = table.cells(column)
    own = table.take([position for position, name in enumerate(names) if name])
    asked = read_asks(own, {"": Timetable(own, columns, calendar)}, columns, calendar, Caveats())
    cells = (own.cells(heading) for heading in (column, columns["id"], columns.get("stream")))
    sites = [
        Site(name, tuple(ids.split()), stream, asks[0])
        for name, ids, stream, asks in zip(*cells, asked, strict=True)
        if isinstance(asks, tuple) and asks
    ]
    note = f"Rows about containers, which mark no street: {len(own):,}."
    if len(sites) < len(own):
        note += f" Of these, {len(own) - len(sites):,} have no days that can be read."
    streets = table.take([position for position, name in enumerate(names) if not name])
    return replace(streets, notes=(*table.notes, note)), sites


def at_its_site(
    container: Container, sites: Sequence[Site], street_id: str, calendar: Calendar, pin: bool
) -> Container:
    """A container with its row's round and hours, and with its days if it is to be pinned."""
    ask = next((site.ask for site in sites if site.has(container, street_id)), None)
    if ask is None:
        return container
    rounds = [name for _, name in ask.rounds]
    return replace(
        container,
        rule=ask.visits.as_rule(calendar) if pin else container.rule,
        round=BETWEEN_ROUNDS.join(rounds if len(set(rounds)) > 1 else rounds[:1]),
        hours=ask.hours or container.hours,
    )
