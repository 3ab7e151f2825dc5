"""Cells that say yes or no."""

import re

from prpp.sources.schedules.cells.vocabulary import any_of, plain

_YES = re.compile(
    any_of(
        "1|x|t|y|j|true|yes|ja|oui|sí|sim|tak|ano|igen|evet|kyllä|wahr|vrai|да|так|✓|✔|√|○|●|〇|[+]"
    )
)
_NO = re.compile(any_of("|0|f|n|false|no|nein|nee|nej|non|não|nie|ne|nem|falsch|faux|нет|ні|[-–—]"))


def flag(text: str) -> bool | None:
    """Whether a cell says yes or no; None if it says something else."""
    word = re.sub(r"[.,]0+$", "", plain(text))
    return True if _YES.fullmatch(word) else False if _NO.fullmatch(word) else None
