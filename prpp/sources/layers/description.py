"""The columns that map servers and GIS programs write into a KML placemark's description."""

import html
import re

_CELL_END = re.compile(r"</(?:td|th|dt)\s*>", re.IGNORECASE)
_LINE_END = re.compile(r"</?(?:br|tr|table|li|ul|ol|dl|h\d)\b[^<>]*>", re.IGNORECASE)
_PARAGRAPH = re.compile(r"</?(?:p|div)\b[^<>]*>", re.IGNORECASE)
_TAG = re.compile(r"</?[a-zA-Z!?][^<>]*>")
# The colon of a time or of a web address parts nothing.
_PAIR = re.compile(r"([^:=：]{1,60}?)\s*(?:=|：|(?<!\d):(?!//)|:(?!\d\d|//))\s*(.*)")
_TABLE_CELL = "\x1f"


def described(description: str) -> dict[str, str]:
    """The columns in a table, a list or lines such as "Day: Monday".

    The text itself is kept as `description`, unless markup has set all of it out as columns.
    """
    lines = _lines(description)
    rows = [line for line in lines if len(line) > 1]
    record: dict[str, str] = {}
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2:  # headings above their values
        record |= zip(*rows, strict=True)
    else:
        record |= {row[0].rstrip(": "): row[-1] for row in rows if len(row) <= 3}
    texts = [line[0] for line in lines if len(line) == 1]
    pairs = [_pairs(text) for text in texts]
    record |= {key: value for found in pairs for key, value in found}
    if not rows and (not all(pairs) or not _TAG.search(description)):
        record["description"] = " ".join(texts)
    return {key: "" if value == "<Null>" else value for key, value in record.items() if key}


def _lines(description: str) -> list[list[str]]:
    """The text's lines, each as its cells."""
    text, cells = _CELL_END.subn(_TABLE_CELL, description)
    text = re.sub(r"(?i)</dd\s*>", _TABLE_CELL + "<br>", text)
    if cells or re.search("<li", text, re.IGNORECASE):
        text = re.sub(r"[\r\n]", " ", text)
    text = _PARAGRAPH.sub(" " if cells else "\n", _LINE_END.sub("\n", text))
    lines = []
    for line in _TAG.sub("", text.replace("<Null>", "")).split("\n"):
        found = [" ".join(html.unescape(cell).split()) for cell in line.split(_TABLE_CELL)]
        if len(found) > 1 and not found[-1]:
            found.pop()
        if any(found):
            lines.append(found)
    return lines


def _pairs(line: str) -> list[tuple[str, str]]:
    """The pairs of a line such as "Street: Ash Road; Day: Monday"."""
    for parts in (re.split("[;|]", line), line.split(", ")):
        found = [_PAIR.fullmatch(part.strip()) for part in parts if part]
        if len(found) > 1 and all(found):
            return [(pair[1], pair[2]) for pair in found if pair]
    return [(pair[1], pair[2])] if (pair := _PAIR.fullmatch(line)) else []
