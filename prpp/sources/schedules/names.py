"""Finding a street by name, across case, accents, spacing and abbreviations."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, cached_property
from itertools import islice, product
from typing import NamedTuple

from rapidfuzz import fuzz, process

from prpp.sources.tables.text import fold

# Each entry is a word and its abbreviations. One abbreviation may stand for several words.
_KINDS = (
    "street:st,str avenue:ave,av,avn road:rd drive:dr,drv lane:ln place:pl court:ct,crt way:wy "
    "boulevard:blvd,bd,boul,bld,bl,blv,bv square:sq terrace:ter,terr,tce,tr,te "
    "circle:cir,cr,ci crescent:cres,cr "
    "close:cl highway:hwy,hy parkway:pkwy,pky,pkway,py turnpike:tpk,tpke expressway:expy alley:aly "
    "cove:cv walk:wk mall:ml freeway:fwy "
    "trail:trl,tr park:pk gardens:gdns grove:gr,grv parade:pde plaza:plz,pza,pl row: wharf:whf "
    "straße:str,st platz:pl gasse:g weg: allee: straat:str,st laan:ln plein:pl "
    "rue:r chemin:ch,chem impasse:imp route:rte,rt calle:c,cl,cll avenida:av,avda,ave,avd "
    "pasaje:pje,psje paseo:pso camino:cno carretera:ctra rua:r travessa:tv,trav praça:pc,pca "
    "estrada:estr largo:lg via:v viale:vle piazza:pza,pzza corso:cso ulica:ul aleja:al "
    "улица:ул переулок:пер проспект:пр,просп,пркт,прт проезд:пр,прд площадь:пл шоссе:ш "
    "бульвар:бул,бр набережная:наб тупик:туп вулиця:вул"
)
_OTHERS = (
    "saint:st sainte:ste sankt:st santa:sta santo:sto mount:mt fort:ft doctor:dr doktor:dr "
    "general:gen,gral professor:prof junior:jr heights:hts extension:ext point:pt hill:hl "
    "presidente:pdte большая:б,бол большой:б,бол малая:м,мал малый:м,мал 1:first 2:second "
    "3:third 4:fourth 5:fifth 6:sixth 7:seventh 8:eighth 9:ninth 10:tenth 11:eleventh 12:twelfth "
    "13:thirteenth 14:fourteenth 15:fifteenth 16:sixteenth 17:seventeenth 18:eighteenth "
    "19:nineteenth 20:twentieth"
)
_COMPASS = "north:n south:s east:e west:w northeast:ne northwest:nw southeast:se southwest:sw"
_JOINED_KIND = re.compile(r"(?<=\w\w)(strasse|straat|str|platz|pl|gasse|weg|allee|laan|plein)\b")
_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "å": "aa", "ø": "oe"})
_CLOSE = 85  # similarity, out of 100, from which another spelling is offered


def _meanings(entries: str) -> dict[str, list[str]]:
    meanings = defaultdict(list)
    for entry in fold(entries).split():
        word, _, short = entry.partition(":")
        for spelling in filter(None, [word, *short.split(",")]):
            meanings[spelling].append(word)
    return dict(meanings)


_KIND_WORDS = _meanings(_KINDS)
_WORDS = _meanings(f"{_KINDS} {_OTHERS}")
_COMPASS_WORDS = _meanings(_COMPASS)
_ABBREVIATIONS = {
    entry.partition(":")[0]: [short for short in entry.partition(":")[2].split(",") if short]
    for entry in fold(f"{_KINDS} {_OTHERS} {_COMPASS}").split()
}


class Match(NamedTuple):
    """The town's spellings of a name; if not `sure`, those of the likeliest name."""

    names: tuple[str, ...] = ()
    sure: bool = False


