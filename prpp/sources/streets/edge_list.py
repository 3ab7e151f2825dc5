"""Edge lists: u, v, cost, frequency, and optionally oneway, demand and patterns."""

import re
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from prpp.model.edges import EdgeList, node_key
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.limits import MAX_STREETS
from prpp.model.service.calendar import mask_of
from prpp.sources.tables.table import Table, read_table

_NEEDED = ("u", "v", "cost", "frequency")
_KNOWN = (*_NEEDED, "oneway", "demand", "patterns")
_FLAGS = {"": 0, "0": 0, "no": 0, "false": 0, "1": 1, "yes": 1, "true": 1}
_LARGEST = 1e12
_PATTERN = re.compile(r"[1-9][0-9]?(\+[1-9][0-9]?)*")

Value = TypeVar("Value")


def read_edge_list(path: AnyPath, encoding: str | None = None) -> EdgeList:
    """Read an edge list, and report all of its bad rows at once."""
    table = read_table(path, expect=_KNOWN, encoding=encoding)
    if missing := [name for name in _NEEDED if table.find(name) is None]:
        raise InputError(
            f"'{table.name}' lacks the column {' and '.join(missing)}. An edge list needs "
            f"u, v, cost and frequency. {table.column_list()}"
        )
    if len(table) > MAX_STREETS:
        raise InputError(f"'{table.name}' has over {MAX_STREETS:,} edges. Split it into parts.")

    problems: list[tuple[int, str]] = []
    spellings: dict[str, dict[str, None]] = {}  # of each node, in the file's order
    nodes: dict[str, int] = {}

    def column(name: str, read: Callable[[str], Value], wanted: str) -> list[Value]:
        values = []
        for row, cell in zip(table.row_numbers, table.cells(table.find(name)), strict=True):
            try:
                values.append(read(cell))
            except (ValueError, KeyError):
                shown = f"'{cell[:40]}'" if cell else "empty"
                problems.append((row, f"Row {row}: {name} is {shown}; give {wanted}."))
        return values

    def node(cell: str) -> int:
        if not cell:
            raise ValueError(cell)
        spellings.setdefault(key := node_key(cell), {})[cell] = None
        return nodes.setdefault(key, len(nodes))

    amount = "a number from 0 to 10¹², without thousands separators"
    u, v = (column(end, node, "a node") for end in "uv")
    cost = column("cost", _amounts(table, "cost"), amount)
    frequency = column("frequency", _amounts(table, "frequency", whole=True), "0, 1, 2, …")
    oneway = column("oneway", lambda cell: _FLAGS[cell.lower().removesuffix(".0")], "0 or 1")
    read_demand = _amounts(table, "demand")
    demand = column("demand", lambda cell: read_demand(cell) if cell else 0, amount)
    patterns = column("patterns", _patterns, "sets of days counted from 1, such as 1+4 2+5")
    if not problems:
        problems += _misfits(table, frequency, patterns)
    if problems:
        lines = [text for _, text in sorted(problems)]
        raise InputError(f"Correct these rows of '{table.name}':\n{listing(lines)}")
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
        notes=(*table.notes, *_unused_notes(table), *_spelling_notes(spellings)),
    )


def _patterns(cell: str) -> tuple[int, ...]:
    masks = set()
    for pattern in re.findall(r"[^\s;|,]+", re.sub(r" ?\+ ?", "+", " ".join(cell.split()))):
        pattern = pattern.removesuffix(".0")
        days = pattern.split("+")
        if not _PATTERN.fullmatch(pattern) or len(set(days)) < len(days):
            raise ValueError(cell)
        masks.add(mask_of(int(day) - 1 for day in days))
    return tuple(sorted(masks))


def _misfits(
    table: Table, frequency: list[float], patterns: list[tuple[int, ...]]
) -> list[tuple[int, str]]:
    """The rows with a pattern that has more or fewer days than their frequency."""
    return [
        (row, f"Row {row}: frequency is {visits:g}; give each pattern as many days, joined by +.")
        for row, visits, masks in zip(table.row_numbers, frequency, patterns, strict=True)
        if any(mask.bit_count() != visits for mask in masks)
    ]


def _unused_notes(table: Table) -> list[str]:
    """A misspelt heading would otherwise drop its rule without a word."""
    used = {table.find(name) for name in _KNOWN}
    unused = [name for name in table.columns if name not in used and any(table.cells(name))]
    if not unused:
        return []
    return [
        f"These columns are not read: {', '.join(name[:40] for name in unused[:10])}. "
        f"An edge list may have {', '.join(_KNOWN)}."
    ]


def _spelling_notes(spellings: dict[str, dict[str, None]]) -> list[str]:
    if not (names := [name for name, spelt in spellings.items() if len(spelt) > 1]):
        return []
    return [
        "These nodes are spelt in several Unicode forms that look alike. Each counts as one:\n"
        + listing(names)
    ]


def _amounts(table: Table, name: str, *, whole: bool = False) -> Callable[[str], float]:
    number = table.number_reader(table.find(name))

    def read(cell: str) -> float:
        value = number(cell)
        if not 0 <= value <= _LARGEST or (whole and value != int(value)):
            raise ValueError(cell)
        return value

    return read
