"""Edge lists, and the tables of their turn costs."""

import math
import re
from collections.abc import Callable, Sequence
from typing import TypeVar

import numpy as np

from prpp.model.edges import LARGEST_AMOUNT, EdgeList, Turn, node_key
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.limits import MAX_STREETS
from prpp.model.service.calendar import mask_of
from prpp.sources.tables.table import Table, read_table

_NEEDED = ("u", "v", "cost", "frequency")
_KNOWN = (*_NEEDED, "oneway", "demand", "patterns", "service_cost", "earliest", "latest")
_TURN_COLUMNS = ("from_edge", "via", "to_edge", "cost")
_FLAGS = {"": 0, "0": 0, "no": 0, "false": 0, "1": 1, "yes": 1, "true": 1}
_AMOUNT = "a number from 0 to 10¹², without thousands separators"
_PATTERN = re.compile(r"[1-9][0-9]?(\+[1-9][0-9]?)*")

Value = TypeVar("Value")


class _Columns:
    """Reads a table's columns, and gathers its bad rows so that all are reported at once."""

    def __init__(self, table: Table, needed: Sequence[str], what: str) -> None:
        if missing := [name for name in needed if table.find(name) is None]:
            raise InputError(
                f"'{table.name}' lacks the column {' and '.join(missing)}. {what} needs "
                f"{', '.join(needed[:-1])} and {needed[-1]}. {table.column_list()}"
            )
        self.table = table
        self.problems: list[tuple[int, str]] = []

    def read(self, name: str, read: Callable[[str], Value], wanted: str) -> list[Value]:
        """The values of a column's good cells."""
        values, table = [], self.table
        for row, cell in zip(table.row_numbers, table.cells(table.find(name)), strict=True):
            try:
                values.append(read(cell))
            except (ValueError, KeyError):
                shown = f"'{cell[:40]}'" if cell else "empty"
                self.fault(row, f"{name} is {shown}; give {wanted}")
        return values

    def amounts(self, name: str, empty: float) -> list[float]:
        """A column of numbers whose cells may be empty."""
        amount = _amounts(self.table, name)
        return self.read(name, lambda cell: amount(cell) if cell else empty, _AMOUNT)

    def fault(self, row: int, problem: str) -> None:
        """Note what is wrong with a row."""
        self.problems.append((row, f"Row {row}: {problem}."))

    def require_good(self) -> None:
        """Raise an error that lists every bad row so far."""
        if self.problems:
            lines = [text for _, text in sorted(self.problems)]
            raise InputError(f"Correct these rows of '{self.table.name}':\n{listing(lines)}")


def read_edge_list(path: AnyPath, encoding: str | None = None) -> EdgeList:
    """Read an edge list, and report all of its bad rows at once."""
    table = read_table(path, expect=_KNOWN, encoding=encoding)
    columns = _Columns(table, _NEEDED, "An edge list")
    if len(table) > MAX_STREETS:
        raise InputError(f"'{table.name}' has over {MAX_STREETS:,} edges. Split it into parts.")

    spellings: dict[str, dict[str, None]] = {}  # of each node, in the file's order
    nodes: dict[str, int] = {}

    def node(cell: str) -> int:
        if not cell:
            raise ValueError(cell)
        spellings.setdefault(key := node_key(cell), {})[cell] = None
        return nodes.setdefault(key, len(nodes))

    u, v = (columns.read(end, node, "a node") for end in "uv")
    cost = columns.read("cost", _amounts(table, "cost"), _AMOUNT)
    frequency = columns.read("frequency", _amounts(table, "frequency", whole=True), "0, 1, 2, …")
    oneway = columns.read("oneway", lambda cell: _FLAGS[cell.lower().removesuffix(".0")], "0 or 1")
    demand = columns.amounts("demand", empty=0)
    patterns = columns.read("patterns", _patterns, "sets of days counted from 1, such as 1+4 2+5")
    service_cost = np.array(columns.amounts("service_cost", empty=math.nan), float)
    earliest = np.array(columns.amounts("earliest", empty=0), float)
    latest = np.array(columns.amounts("latest", empty=math.inf), float)
    columns.require_good()

    for row, visits, masks in zip(table.row_numbers, frequency, patterns, strict=True):
        if any(mask.bit_count() != visits for mask in masks):
            columns.fault(
                row, f"frequency is {visits:g}; give each pattern as many days, joined by +"
            )
    for edge in np.flatnonzero(latest < earliest).tolist():
        columns.fault(table.row_numbers[edge], "latest is before earliest; exchange them")
    columns.require_good()

    as_cost = np.isnan(service_cost)
    has_windows = earliest.any() or np.isfinite(latest).any()
    return EdgeList(
        title=table.name,
        nodes=tuple(next(iter(spelt)) for spelt in spellings.values()),
        rows=tuple(table.row_numbers),
        u=np.array(u, np.int64),
        v=np.array(v, np.int64),
        cost=np.array(cost, float),
        frequency=np.array(frequency, np.int64),
        oneway=np.array(oneway, bool),
        demand=np.array(demand, float) if table.find("demand") else None,
        patterns=tuple(patterns),
        service_cost=None if as_cost.all() else np.where(as_cost, cost, service_cost),
        earliest=earliest if has_windows else None,
        latest=latest if has_windows else None,
        notes=(*table.notes, *_unused_notes(table, _KNOWN), *_spelling_notes(spellings)),
    )