class NameIndex:
    """A town's street names."""

    def __init__(self, names: Iterable[str]) -> None:
        self._names = sorted(set(names) - {""})
        self._by_key: dict[str, set[str]] = defaultdict(set)
        for name in self._names:
            for spelling in {name, *name.split(";"), name.lower().translate(_UMLAUTS)}:
                for key in _keys(spelling):
                    self._by_key[key].add(name)
        self.exact = cache(self._exact)
        self.match = cache(self._match)

    def _exact(self, text: str) -> Match:
        """The names that differ from a text only in ways that never tell streets apart."""
        found = [self._by_key[key] for key in _keys(text) if key in self._by_key]
        if not found:
            return self._by_initials(text)
        widest = max(found, key=len)
        if all(names <= widest for names in found):
            return Match(tuple(sorted(widest)), True)
        # "Union Pl" where the town has both a Place and a Plaza.
        same = sorted({name for names in found for name in names if fold(name) == fold(text)})
        return Match(tuple(same or sorted(found[0])), bool(same))

    def _by_initials(self, text: str) -> Match:
        """The names that a text shortens, as "Via A. Volta" does, or that shorten it."""
        tokens = _tokens(text)
        dotted = set(re.findall(r"(\w+)\.", fold(text)))
        sharing = {name for token in tokens for name in self._by_word.get(token, ())}
        fitting = sorted(name for name in sharing if _shortens(tokens, _tokens(name), dotted))
        if not fitting:
            return Match()
        names = tuple(sorted(set().union(*(self._by_key[key] for key in _keys(fitting[0])))))
        # The W of "W Park Street" is more likely West than William.
        compass = tokens[0] in _COMPASS_WORDS or tokens[-1] in _COMPASS_WORDS
        return Match(names, set(fitting) <= set(names) and not compass)

    @cached_property
    def _by_word(self) -> dict[str, list[str]]:
        """The names that have each word, other than a kind of street or an initial."""
        by_word = defaultdict(list)
        for name in self._names:
            for token in _tokens(name):
                if len(token) > 2 and token not in _KIND_WORDS:
                    by_word[token].append(name)
        return dict(by_word)

    def _match(self, text: str) -> Match:
        """The exact match, or else the closest name."""
        if (exact := self.exact(text)).names:
            return exact
        bare = _bare(text)
        candidates = list(self._by_bare.get(bare, ()))
        for key in islice(_keys(text), 4):
            for close, _, _ in process.extract(
                key, self._by_key.keys(), scorer=fuzz.ratio, score_cutoff=_CLOSE, limit=5
            ):
                candidates += [n for n in sorted(self._by_key[close]) if _alike(bare, _bare(n))]

        def likeness(name: str) -> float:
            best = max(fuzz.ratio(mine, its) for mine in _keys(text) for its in _keys(name))
            return best + fuzz.ratio(bare, _bare(name))

        return Match(self.exact(max(candidates, key=likeness)).names) if candidates else Match()

    @cached_property
    def _by_bare(self) -> dict[str, list[str]]:
        by_bare = defaultdict(list)
        for name in self._names:
            if bare := _bare(name):
                by_bare[bare].append(name)
        return dict(by_bare)


def is_kind_of_street(word: str) -> bool:
    """Whether a plain word is one such as "road", "st" or "avenida"."""
    return len(word) > 1 and word in _KIND_WORDS


def search_text(name: str) -> str:
    """A name's spellings in lower case and without accents, for a search box to look in.

    Whoever types the name with its abbreviations spelt out or the reverse, or with "ss" and "ue"
    for its "ß" and "ü", finds each typed word in this text. It begins with the name itself.

    >>> "muehlstrasse" in search_text("Mühlstraße")
    True
    """
    letters = unicodedata.normalize("NFD", name.lower())
    sharp = "".join(letter for letter in letters if unicodedata.category(letter)[0] != "M")
    spellings = [sharp]
    for spelling in (name, name.lower().translate(_UMLAUTS)):
        tokens = _tokens(spelling)
        spellings += [fold(spelling), *islice(_keys(spelling), 2)]
        for position, token in enumerate(tokens):
            words = _WORDS.get(token) or _COMPASS_WORDS.get(token, [])
            short = [each for word in words for each in _ABBREVIATIONS[word]]
            spellings += [*words, *(f"{each}." for each in short)]
            if position and short and _JOINED_KIND.search(fold(spelling)):
                spellings += [f"{tokens[position - 1]}{short[0]}."]
    if "strasse" in sharp:
        spellings.append(sharp.replace("strasse", "straße"))
    return " ".join(dict.fromkeys(spellings))


