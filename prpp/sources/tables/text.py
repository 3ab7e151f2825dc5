"""Decoding users' text files: the one place that knows about encodings."""

import codecs
import re
import unicodedata
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.limits import MAX_TEXT_BYTES

# UTF-32 comes first, because its little-endian mark starts like that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LATIN_ALPHABETS = {
    "cp1252": ("äöüßé", "àâçéèêëîïôùûœ", "áàâãçéêíóôõúñüºª", "àèéìíòóù", "åäöæøéáðíóúýþ"),
    "cp1250": ("ąćęłńóśźż", "áäčďéěíĺľňóôŕřšťúůýž", "áéíóöőúüű", "ăâîşţ", "čćđšž"),
    "cp1254": ("çğıiöşüâ",),
    "cp1257": ("āčēģīķļņšūž", "ąčęėįšųūž"),
}
_OTHER_PAGES = ["cp1251", "cp932", "cp1253", "cp1255", "cp1256", "gbk", "cp949", "cp950", "cp874"]
CODE_PAGES = (*_LATIN_ALPHABETS, *_OTHER_PAGES, "cp1258", "cp850", "mac_roman")
_WORD = re.compile(r"[^\s\d,;|\"'./()\-]+")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff]+")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


class Text(NamedTuple):
    """Decoded text, with a note for the user if its encoding had to be guessed."""

    content: str
    notes: tuple[str, ...] = ()


def read_bytes(path: AnyPath) -> bytes:
    """The content of a file that is small enough to be held as text."""
    path = readable(path)
    if (size := path.stat().st_size) > MAX_TEXT_BYTES:
        raise InputError(
            f"'{path.name}' holds {size / 1e6:,.0f} MB, and the limit for this kind of file is "
            f"{MAX_TEXT_BYTES / 1e6:,.0f} MB. Cut it down to the town."
        )
    return path.read_bytes()


def decode(data: bytes, name: str, encoding: str | None = None, known: Iterable[str] = ()) -> Text:
    """Decode a file's bytes.

    A file that is plainly Unicode is read so, whatever the `encoding`. Where a code page must be
    guessed, phrases `known` to be likely in it, such as the town's street names, settle it.
    """
    notes: tuple[str, ...] = ()
    encoding = _marked(data) or encoding or _unmarked_unicode(data)
    if encoding is None:
        encoding = guess_code_page(data, known)
        notes = (
            f"'{name}' does not say how its letters are encoded, and was read as {encoding}. If "
            "they look wrong, name the encoding or save the file as UTF-8.",
        )
    try:
        text = data.decode(encoding)
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"'{name}' is cut off in line {line}, or has a letter there that is not {encoding}. "
            "Save it again as UTF-8."
        ) from None
    except (LookupError, ValueError):
        raise InputError(
            f"'{encoding}' is not an encoding. Use a name such as utf-8, cp1252 or cp932."
        ) from None
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if _BINARY.search(text):
        raise InputError(f"'{name}' is not a text file, or is damaged. Save it again as text.")
    return Text(re.sub(r"\r+\n?", "\n", text), notes)


def one_line(text: str) -> str:
    """Text with spaces for its line breaks and other control characters."""
    return text if text.isprintable() else _CONTROL.sub(" ", text)


def fold(text: str) -> str:
    """Text without case, accents or stray spaces, for comparing."""
    if not text.isascii():
        letters = unicodedata.normalize("NFKD", text.casefold())
        text = "".join(c for c in letters if not _is_accent(c)).translate(_PLAIN)
    return " ".join(text.lower().split())


_PLAIN = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "ı": "i", "æ": "ae", "œ": "oe", "’": "'"})


def _is_accent(character: str) -> bool:
    # Other scripts' combining marks are vowels or change the sound, so they stay.
    return "\u0300" <= character <= "\u036f" or unicodedata.category(character) == "Cf"


def _marked(data: bytes) -> str | None:
    """The encoding that a file shows, by its byte-order mark or by letters in valid UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    with suppress(UnicodeDecodeError):
        return None if data.decode("utf-8").isascii() else "utf-8"
    return None


def _unmarked_unicode(data: bytes) -> str | None:
    start = data[:2000]
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 20 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # UTF-8 with a few stray bytes would turn to nonsense in any code page.
    text = data[:2_000_000].decode("utf-8", "replace")
    stray = text.count("\ufffd")
    letters = len(text) - len(text.encode("ascii", "ignore")) - stray
    return "utf-8" if letters > 2 * stray else None


def guess_code_page(data: bytes, known: Iterable[str] = ()) -> str:
    """The likeliest code page of bytes that are not Unicode."""
    lines = [line for line in data[:2_000_000].splitlines()[:50_000] if not line.isascii()]
    sample = b"\n".join(lines[:500])
    readings = {}
    for page in CODE_PAGES:
        with suppress(UnicodeDecodeError):
            readings[page] = _foreign_words(sample.decode(page))
    expected = _foreign_words(" ".join(known))
    if most := max(len(words & expected) for words in readings.values()):
        readings = {page: w for page, w in readings.items() if len(w & expected) == most}
    latin = {page: _latin_fit(page, w) for page, w in readings.items() if page in _LATIN_ALPHABETS}
    if latin and max(latin.values()) >= 0.75:
        return max(latin, key=latin.__getitem__)

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=list(readings)).best()
    return best.encoding if best else next(iter(readings))


def _foreign_words(text: str) -> set[str]:
    return {word for word in _WORD.findall(text.lower()) if not word.isascii()}


def _latin_fit(page: str, words: set[str]) -> float:
    """The share of words that one language of a Latin code page could have written."""
    foreign = [re.sub("[\x00-\x7f\u0307–—‘’“”„«»°©€…×]", "", word) for word in words]
    fitting = max(
        sum(
            set(letters) <= set(alphabet) and len(letters) <= max(1, len(word) * 0.6)
            for word, letters in zip(words, foreign, strict=True)
        )
        for alphabet in _LATIN_ALPHABETS[page]
    )
    return fitting / len(words) if words else 1.0
