"""Bring the template and the catalogues up to date: `python -m prpp.exports.languages.updating`.

A sentence is found where it is the first argument of `say` or of one of its methods.
"""

import ast
from collections.abc import Iterator
from io import BytesIO
from itertools import takewhile
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po
from jinja2 import Environment
from jinja2.ext import extract_from_ast

from prpp.exports.languages import BUILT_IN

TEMPLATE = BUILT_IN / "template.pot"
_CALLS = ("say", "_say", "unfilled", "beside", "counted")
_ABOUT = (
    "# The words of prpp's files for crews and residents.\n"
    "# Leave the words in {braces} as they are."
)
_IDLE_LINES = (
    b'"Project-',
    b'"Report-',
    b'"POT-',
    b'"PO-',
    b'"Last-',
    b'"Language-Team',
    b'"Generated-',
)
Sentence = str | tuple[str, ...]  # with its plural, if it has one


def sentences() -> dict[Sentence, str]:
    """Every sentence of the crews' and residents' files, with the first file that has it."""
    found: dict[Sentence, str] = {}
    for pattern, read in (("*.py", _in_code), ("*.html", _in_template)):
        for path in sorted(BUILT_IN.parent.rglob(pattern)):
            for texts in read(path.read_text(encoding="utf-8")):
                found.setdefault(texts[0] if len(texts) == 1 else texts, path.name)
    return found


def update() -> None:
    """Write the template, and give each catalogue an empty entry for each new sentence."""
    template = Catalog(header_comment=_ABOUT, project="prpp", fuzzy=False)
    for sentence, file in sentences().items():
        template.add(sentence, locations=[(file, 0)])
    _write(template, TEMPLATE)
    for path in BUILT_IN.glob("*.po"):
        with path.open("rb") as source:
            catalogue = read_po(source)
        special_forms = [message for message in catalogue if message.context]
        catalogue.update(template, no_fuzzy_matching=True, update_creation_date=False)
        for message in special_forms:
            catalogue[message.id] = message
        _write(catalogue, path)


def _in_code(source: str) -> Iterator[tuple[str, ...]]:
    calls = (node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call))
    for call in sorted(calls, key=lambda node: (node.lineno, node.col_offset)):
        if getattr(call.func, "id", getattr(call.func, "attr", "")) in _CALLS:
            constants = takewhile(lambda node: isinstance(node, ast.Constant), call.args)
            if texts := tuple(ast.literal_eval(node) for node in constants):
                yield texts


def _in_template(source: str) -> Iterator[tuple[str, ...]]:
    for _, _, texts in extract_from_ast(Environment().parse(source), _CALLS, babel_style=False):
        yield tuple(text for text in texts or () if text)


def _write(catalogue: Catalog, path: Path) -> None:
    """Write a catalogue without the lines of Babel's header that name nobody and no date."""
    file = BytesIO()
    write_po(file, catalogue, width=100, ignore_obsolete=True, include_lineno=False)
    lines = file.getvalue().rstrip().splitlines()
    path.write_bytes(b"".join(line + b"\n" for line in lines if not line.startswith(_IDLE_LINES)))


if __name__ == "__main__":
    update()
