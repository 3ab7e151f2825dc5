"""Edge lists: u, v, cost, frequency, and optionally oneway and demand."""

from collections.abc import Callable

import numpy as np

from prpp.model.edges import EdgeList
from prpp.model.errors import InputError, listing
from prpp.model.files import AnyPath
from prpp.model.limits import MAX_STREETS
from prpp.sources.tables.table import Table, read_table

_NEEDED = ("u", "v", "cost", "frequency")
_FLAGS = {"": 0, "0": 0, "no": 0, "false": 0, "1": 1, "yes": 1, "true": 1}
_LARGEST = 1e12


def read_edge_list(path: AnyPath) -> EdgeList:
    """Read an edge list, and report all of its bad rows at once."""
    table = read_table(path, expect=(*_NEEDED, "oneway", "demand"))
    if missing := [name for name in _NEEDED if table.find(name) is None]:
        raise InputError(
            f"'{table.name}' lacks the column {' and '.join(missing)}. An edge list needs "
            f"u, v, cost and frequency. {table.column_list()}"
        )
    if len(table) > MAX_STREETS:
        raise InputError(f"'{table.name}' has over {MAX_STREETS:,} edges. Split it into parts.")

    problems: list[tuple[int, str]] = []
    nodes: dict[str, int] = {}

    def column(name: str, read: Callable[[str], float], wanted: str) -> list[float]:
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
        return nodes.setdefault(cell, len(nodes))

    amount = "a number from 0 to 10¹², without thousands separators"
    u, v = (column(end, node, "a node") for end in "uv")
    cost = column("cost", _amounts(table, "cost"), amount)
    frequency = column("frequency", _amounts(table, "frequency", whole=True), "0, 1, 2, …")
    oneway = column("oneway", lambda cell: _FLAGS[cell.lower().removesuffix(".0")], "0 or 1")
    read_demand = _amounts(table, "demand")
    demand = column("demand", lambda cell: read_demand(cell) if cell else 0, amount)
    if problems:
        lines = [text for _, text in sorted(problems)]
        raise InputError(f"Correct these rows of '{table.name}':\n{listing(lines)}")
    return EdgeList(
        title=table.name,
        nodes=tuple(nodes),
        rows=tuple(table.row_numbers),
        u=np.array(u, np.int64),
        v=np.array(v, np.int64),
        cost=np.array(cost, float),
        frequency=np.array(frequency, np.int64),
        oneway=np.array(oneway, bool),
        demand=np.array(demand, float) if table.find("demand") else None,
    )


def _amounts(table: Table, name: str, *, whole: bool = False) -> Callable[[str], float]:
    number = table.number_reader(table.find(name))

    def read(cell: str) -> float:
        value = number(cell)
        if not 0 <= value <= _LARGEST or (whole and value != int(value)):
            raise ValueError(cell)
        return value

    return read