def read_turns(
    path: AnyPath, edges: EdgeList, encoding: str | None = None
) -> tuple[dict[Turn, float], tuple[str, ...]]:
    """The costs of an edge list's turns, and notes on the file. Edges are data rows from 0."""
    table = read_table(path, expect=_TURN_COLUMNS, encoding=encoding)
    columns = _Columns(table, _TURN_COLUMNS, "A table of turns")
    nodes = {node_key(name): position for position, name in enumerate(edges.nodes)}
    ends = list(zip(edges.u.tolist(), edges.v.tolist(), strict=True))

    def edge_column(name: str) -> list[int]:
        number = _amounts(table, name, whole=True, largest=len(ends) - 1)
        wanted = f"a data row of '{edges.title}', from 0 to {len(ends) - 1}"
        return columns.read(name, lambda cell: int(number(cell)), wanted)

    left, taken = edge_column("from_edge"), edge_column("to_edge")
    via = columns.read("via", lambda cell: nodes[node_key(cell)], f"a node of '{edges.title}'")
    costs = columns.read("cost", _amounts(table, "cost"), _AMOUNT)
    columns.require_good()

    turns: dict[Turn, float] = {}
    listed = zip(left, via, taken, strict=True)
    for row, turn, cost in zip(table.row_numbers, listed, costs, strict=True):
        before, node, after = turn
        if apart := [edge for edge in (before, after) if node not in ends[edge]]:
            columns.fault(
                row,
                f"edge {apart[0]} does not end at {edges.nodes[node]}; count the data rows from 0",
            )
        elif turns.setdefault(turn, cost) != cost:
            columns.fault(row, f"an earlier row gives this turn the cost {turns[turn]:g}; keep one")
    columns.require_good()
    return turns, (*table.notes, *_unused_notes(table, _TURN_COLUMNS))


def _patterns(cell: str) -> tuple[int, ...]:
    masks = set()
    for pattern in re.findall(r"[^\s;|,]+", re.sub(r" ?\+ ?", "+", " ".join(cell.split()))):
        pattern = pattern.removesuffix(".0")
        days = pattern.split("+")
        if not _PATTERN.fullmatch(pattern) or len(set(days)) < len(days):
            raise ValueError(cell)
        masks.add(mask_of(int(day) - 1 for day in days))
    return tuple(sorted(masks))


def _unused_notes(table: Table, known: Sequence[str]) -> list[str]:
    """A misspelt heading would otherwise drop its rule without a word."""
    used = {table.find(name) for name in known}
    unused = [name for name in table.columns if name not in used and any(table.cells(name))]
    if not unused:
        return []
    return [
        f"These columns are not read: {', '.join(name[:40] for name in unused[:10])}. "
        f"'{table.name}' may have {', '.join(known)}."
    ]


def _spelling_notes(spellings: dict[str, dict[str, None]]) -> list[str]:
    if not (names := [name for name, spelt in spellings.items() if len(spelt) > 1]):
        return []
    return [
        "These nodes are spelt in several Unicode forms that look alike. Each counts as one:\n"
        + listing(names)
    ]


def _amounts(
    table: Table, name: str, *, whole: bool = False, largest: float = LARGEST_AMOUNT
) -> Callable[[str], float]:
    number = table.number_reader(table.find(name))

    def read(cell: str) -> float:
        value = number(cell)
        if not 0 <= value <= largest or (whole and value != int(value)):
            raise ValueError(cell)
        return value

    return read
