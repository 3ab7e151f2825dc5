"""A row of a file, as a preview shows it."""

from typing import NamedTuple

from prpp.model.service.calendar import Calendar
from prpp.sources.schedules.asks import Ask, Asked
from prpp.sources.schedules.visits import PeriodTooShortError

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
    asks: tuple[Ask, ...] = ()
    households: float | None = None  # shared among its streets by length, as is the waste
    waste_kg: float | None = None
    weeks_needed: int = 0  # of a bad row whose only fault is that the period is too short

    def line(self) -> str:
        """The row and its remark, as messages list it."""
        name = f" ({self.text[:120]})" if self.text else ""
        return f"Row {self.number}{name}: {self.remark or self.says}."


def new_row(
    number: int,
    text: str,
    calendar: Calendar,
    asks: Asked | None,
    households: float | ValueError | None = None,
    waste_kg: float | ValueError | None = None,
) -> Row:
    """A row from what its cells say: bad, blank, or else matched and waiting for its streets."""
    if (
        isinstance(asks, ValueError)
        or isinstance(households, ValueError)
        or isinstance(waste_kg, ValueError)
    ):
        faults = [
            str(cell) for cell in (asks, households, waste_kg) if isinstance(cell, ValueError)
        ]
        weeks = asks.weeks if isinstance(asks, PeriodTooShortError) else 0
        return Row(number, text, BAD, remark=", and ".join(faults), weeks_needed=weeks)
    says = [ask.words(calendar) for ask in asks or ()]
    says += [f"households: {households:g}"] if households is not None else []
    says += [f"{waste_kg:g} kg a week"] if waste_kg is not None else []
    if not says:
        return Row(number, text, BLANK, remark="it has no frequency and no days")
    return Row(number, text, MATCHED, (), "; ".join(says), "", "", asks or (), households, waste_kg)
