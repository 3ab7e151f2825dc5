"""The streets' marks as the editor gets them: a column for each, in runs of equal values."""

import json
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.arrays import Ints
from prpp.model.plans.plan import Unserved
from prpp.model.record import Record
from prpp.model.town.marks import Marks
from prpp.ui.state.painting import AS_THE_STREET
from prpp.web.town import tabulate


def runs(column: ArrayLike, table: list[Any] | None = None) -> Record:
    """A column of whole numbers, which may be positions in a table, and how often each repeats."""
    numbers = np.asarray(column).astype(np.int64)
    starts = np.flatnonzero(np.r_[True, numbers[1:] != numbers[:-1]])
    lengths = np.diff(starts, append=len(numbers))
    return {"values": numbers[starts].tolist(), "runs": lengths.tolist(), "table": table}


def tabled(column: Iterable[Hashable], shown: Callable[[Any], Any] = lambda value: value) -> Record:
    """A column of any values. Each distinct one is sent once, in the form that `shown` gives."""
    distinct, positions = tabulate(column)
    return runs(positions, [shown(value) for value in distinct])


def mark_columns(marks: Marks) -> Record:
    """All marks but how often a street is served."""
    kerbs = {
        street: _compact([str(marks.left_rule[street] or ""), str(marks.right_rule[street] or "")])
        for street in np.flatnonzero(marks.by_kerb).tolist()
    }
    return {
        "both_kerbs": runs(marks.both_kerbs),
        "access": runs(marks.access),
        "direction": runs(marks.direction),
        "pinned": _day_sets(marks.pinned),
        "barred": _day_sets(marks.barred),
        "kerb_rules": _sparse(len(marks), kerbs, _compact([AS_THE_STREET] * 2)),
        "rounds": tabled(marks.rounds.tolist(), lambda visits: _compact(sorted(visits))),
    }


def trouble_column(streets: int, unserved: Iterable[Unserved]) -> Record:
    """Why each street is left out, or nothing."""
    reasons: dict[int, str] = {}
    for street, reason in unserved:
        reasons[street] = f"{reasons.get(street, '')} {reason}".strip()
    return _sparse(streets, reasons, "")


def _sparse(streets: int, texts: dict[int, str], usual: str) -> Record:
    """A column in which all but some streets have the usual text."""
    table, positions = tabulate([usual, *texts.values()])
    column = np.zeros(streets, np.int64)
    column[list(texts)] = positions[1:]
    return runs(column, table)


def _day_sets(masks: Ints) -> Record:
    """Sets of days as text, since they may not fit a number in JavaScript."""
    distinct, positions = np.unique(masks, return_inverse=True)
    return runs(positions, [str(mask) for mask in distinct.tolist()])


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, default=int)
