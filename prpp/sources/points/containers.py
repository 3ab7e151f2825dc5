"""Containers: work at a point, each on the nearer kerb of its nearest street."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.project import Project
from prpp.model.service.calendar import Calendar
from prpp.model.service.hours import Hours, hours_text
from prpp.model.service.ranges import RANGES
from prpp.model.service.rule import Rule
from prpp.model.town.marks import CLOSED, OPENED, RIGHT, Container, Marks
from prpp.model.words import count
from prpp.sources.points.amounts import read_amounts
from prpp.sources.points.bins import BIN_ROLES, guess_bins, heading_has, read_bins
from prpp.sources.points.kinds import guess_stream, stream_names, unused_notes
from prpp.sources.points.nearest import kerb_places, nearest_streets
from prpp.sources.points.places import PLACE_ROLES, guess_place, read_places
from prpp.sources.schedules.asks import Caveats, one_spelling
from prpp.sources.schedules.cells.reader import CellReader, mentions_days
from prpp.sources.schedules.cells.timing import Timing
from prpp.sources.schedules.clock import hours_columns, hours_note, read_hours
from prpp.sources.schedules.contents import Contents
from prpp.sources.schedules.headings import counts_in, is_about_days, is_about_frequency
from prpp.sources.schedules.marking import round_names
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.rows import BAD, BLANK, MATCHED, UNMATCHED, Row
from prpp.sources.schedules.visits import rule_of
from prpp.sources.tables.columns import HOURS_ROLES, Columns, by_heading, corrected, share
from prpp.sources.tables.inputs import open_input
from prpp.sources.tables.table import Table

# What the app calls the roles that schedules do not have.
CONTAINER_ROLES = {
    **PLACE_ROLES,
    **BIN_ROLES,
    "name": "Name of the site",
    "stream": "Stream",
    "rule": "Days or frequency",
    "seconds": "Seconds to empty each",
}
USUAL_LITRES = 1100.0  # for a container whose size is not given

_NAME = "name|label|site|location|local|address|adresse|standort|direccion|indirizzo|morada|nome?"
_NAME += "|nombre"
_SECONDS = "seconds|secs?|sekunden|secondes|segundos|secondi"


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class ContainerPreview(Preview):
    """The rows of a file of containers, with a container for each row that is matched."""

    containers: tuple[Container, ...]

    def apply(self, marks: Marks, **choices: Any) -> Marks:
        """Marks with the file's containers, in place of the earlier ones of the same streams."""
        marks = super().apply(marks, **choices)
        streams = {container.stream for container in self.containers}
        if self.streams and self.streams[0] in streams:
            streams.add("")
        kept = [container for container in marks.containers if container.stream not in streams]
        return replace(marks, containers=(*kept, *self.containers))


def guess_containers(table: Table, crs: str | None = None) -> Columns:
    """The likeliest column for each thing that a row can say about its containers."""
    columns = guess_place(table, crs)

    def first(fits: Any) -> str | None:
        return next((c for c in table.columns[:200] if c not in columns.values() and fits(c)), None)

    columns["seconds"] = first(lambda column: heading_has(column, _SECONDS))
    columns["rule"] = first(lambda column: _holds_days(table, column)) or first(is_about_frequency)
    free = [column for column in table.columns[:200] if column not in columns.values()]
    columns |= hours_columns(Contents(table), free)
    columns["round"] = by_heading(table, ["round"])["round"]
    columns |= guess_bins(table, columns)
    columns["stream"] = guess_stream(table, columns)
    columns["name"] = first(lambda column: heading_has(column, _NAME)) or table.find("id")
    return columns


def read_containers(
    source: AnyPath | Table,
    project: Project,
    *,
    columns: Mapping[str, str | None] | None = None,
    where: Mapping[str, str] | None = None,
    crs: str | None = None,
    within_m: float = 100.0,
    hours: bool = True,
) -> ContainerPreview:
    """Put each row's containers beside the nearest street, if one lies `within_m` of them."""
    if not within_m > 0:
        raise InputError("The distance to a street must be above 0.")
    network, calendar = project.network, project.settings.calendar
    table = source if isinstance(source, Table) else open_input(source, crs=crs)
    chosen = corrected(table, guess_containers(table, crs), columns)
    if not hours:
        chosen |= dict.fromkeys(HOURS_ROLES)
    table = table.where(where)
    places = read_places(table, chosen, crs, network)
    streets, sides = _kerbs(project, places.points, within_m)
    bins, bin_notes = read_bins(table, chosen)
    timings, seconds = _timings(table, chosen["rule"]), _seconds(table, chosen["seconds"])
    rounds, when_notes = one_spelling(table.cells(chosen["round"]), round_names(project.marks))
    spans = _hours(table, chosen, timings, when_notes) if hours else [()] * len(table)
    names, stream_cells = table.cells(chosen["name"]), table.cells(chosen["stream"])
    streams, order = stream_names(stream_cells, project)

    rows, containers, unsized = [], [], 0
    for at, number in enumerate(table.row_numbers):
        row = Row(number, names[at] or places.text(at), MATCHED)
        own_bins, rule, own_seconds = bins[at], _rule(timings[at], calendar), seconds[at]
        if isinstance(rule, Rule) and (misfit := calendar.misfit(rule)):
            row = row._replace(weeks_needed=rule.span if calendar.weeks % rule.span else 0)
            rule = ValueError(misfit.rstrip("."))
        if (
            at in places.faults
            or isinstance(own_bins, ValueError)
            or isinstance(rule, ValueError)
            or isinstance(own_seconds, ValueError)
        ):
            cells = (places.faults.get(at), own_bins, rule, own_seconds)
            faults = [str(cell) for cell in cells if isinstance(cell, ValueError)]
            rows.append(row._replace(status=BAD, remark=", and ".join(faults)))
        elif not own_bins.number:
            rows.append(row._replace(status=BLANK, remark="it has nothing to empty"))
        elif streets[at] < 0:
            far = f"it lies more than {within_m:g} m from any street with a kerb"
            rows.append(row._replace(status=UNMATCHED, remark=far))
        else:
            lon, lat = places.points[at].round(7).tolist()
            container = Container(
                name=" ".join(names[at].split()) or f"Container {number}",
                at=(lat, lon),
                street=int(streets[at]),
                side=int(sides[at]),
                litres=own_bins.litres or USUAL_LITRES,
                count=own_bins.number,
                stream=streams[stream_cells[at]],
                rule=rule,
                seconds=own_seconds,
                hours=spans[at],
                round=rounds[at],
            )
            containers.append(container)
            unsized += not own_bins.litres
            rows.append(row._replace(streets=(container.street,), says=_words(container)))

    notes = [*table.notes, *places.notes, *bin_notes, *when_notes, *unused_notes(table, chosen)]
    if unsized:
        notes.append(f"Rows with no size, taken as {USUAL_LITRES:,.0f} litres each: {unsized:,}.")
    used = {container.stream for container in containers}
    return ContainerPreview(
        name=table.name,
        network=network,
        columns=chosen,
        rows=tuple(rows),
        notes=(*notes, *_totals(containers)),
        calendar=calendar,
        streams=tuple(name for name in order if name in used or name not in streams.values()),
        containers=tuple(containers),
        by_parity=any(isinstance(own, Timing) and own.counting == "parity" for own in timings),
    )


