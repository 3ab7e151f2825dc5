"""Numbers as people write them: with a decimal point or comma, and grouped thousands."""

import math
import re
import unicodedata
from collections.abc import Iterable

_OTHER = {".": ",", ",": "."}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?")
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # 1,234: a thousand, or little more than one
_GROUPED = {
    mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{2,3}})*\{mark}\d{{3}}") for mark in ".,"
}
_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def parse_number(text: str, decimal: str = "") -> float:
    """The value of a cell, or a ValueError whose words follow "Row 7: " in a message.

    `decimal` is the mark that settles a cell such as 1,234, or empty if nothing settles it.
    """
    cell = _tidy(text)
    if not decimal and _EITHER.fullmatch(cell):
        whole = re.sub("[.,]", "", cell)
        raise ValueError(
            f"'{text}' may be {whole} or a number with three decimals; write {whole} or {cell}0"
        )
    mark = _decimal_of(cell) or decimal or "."
    whole, found, fraction = cell.partition(mark)
    if _GROUPED[_OTHER[mark]].fullmatch(whole):
        whole = whole.replace(_OTHER[mark], "")
    plain = f"{whole}.{fraction}" if found else whole
    if _OTHER[mark] in whole or not _PLAIN.fullmatch(plain) or not math.isfinite(float(plain)):
        raise ValueError(f"'{text}' is not a number" if text else "a number is missing")
    return float(plain)


def is_ambiguous(text: str) -> bool:
    """Whether a number's mark may group its thousands as well as begin its decimals."""
    return bool(_EITHER.fullmatch(text))


def decimal_mark(cells: Iterable[str], usual: str = "") -> str:
    """The decimal mark of a column: the one that its clear cells show, or else the `usual` one.

    The usual mark counts only as itself: where it is the point, 1.234 is clear and 1,234 is not.
    """
    marked = {_tidy(cell) for cell in cells if "." in cell or "," in cell}
    numeric = {cell for cell in marked if re.fullmatch(r"[\d.,eE+-]+", cell)}
    shown = {_decimal_of(cell) for cell in numeric} - {""}
    if shown:
        return shown.pop() if len(shown) == 1 else ""
    return usual if all(usual in cell for cell in numeric) else ""


def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-")
    return _SPACED.sub("", text.strip())


def _decimal_of(cell: str) -> str:
    """The decimal mark that a cell shows beyond doubt, if any."""
    marks = re.findall("[.,]", cell)
    if not marks or _EITHER.fullmatch(cell):
        return ""
    return marks[-1] if marks.count(marks[-1]) == 1 else _OTHER[marks[-1]]
