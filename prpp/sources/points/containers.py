"""Containers: work at a point, each on the nearer kerb of its nearest street."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from prpp.model.arrays import Floats, Ints
from prpp.model.errors import InputError
from prpp.model.files import AnyPath
from prpp.model.project import Project
from prpp.model.service.ranges import RANGES
from prpp.model.service.rule import Rule
from prpp.model.town.marks import CLOSED, OPENED, RIGHT, Container, Marks
from prpp.model.words import count
from prpp.sources.points.amounts import read_amounts
from prpp.sources.points.bins import BIN_ROLES, guess_bins, heading_has, read_bins
from prpp.sources.points.kinds import guess_stream, stream_names, unused_notes
from prpp.sources.points.nearest import kerb_places, nearest_streets
from prpp.sources.points.places import PLACE_ROLES, guess_place, read_places
from prpp.sources.schedules.headings import counts_in, is_about_days, is_about_frequency
from prpp.sources.schedules.lines import read_rules
from prpp.sources.schedules.preview import Preview
from prpp.sources.schedules.rows import BAD, BLANK, MATCHED, UNMATCHED, Row
from prpp.sources.tables.columns import Columns, corrected, share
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


def guess_containers(table: Table) -> Columns:
    """The likeliest column for each thing that a row can say about its containers."""
    columns = guess_place(table)

    def first(fits: Any) -> str | None:
        return next((c for c in table.columns[:200] if c not in columns.values() and fits(c)), None)

    columns["seconds"] = first(lambda column: heading_has(column, _SECONDS))
    columns["rule"] = first(lambda column: _holds_days(table, column)) or first(is_about_frequency)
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
) -> ContainerPreview:
    """Put each row's containers beside the nearest street, if one lies `within_m` of them."""
    if not within_m > 0:
        raise InputError("The distance to a street must be above 0.")
    network, calendar = project.network, project.settings.calendar
    table = source if isinstance(source, Table) else open_input(source, crs=crs)
    chosen = corrected(table, guess_containers(table), columns)
    table = table.where(where)
    places = read_places(table, chosen, crs, network)
    streets, sides = _kerbs(project, places.points, within_m)
    bins, bin_notes = read_bins(table, chosen)
    rules, seconds = _rules(table, chosen["rule"]), _seconds(table, chosen["seconds"])
    names, stream_cells = table.cells(chosen["name"]), table.cells(chosen["stream"])
    streams, order = stream_names(stream_cells, project)

    rows, containers, unsized = [], [], 0
    for at, number in enumerate(table.row_numbers):
        row = Row(number, names[at] or places.text(at), MATCHED)
        own_bins, rule, own_seconds = bins[at], rules[at], seconds[at]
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
            far = f"it lies more than {within_m:g} m from any street"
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
            )
            containers.append(container)
            unsized += not own_bins.litres
            rows.append(row._replace(streets=(container.street,), says=_words(container)))

    notes = [*table.notes, *places.notes, *bin_notes, *unused_notes(table, chosen)]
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
    )


def _holds_days(table: Table, column: str) -> bool:
    return is_about_days(column) and share(table, column, lambda cell: cell[0].isalpha()) > 0.5


def _kerbs(project: Project, points: Floats, within_m: float) -> tuple[Ints, Ints]:
    """Each point's street, or -1, and its side. A barred street is the last resort."""
    network, access = project.network, project.marks.access
    public = (np.array(network.no_access) == "") | (access == OPENED)
    streets = nearest_streets(network, points, network.collectable, within_m)
    drivable = network.collectable & public & (access != CLOSED)
    better = nearest_streets(network, points, drivable, within_m)
    streets = np.where(better >= 0, better, streets)
    sides = np.zeros(len(streets), np.int64)
    placed = streets >= 0
    sides[placed] = kerb_places(network, points[placed], streets[placed])[0]
    return streets, np.where(sides == 0, RIGHT, sides)


def _rules(table: Table, column: str | None) -> list[Rule | ValueError | None]:
    """Each row's rule. A bare number counts what the heading says, such as weeks between visits."""
    cells = table.cells(column)
    if column is None or not any(cell.isdecimal() for cell in cells):
        return read_rules(table, column)
    if (phrase := counts_in(column)) is None:
        raise InputError(
            f"In '{table.name}', a 2 under '{column}' may mean every 2 weeks or twice a week. "
            "Head the column 'visits per week' or 'interval in weeks'."
        )
    worded = [[phrase.format(cell) if cell.isdecimal() else cell] for cell in cells]
    return read_rules(Table(table.name, (column,), worded, table.row_numbers), column)


def _seconds(table: Table, column: str | None) -> list[float | ValueError | None]:
    most = RANGES["seconds_per_container"][2]
    too_long = ValueError(f"under '{column}', the time is over {most:,} seconds")
    times = read_amounts(table, column)
    return [too_long if isinstance(time, float) and time > most else time for time in times]


def _words(container: Container) -> str:
    parts = (f"{container.count} × {container.litres:,.0f} L", container.stream, container.rule)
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