def _holds_days(table: Table, column: str) -> bool:
    in_words = share(table, column, lambda cell: cell[0].isalpha() or mentions_days(cell))
    return is_about_days(column) and in_words > 0.5


def _kerbs(project: Project, points: Floats, within_m: float) -> tuple[Ints, Ints]:
    """Each point's street, or -1, and its side. A barred street is the last resort."""
    network, access = project.network, project.marks.access
    public = (np.array(network.no_access) == "") | (access == OPENED)
    kerbed = network.collectable & network.has_kerb
    streets = nearest_streets(network, points, kerbed, within_m)
    drivable = kerbed & public & (access != CLOSED)
    better = nearest_streets(network, points, drivable, within_m)
    streets = np.where(better >= 0, better, streets)
    sides = np.zeros(len(streets), np.int64)
    placed = streets >= 0
    sides[placed] = kerb_places(network, points[placed], streets[placed])[0]
    return streets, np.where(sides == 0, RIGHT, sides)


def _timings(table: Table, column: str | None) -> list[Timing | ValueError | None]:
    """What each row says about when. A bare number counts what the heading says, such as weeks."""
    cells = table.cells(column)
    if column is not None and any(cell.isdecimal() for cell in cells):
        if (phrase := counts_in(column)) is None:
            raise InputError(
                f"In '{table.name}', a 2 under '{column}' may mean every 2 weeks or twice a week. "
                "Head the column 'visits per week' or 'interval in weeks'."
            )
        cells = [phrase.format(cell) if cell.isdecimal() else cell for cell in cells]
    reader = CellReader(cells, column or "")

    @cache
    def read(cell: str) -> Timing | ValueError | None:
        try:
            return reader.read(cell).timings[0] if cell else None
        except ValueError as error:
            return error

    return [read(cell) for cell in cells]


def _rule(timing: Timing | ValueError | None, calendar: Calendar) -> Rule | ValueError | None:
    try:
        return rule_of(timing, calendar) if isinstance(timing, Timing) else timing
    except ValueError as error:
        return error


def _hours(
    table: Table, columns: Columns, timings: Sequence[object], notes: list[str]
) -> list[Hours]:
    """Each row's hours, from their own columns or from beside its days."""
    caveats, found = Caveats(), []
    for number, hours, timing in zip(
        table.row_numbers, read_hours(table, columns), timings, strict=True
    ):
        if isinstance(hours, ValueError):
            caveats.add(number, [str(hours)])
            hours = ()
        found.append(hours or (timing.hours if isinstance(timing, Timing) else ()))
    notes += [*caveats.notes(), *hours_note(sum(map(bool, found)), columns)]
    return found


def _seconds(table: Table, column: str | None) -> list[float | ValueError | None]:
    most = RANGES["seconds_per_container"][2]
    too_long = ValueError(f"under '{column}', the time is over {most:,} seconds")
    times = read_amounts(table, column)
    return [too_long if isinstance(time, float) and time > most else time for time in times]


def _words(container: Container) -> str:
    parts = (
        f"{container.count} × {container.litres:,.0f} L",
        container.stream,
        container.rule,
        hours_text(container.hours),
        container.round,
    )
    return ", ".join(str(part) for part in parts if part)


def _totals(containers: Sequence[Container]) -> list[str]:
    """A sentence on each stream's containers, and one on those that have no rule."""
    number, litres = Counter[str](), Counter[str]()
    for container in containers:
        number[container.stream] += container.count
        litres[container.stream] += round(container.count * container.litres)
    notes = [
        f"{stream or 'In all'}: {count(number[stream], 'container')}, {litres[stream]:,} litres."
        for stream in number
    ]
    if unruled := sum(container.rule is None for container in containers):
        notes.append(
            f"Rows with no days and no frequency: {unruled:,}. They are emptied as often as their "
            "stream is collected, or else once a week."
        )
    return notes
