"""Finding the days in a cell that is a sentence, such as a message to residents."""

from itertools import groupby, pairwise

from rapidfuzz import fuzz, process

from prpp.sources.schedules.cells import vocabulary as v
from prpp.sources.schedules.cells.languages import Language
from prpp.sources.schedules.cells.tokens import Token

_PROSE_WORDS = 5  # a cell with so many words that are not understood is a sentence
_CLAUSE_WORDS = 3  # so many between two days make them two statements, and no list
SPELT = 5  # the letters of a weekday that is spelt out
_ANYWHERE_IN_PROSE = ("rate", "parity", "months", "season", "begins")
_MISSPELT = 78  # the similarity to a weekday, out of 100, from which a word is not passed over


def out_of_prose(tokens: list[Token], language: Language) -> tuple[list[Token], str]:
    """The tokens that say when, and the start of the other words, if a cell is a sentence.

    Most words of a sentence are not understood, and many a short one looks like a weekday. So only
    days that are spelt out count, with what touches them and with any frequency. A sentence that
    lists them in several places, or that may deny them, is left whole for the grammar to judge.
    """
    if sum(token.kind == "word" for token in tokens) < _PROSE_WORDS or not language.has_vocabulary:
        return tokens, ""
    prose = [
        Token("word", token.text) if token.kind == "day" and len(token.text) < SPELT else token
        for token in tokens
    ]
    runs = [list(run) for _, run in groupby(prose, key=lambda token: token.kind == "word")]
    with_days = [n for n, run in enumerate(runs) if any(token.kind == "day" for token in run)]
    for earlier, later in pairwise(with_days):
        words = sum(token.kind == "word" for run in runs[earlier:later] for token in run)
        if words >= _CLAUSE_WORDS and runs[later][0].kind not in ("comma", "and", "or"):
            raise ValueError("names days in two parts of a sentence; keep those that are served")
    if len(with_days) != 1:
        return tokens, ""
    before = [token for run in runs[: with_days[0]] for token in run]
    after = [token for run in runs[with_days[0] + 1 :] for token in run]
    own, others = runs[with_days[0]], [*before, *after]
    denied = any(token.kind == "except" for token in before[-_PROSE_WORDS:])
    unsafe = any(
        token.kind in ("week", "month", "alternate", "side")
        or token.text in v.UNSAFE
        or (len(token.text) >= SPELT and is_misspelt_day(token.text, language))
        for token in others
    )
    # In "Monday and Thu" the short word is a day after all.
    beside = (tokens[len(before) - 1 : len(before)], tokens[len(before) + len(own) :][:1])
    listed = any(
        edge.kind in ("day", "and", "or", "until", "comma") and token.kind == "day"
        for edge, neighbours in zip((own[0], own[-1]), beside, strict=True)
        for token in neighbours
        if len(token.text) > 2
    )
    if denied or unsafe or listed:
        return tokens, ""
    kept = [token for token in others if token.kind in _ANYWHERE_IN_PROSE]
    aside = " ".join(token.text for token in others[: 2 * _PROSE_WORDS] if token not in kept)
    return [*kept, *own], aside + (" …" if len(others) > 2 * _PROSE_WORDS else "")


def is_misspelt_day(word: str, language: Language) -> bool:
    names = [name for name in language.weekdays if len(name) > 2]
    return bool(process.extractOne(word, names, scorer=fuzz.ratio, score_cutoff=_MISSPELT))