def fitting_names(text: str, names: Iterable[str]) -> list[str]:
    """The names of which a text is a short form, as "S. Orsola" is of "Via Sant'Orsola"."""
    tokens = _tokens(text)

    def fits(name: str) -> bool:
        words = _tokens(re.sub("['’]", " ", name))
        rest = iter(words)
        in_order = all(any(_stands_for(token, word) for word in rest) for token in tokens)
        return in_order or any("".join(words[n:]) == "".join(tokens) for n in range(len(words)))

    telling = any(token not in _KIND_WORDS and token not in _COMPASS_WORDS for token in tokens)
    return sorted(filter(fits, set(names))) if telling else []


def _stands_for(token: str, word: str) -> bool:
    if set(_WORDS.get(token, [token])) & set(_WORDS.get(word, [word])):
        return True
    return not token.isdigit() and word.startswith(token)


def _tokens(name: str) -> list[str]:
    plain = re.sub(r"['`´]|(?<=\b[пб])-(?=[дтр]\b)|(?<=пр)-(?=к?[дт]\b)", "", fold(name[:200]))
    plain = re.sub(r"\b0*(\d+)(?:st|nd|rd|th)?\b", r"\1", plain)  # 07TH is 7
    spaced = _JOINED_KIND.sub(r" \1", plain.replace("&", " and "))
    # Not \w, which leaves out the vowel signs of Indian and Thai scripts.
    return re.findall(r"[^\s!-/:-@\[-`{-~«»“”„–—·、。]+", spaced) or plain.split()


def _keys(name: str) -> Iterator[str]:
    """A name without spaces, in each way of spelling out its abbreviations."""
    tokens = _tokens(name)
    # E Street is not East Street, but E Main Street is East Main Street.
    lettered = sum(token not in _KIND_WORDS for token in tokens) < 2 and len(tokens) < 3
    choices = [_WORDS.get(t) or (not lettered and _COMPASS_WORDS.get(t)) or [t] for t in tokens]
    for words in islice(product(*choices), 40 if tokens else 0):
        yield "".join(words)
        if not name.isascii() and any(w in _KIND_WORDS and not w.isascii() for w in words):
            # Russian puts the kind of street on either side.
            yield "".join(sorted(words, key=lambda word: word in _KIND_WORDS))


def _shortens(tokens: list[str], others: list[str], dotted: set[str]) -> bool:
    """Whether two names are the same but for initials, and for words that end in a dot."""

    def same(token: str, other: str) -> bool:
        if set(_WORDS.get(token, [token])) & set(_WORDS.get(other, [other])):
            return True
        if token.isdigit() or other.isdigit():
            return False
        shortened = (len(token) == 1 or token in dotted) and other.startswith(token)
        return shortened or (len(other) == 1 and token.startswith(other))

    return len(tokens) == len(others) and all(map(same, tokens, others))


def _alike(bare: str, other: str) -> bool:
    """A shared "Boulevard" does not make names alike, and a misspelt one does not part them."""
    return (len(other) > 2 and other in bare) or fuzz.ratio(bare, other) >= _CLOSE - 10


def _bare(name: str) -> str:
    """A name without its kind of street and its point of the compass."""
    tokens = _tokens(name)
    plain = [token for token in tokens if token not in _KIND_WORDS] or tokens[:1]
    return "".join(sorted([token for token in plain if token not in _COMPASS_WORDS] or plain))
