"""The language of the crews' and residents' files: their words, dates and numbers.

The words come from gettext catalogues, the .po files beside this module. A file of the same name
in the town's own folder corrects a catalogue, and one of another name adds a language.
"""

import re
import unicodedata
from collections.abc import Iterable
from datetime import date
from functools import cache
from io import BytesIO
from pathlib import Path
from string import Formatter

from babel import Locale, UnknownLocaleError
from babel.dates import format_date, format_skeleton
from babel.lists import format_list
from babel.messages.mofile import write_mo
from babel.messages.pofile import PoFileError, read_po
from babel.numbers import format_decimal
from babel.support import Translations

from prpp.model.errors import InputError
from prpp.model.files import home
from prpp.model.words import METRES_PER_FOOT, METRES_PER_MILE

ENGLISH = "en"
BUILT_IN = Path(__file__).parent
_CODE = re.compile(r"([a-z]{2,3})(?:[-_]([a-z0-9]{2,4}))?", re.IGNORECASE)
# Without a region, a language has the dates and numbers of the one that its words were written for.
_USUAL_REGION = {"en": "en_GB", "pt": "pt_PT"}


class Language:
    """Call it with an English sentence and its values to get the reader's sentence."""

    def __init__(self, code: str, locale: Locale, words: Translations) -> None:
        self.code, self.locale, self._words = code, locale, words

    def __call__(self, sentence: str, /, **values: object) -> str:
        return _filled(self._words.gettext(sentence), values)

    def counted(self, one: str, several: str, number: int, /, **values: object) -> str:
        """The form of a sentence that suits a number, which it may name as {n}."""
        chosen = self._words.ngettext(one, several, number)
        return _filled(chosen, {"n": self.number(number), **values})

    def unfilled(self, sentence: str) -> str:
        """A sentence with its {places} left open, for a page's script to fill."""
        return self._words.gettext(sentence)

    def beside(self, word: str, context: str) -> str:
        """A word that may take another form beside some other, as 'last' does beside 'Sunday'."""
        own = str(self._words.pgettext(context, word))
        return self._words.gettext(word) if own == word else own

    @property
    def is_english(self) -> bool:
        """Whether tables keep the names and the values that scripts and imports read."""
        return self.locale.language == ENGLISH

    @property
    def tag(self) -> str:
        """The language as HTML and browsers name it, such as 'en-GB'."""
        return str(self.locale).replace("_", "-")

    @property
    def direction(self) -> str:
        """'ltr' or 'rtl'."""
        return self.locale.text_direction

    def listed(self, words: Iterable[str]) -> str:
        """Such as 'a, b and c'."""
        return format_list([isolated(word) for word in words], locale=self.locale)

    def weekday(self, weekday: int, width: str = "wide") -> str:
        """The name of a weekday, from 0 for Monday. The width may be 'abbreviated' or 'short'."""
        return self.locale.days["stand-alone"][width][weekday]

    def month(self, month: int) -> str:
        """The short name of a month, from 1."""
        return self.locale.months["format"]["abbreviated"][month]

    def long_date(self, when: date) -> str:
        """Such as 'Monday 4 January 2027'."""
        form = "EEEE d MMMM y" if self.code == ENGLISH else "full"
        return format_date(when, form, self.locale)

    def table_date(self, when: date) -> str:
        """Such as '04.01.2027'; in English, '2027-01-04'."""
        return str(when) if self.is_english else format_date(when, "medium", self.locale)

    def day_and_month(self, when: date) -> str:
        """Such as '15 April'."""
        return format_skeleton("MMMMd", when, locale=self.locale)

    def month_and_year(self, when: date) -> str:
        """Such as 'January 2027'."""
        return capitalised(format_skeleton("yMMMM", when, locale=self.locale))

    def number(self, value: float, decimals: int = 0) -> str:
        """Such as '1,200.5' or '1.200,5'."""
        pattern = "#,##0." + "0" * decimals if decimals else "#,##0"
        return format_decimal(round(float(value), decimals), pattern, self.locale)

    def distance(self, metres: float, miles: bool = False) -> str:
        """Such as '12.3 km' or '7.6 mi'."""
        value, unit = (metres / METRES_PER_MILE, "mi") if miles else (metres / 1000, "km")
        return f"{self.number(value, 0 if value >= 1000 else 1)} {unit}"

    def short_distance(self, metres: float, miles: bool = False) -> str:
        """As `distance`, but the length of a few blocks is in metres or feet."""
        value, unit = (metres / METRES_PER_FOOT, "ft") if miles else (metres, "m")
        if value >= 995:
            return self.distance(metres, miles)
        return f"{self.number(round(value, -1) if value >= 20 else value)} {unit}"


