"""How many bins a row stands for, and how many litres each holds."""

import re
from typing import NamedTuple

from prpp.model.wording import remedy
from prpp.sources.tables.columns import Columns, share
from prpp.sources.tables.numbers import decimal_mark, parse_number
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

BIN_ROLES = {"size": "Litres of each bin", "count": "Number of bins", "litres": "Litres in all"}
MOST_BINS = 10_000
MOST_LITRES = 100_000  # of one bin; the largest skips hold about 40,000
# No bin holds so few litres, so bare sizes that all lie below this are cubic metres.
_LEAST_LITRES = 20
_USUAL_LITRES = {40, 50, 60, 80, 90, 110, 120, 140, 180, 240, 340, 360, 370, 660, 770, 800, 1000}
_USUAL_LITRES |= {1100, 1280, 1500, 2000, 2400, 2500, 3000, 3200, 4000, 5000}

_UNITS = {
    r"l|lts?|ltrs?|lit(?:re|er|ro|ri|ry|row)[sn]?|л|литр\w*": 1.0,
    r"m3|cbm|mc|м3": 1000.0,
    r"gal|gallons?": 3.785,
    r"yds?|yd3|yards?|cy": 764.555,
}
_VOLUME = r"capac\w*|capienza|kapaz\w*|\w*volum\w*|vol|size|\w*gro(?:ss|ess)e|inhalt|inhoud"
_VOLUME += r"|contenance|taille|tamano|tamanho|pojemnosc|objem|объем|容量"
_COUNT = r"count|qty|qt|qtd|qte|quant\w*|cantidad|\w*anzahl|stuck|aantal|antall?|liczba|ilosc"
_COUNT += r"|pocet|количество|個数"
_BINS = r"bins|containers|carts|bacs|conteneurs|contenedores|contentores|cassonetti|tonnen|behalter"
_NUMBER_OF = r"number|num|no|nr|nb|n|nombre|numero|of|de|di|total"
_TOTAL = r"total\w*|gesamt\w*|sum|summe|totaal"
_THOUSANDS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_CELL = re.compile(r"(?:(\d+) ?[x×*] ?)?(\d[\d.,' ]*?) ?([^\d\s.,]+3?)?\.?")


class Bins(NamedTuple):
    """The like bins of one row."""

    number: int
    litres: float | None  # of each, if the row tells


def heading_has(column: str, pattern: str) -> bool:
    """Whether one of a heading's words fits a pattern. Case and accents do not count."""
    return any(re.fullmatch(pattern, word) for word in _words(column))


def guess_bins(table: Table, taken: Columns) -> Columns:
    """The likeliest columns for the number of bins and for their volume."""
    free = [column for column in table.columns[:200] if column not in taken.values()]
    numeric = [c for c in free if share(table, c, lambda cell: _CELL.fullmatch(fold(cell))) > 0.5]
    volumes = [c for c in numeric if _is_volume(table, c)]
    count = next((c for c in numeric if c not in volumes and _is_count(c)), None)
    total = next((c for c in volumes if heading_has(c, _TOTAL)), None)
    size = next((c for c in volumes if c != total), None)
    if size and count and not total and _holds_totals(table, size, count):
        size, total = None, size
    return {"size": size, "count": count, "litres": None if size else total}


def read_bins(table: Table, columns: Columns) -> tuple[list[Bins | ValueError], list[str]]:
    """Each row's bins or what is wrong with them, and notes on how the volumes were read."""
    column = columns["litres"] or columns["size"]
    cells = [fold(cell) for cell in table.cells(column)]
    numbers = [found[2] for cell in set(cells) if (found := _CELL.fullmatch(cell))]
    decimal = decimal_mark(numbers, table.usual_decimal)
    unit, notes = _column_unit(column, cells) if column else (1.0, [])

    def read(cell: str, count_cell: str) -> Bins | ValueError:
        try:
            count = _count(count_cell, columns["count"])
            if cell in ("", "-"):
                return Bins(count, None)
            times, litres = _volume(cell, column, unit, decimal)
        except ValueError as error:
            return error
        if times is None and columns["litres"]:
            litres /= max(count, 1)
        if litres > MOST_LITRES:
            return ValueError(f"under '{column}', {cell} is more than a container holds")
        return Bins(count if times is None else times, litres)

    pairs = list(zip(cells, table.cells(columns["count"]), strict=True))
    known = {pair: read(*pair) for pair in set(pairs)}
    if column and columns["count"]:
        meaning, other = ("all the bins", "size") if columns["litres"] else ("each bin", "litres")
        how = remedy(app=f"under '{BIN_ROLES[other]}'", command=f"for the role '{other}'")
        notes.append(
            f"'{column}' is read as the volume of {meaning} of a row. If not, choose it {how}."
        )
    return [known[pair] for pair in pairs], notes


