"""The streets' marks as the editor gets them: a column for each, in runs of equal values."""

import json
from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from prpp.model.marks import Marks
from prpp.model.plan import Unserved
from prpp.model.record import Record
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
    """All marks but how often a street is served. Sets of days are text, as they may be long."""
    kerbs = zip(marks.left_rule.tolist(), marks.right_rule.tolist(), strict=True)
    return {
        "both_kerbs": runs(marks.both_kerbs),
        "access": runs(marks.access),
        "direction": runs(marks.direction),
        "pinned": tabled(marks.pinned.tolist(), str),
        "barred": tabled(marks.barred.tolist(), str),
        "kerb_rules": tabled(kerbs, _kerb_words),
        "rounds": tabled(marks.rounds.tolist(), lambda visits: _compact(sorted(visits))),
    }


def trouble_column(streets: int, unserved: Iterable[Unserved]) -> Record:
    """Why each street is left out, or nothing."""
    reasons = [""] * streets
    for street, reason in unserved:
        reasons[street] = f"{reasons[street]} {reason}".strip()
    return tabled(reasons)


def _kerb_words(rules: tuple[Any, Any]) -> str:
    return _compact([str(rule or "") for rule in rules] if any(rules) else [AS_THE_STREET] * 2)


def _compact(value: Any) -> str:
    return json.dumps(value, separators=(",", ":"), ensure_ascii=False, default=int)