PLAIN_ENGLISH = Language(ENGLISH, Locale("en", "GB"), Translations())


def language(code: str = ENGLISH) -> Language:
    """The language with a code such as 'de' or 'pt-BR'. A region falls back on its language."""
    if not (match := _CODE.fullmatch(code.strip())):
        raise _unknown(code)
    base = match[1].lower()
    try:
        locale = Locale.parse(f"{base}_{match[2]}" if match[2] else _USUAL_REGION.get(base, base))
    except (UnknownLocaleError, ValueError):
        raise _unknown(code) from None
    names = [base, str(locale)] if match[2] else [base]
    # Later files correct earlier ones.
    paths = [folder / f"{name}.po" for name in names for folder in (BUILT_IN, own_folder())]
    found = tuple((path, path.stat().st_mtime_ns) for path in paths if path.is_file())
    if not found and base != ENGLISH:
        raise _unknown(code)
    return Language(names[-1], locale, _merged(found))


def languages() -> dict[str, str]:
    """The code of each language that can be chosen, with its name in that language."""
    codes = {path.stem for folder in (BUILT_IN, own_folder()) for path in folder.glob("*.po")}
    names = {}
    for code in (ENGLISH, *sorted(codes - {ENGLISH})):
        try:
            names[code] = capitalised(Locale.parse(code).get_display_name() or code)
        except (UnknownLocaleError, ValueError):
            names[code] = code  # Choosing it tells what is wrong with the file's name.
    return names


def own_folder() -> Path:
    """Where a town keeps its own catalogues."""
    return home("languages")


def capitalised(text: str) -> str:
    """Text whose first letter is a capital, and whose others stay as they are."""
    return text[:1].upper() + text[1:]


def isolated(text: str) -> str:
    """Text that cannot reorder the words around it, as a right-to-left name beside digits would."""
    if not text.isascii() and any(unicodedata.bidirectional(c) in ("R", "AL") for c in text):
        return f"\N{FIRST STRONG ISOLATE}{text}\N{POP DIRECTIONAL ISOLATE}"
    return text


def places_in(sentence: str) -> set[str]:
    """The {places} of a sentence, each with any format that it asks for."""
    return {
        name + (f"!{conversion}" if conversion else "") + (f":{form}" if form else "")
        for _, name, form, conversion in Formatter().parse(sentence)
        if name is not None
    }


def _filled(sentence: str, values: dict[str, object]) -> str:
    return sentence.format_map({name: isolated(str(value)) for name, value in values.items()})


@cache
def _merged(files: tuple[tuple[Path, int], ...]) -> Translations:
    """The words of some catalogues. Each has its time of change, so an edited one is read again."""
    catalogues = [_read(path) for path, _ in files] or [Translations()]
    for later in catalogues[1:]:
        catalogues[0].merge(later)
    return catalogues[0]


def _read(path: Path) -> Translations:
    try:
        # Notepad puts a byte-order mark first, which is no part of the format.
        content = path.read_bytes().removeprefix(b"\xef\xbb\xbf")
        catalogue = read_po(BytesIO(content), locale=path.stem, abort_invalid=True)
        for message in list(catalogue)[1:]:
            _check(path, message.id, message.string)
            if message.pluralizable and not any(message.string or ()):
                catalogue.delete(message.id, message.context)  # It would hide an earlier file's.
        compiled = BytesIO()
        write_mo(compiled, catalogue)
        return Translations(BytesIO(compiled.getvalue()))
    except InputError:
        raise
    except (OSError, PoFileError, ValueError, LookupError) as error:
        raise InputError(
            f"The catalogue '{path}' cannot be read ({error}). Correct it and save it as UTF-8, "
            "or remove it."
        ) from None


def _check(
    path: Path, english: str | Iterable[str], translated: str | Iterable[str] | None
) -> None:
    """Refuse a translation that asks for a value which the English sentence does not have."""
    sources = [english] if isinstance(english, str) else list(english)
    known = {place for source in sources for place in places_in(source)}
    for sentence in [translated] if isinstance(translated, str) else translated or ():
        try:
            fits = places_in(sentence) <= known
        except ValueError:
            fits = False
        if not fits:
            places = ", ".join(f"{{{place}}}" for place in sorted(known)) or "none"
            raise InputError(
                f"In '{path}', the translation '{sentence}' has braces that '{sources[0]}' lacks. "
                f"Leave the words in braces as they are in English: {places}."
            )


def _unknown(code: str) -> InputError:
    return InputError(
        f"There is no language '{code}'. Use one of {', '.join(languages())}, or put a catalogue "
        f"named after its code, such as nl.po, into '{own_folder()}'."
    )