def _words(column: str) -> list[str]:
    return re.findall(r"[^\W_]+", fold(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", column)))


def _unit(word: str) -> float | None:
    return next((litres for names, litres in _UNITS.items() if re.fullmatch(names, word)), None)


def _is_volume(table: Table, column: str) -> bool:
    def has_unit(cell: str) -> bool:
        return bool((found := _CELL.fullmatch(fold(cell))) and _unit(found[3] or ""))

    if heading_has(column, "kg|t|tonnes|lot|parcel|household|family|font"):
        return False
    # A lone L or CY in a heading is as likely to be "left" or "city".
    named = heading_has(column, _VOLUME) or any(
        _unit(w) for w in _words(column) if w not in ("l", "cy")
    )
    return named or share(table, column, has_unit) > 0.5


def _is_count(column: str) -> bool:
    others = [word for word in _words(column) if not re.fullmatch(_NUMBER_OF, word)]
    return heading_has(column, _COUNT) or (
        len(others) == 1 and bool(re.fullmatch(_BINS, others[0]))
    )


def _holds_totals(table: Table, volume: str, count: str) -> bool:
    """Whether a column looks more like bins' sizes once it is divided by the number of bins.

    It does if more of the values are then usual sizes, or else if fewer of them differ.
    """
    rows = read_bins(table, {"size": volume, "count": count, "litres": None})[0]
    read = [(row.litres, row.number) for row in rows if isinstance(row, Bins) and row.litres]
    as_given = [round(litres) for litres, _ in read]
    divided = [round(litres / max(number, 1)) for litres, number in read]

    def likeness(sizes: list[int]) -> tuple[int, int]:
        return sum(size in _USUAL_LITRES for size in sizes), -len(set(sizes))

    return likeness(divided) > likeness(as_given)


def _column_unit(column: str, cells: list[str]) -> tuple[float, list[str]]:
    """The litres in one unit of a column's bare numbers, and a note if that is a guess."""
    if unit := next(filter(None, map(_unit, _words(column))), None):
        return unit, []
    bare = [cell for cell in set(cells) if re.fullmatch(r"[\d.,]+", cell)]
    small = re.compile(r"(\d{0,2})(?:[.,]\d{1,2})?")
    if bare and all((n := small.fullmatch(c)) and int(n[1] or 0) < _LEAST_LITRES for c in bare):
        return 1000.0, [
            f"The numbers under '{column}' are small, so they are read as cubic metres."
        ]
    return 1.0, [f"The numbers under '{column}' are read as litres."] if bare else []


def _count(cell: str, column: str | None) -> int:
    found = re.fullmatch(r"(\d{1,5})(?:[.,]0{1,2}|[.,]0{4,})?", cell or "1")
    if not found or int(found[1]) > MOST_BINS:
        raise ValueError(f"under '{column}', '{cell}' is not a number of bins up to {MOST_BINS:,}")
    return int(found[1])


def _volume(cell: str, column: str | None, unit: float, decimal: str) -> tuple[int | None, float]:
    """The number of bins, if the cell gives it as in "2 x 240 L", and the litres."""
    found = _CELL.fullmatch(cell)
    own_unit = _unit(found[3]) if found and found[3] else unit
    if not found or own_unit is None:
        raise ValueError(f"under '{column}', '{cell}' is no volume; write it like 240 L or 1.1 m3")
    # No bin is measured in thousandths of a litre, so 1.100 is a thousand and a hundred.
    thousands = own_unit == 1 and _THOUSANDS.fullmatch(found[2])
    try:
        litres = parse_number(re.sub("[.,]", "", found[2]) if thousands else found[2], decimal)
    except ValueError as error:
        raise ValueError(f"under '{column}', {error}") from None
    return _count(found[1], column) if found[1] else None, litres * own_unit
