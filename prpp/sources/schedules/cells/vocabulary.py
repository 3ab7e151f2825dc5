"""The words of schedules that CLDR does not have. Case and accents do not count.

A list holds all languages at once, for these words seldom clash. Weekdays do clash, and a word
that is a weekday in the column's language is always read as that.
"""

import re
import unicodedata
from functools import lru_cache

from prpp.sources.tables.text import fold


@lru_cache(maxsize=65_536)
def plain(text: str) -> str:
    """Text as the vocabulary spells it: without case, accents and apostrophes."""
    return re.sub("['ʼ`´׳]", "", unicodedata.normalize("NFC", fold(text)))


def any_of(phrases: str) -> str:
    """A pattern for phrases that are parted by bars. They may hold lower-case patterns."""
    return f"(?:{plain(phrases)})"


def words(text: str) -> frozenset[str]:
    """The words of a list that is parted by spaces."""
    return frozenset(plain(text).split())


def numbered(*lists: str) -> dict[str, int]:
    """The number that each word stands for, from lists for 1, 2 and so on."""
    return {word: number for number, text in enumerate(lists, 1) for word in words(text)}


# Monday to Sunday, as people write them and CLDR does not.
MORE_WEEKDAYS = {
    "en": "m t,tues w,weds r,thurs,thr f sat sun",
    "de": "mon die mit don fre sonnabend,sonnabends son",
    "es": "l ma x,mx j v s d",
    "fr": "l ma me j v s d",
    "it": "l ma me g v s d",
    "pt": "segunda terça quarta quinta sexta sábado domingo",
    "pl": "pn,poniedziałki,poniedziałku wtorki,wtorku śr czwartki,czwartku piątki,piątku sb nd,ndz",
    "cs": "pondělky úterky,úterka středy čtvrtky,čtvrtka pátky,pátku soboty neděle",
    "sk": "po ut st sht pi so ne",
    "lt": "pr an tr kt pn sht sk",
    "ru": "пнд втр срд чтв птн сбт вск",
    "uk": "понеділки вівторки середи четверги пятниці суботи неділі",
    "zh": "一 二 三 四 五 六 日,天",
}
WEEKDAY_GROUPS = {
    **dict.fromkeys(words("weekday weekdays workdays будни будням 平日 평일 工作日"), range(5)),
    **dict.fromkeys(words("weekend weekends wochenende выходные 주말"), range(5, 7)),
}

AND = words("and & + / plus sowie samt oraz")
OR = words("or")
UNTIL = words("- – — ~ 〜 to through thru till til until bis a à au al até tot do по до 至 έως")
EXCEPT = words(
    "except excluding excl not no never without außer ohne nicht kein keine sauf hors pas excepto "
    "salvo menos exceto tranne eccetto escluso esclusa esclusi behalve niet utom ej inte undtagen "
    "unntatt ikke paitsi oprócz bez kromě mimo kivéve кроме крім εκτός"
)
# These follow the days that they leave out, or make them conditional. No cell with one is read.
UNSAFE = words("excepted excluded ausgenommen hariç kivételével lukuun 以外 除く 除外 제외 unless")
TIMES_OF_DAY = any_of(
    "mornings?|afternoons?|evenings?|nights?|overnight|(?:vor|nach)mittags?|morgens|abends|nachts|"
    "matin|après-midi|soir|nuit|mattin[ao]|pomeriggio|sera|notte|mañanas?|tardes?|noches?|manhã|"
    "noite|diurn[oa]|noc?t?turn[oa]|ochtend|middag|avond|rano|утро[м]?|вечер(?:ом)?|ночью?"
)
EVERY = any_of(
    "every|each|alle|jede[nrs]?|tou(?:te)?s les|chaque|a cada|cada|todos los|todas las|todas as|"
    "todos os|ogni|tutti i|tutte le|"
    "om de|elke|iedere|varje|var|hver|joka|co|każd[yaą]|každ[ýáéou]+|minden|"
    "la fiecare|fiecare|her|κάθε|кажд[а-я]+|кожн[а-яії]+|кожен"
)
FILLERS = words(
    "on only the of in i from am im des von nur der le les la du de del della "
    "di da dal dalla el los "
    "las il ai alla o os as à às no na van op om på w we od v ve в во с со з у щодня 毎 每 매주"
)
# These are weekdays in some languages. Anywhere but at home they must not pass as small words.
AT_HOME = {
    "al": "es it",
    "de": "fr es pt ro nl ca gl",
    "di": "it",
    "do": "pl pt cs sk hr sl bs sr_Latn",
    "du": "fr",
    "la": "fr es it ro",
    "on": "en",
    "to": "en",
    "v": "cs sk sl",
    "ve": "cs sk tr",
    "w": "pl",
    "we": "pl",
    "wo": "de",
}

CARDINALS = numbered(
    "one ein eine un une una uno uma um een en ett jeden один одна 一",
    "two zwei deux dos duas dois due twee två dwa dwie dva два две дві 二 两 兩",
    "three drei trois tres tre drie trzy tři три 三",
    "four vier quatre cuatro quatro quattro fyra cztery čtyři четыре 四",
    "five fünf cinq cinco cinque vijf fem pięć пять 五",
    "six sechs seis sei zes шесть 六",
    "seven sieben sept siete sete sette zeven семь 七",
)
TIMES_IN_ONE_WORD = numbered(
    "once einmal eenmaal raz раз jednou kerran egyszer",
    "twice zweimal tweemaal dwukrotnie дважды двічі dvakrát kahdesti kétszer",
    "thrice dreimal driemaal трижды тричі třikrát kolmesti háromszor",
    "viermal",
    "fünfmal",
    "sechsmal",
    "siebenmal",
)
ORDINALS = numbered(
    "first erste erster ersten premier première primer primero primera primo prima primeiro "
    "primeira eerste första første ensimmäinen pierwszy pierwsza první első primul первый первая "
    "первую перший перша 첫째",
    "second zweite zweiter zweiten deuxième seconde segundo segunda secondo seconda tweede andra "
    "anden andre toinen drugi druga druhý druhá druhé második второй вторая вторую другий "
    "друга 둘째",
    "third dritte dritter dritten troisième tercer tercero tercera terzo terza terceiro terceira "
    "derde tredje kolmas trzeci trzecia třetí harmadik третий третья третью третій третя 셋째",
    "fourth vierte vierter vierten quatrième cuarto cuarta quarto quarta vierde fjärde fjerde "
    "neljäs czwarty czwarta čtvrtý čtvrtá negyedik четвёртый четвёртая четвертий четверта 넷째",
    "fifth fünfte fünfter fünften cinquième quinto quinta vijfde femte viides piąty пятый 다섯째",
)
LAST = words(
    "last final letzte letzter letzten dernier dernière último última laatste sista sidste siste "
    "viimeinen ostatni ostatnia poslední utolsó последний последняя последнюю останній 最終 마지막"
)

ODD = any_of(
    "odd|ungerade[nr]?|impaire?s?|impar(?:es)?|dispari|oneven|udda|ojämna?|ulige|odde|"
    "paritto[a-z]+|pariton|nieparzyst[a-z]+|lich[a-z]+|páratlan|нечётн[а-я]+|непарн[а-яії]+|奇数|"
    "单|홀수"
)
EVEN = any_of(
    "even|gerade[nr]?|paire?s?|par(?:es)?|pari|jämna?|lige|like|parilli[a-z]+|parzyst[a-z]+|"
    "sud[a-z]+|páros|чётн[а-я]+|парн[а-яії]+|偶数|双|짝수"
)

# Forms of the units that CLDR's plural patterns lack.
MORE_UNITS = {
    "day": "tagen giorno дня",
    "week": "wk wks wo kw uge uke vecka veckan ugen uken viikossa viikot viikolla tygodniu týdnu "
    "týdnech неделю неделям тижні 週 주",
    "month": "mth monats monate mois maand månaden måneden miesiąca měsíce kuussa "
    "kuukauden miesiącu měsíci hónapban месяце місяці",
    "year": "annum jahres año ano anno",
}

SIDE = any_of(
    "sides?|kerbs?|curbs?|seiten?|straßenseiten?|côtés?|lados?|aceras?|lat[oi]|zijden?|kant|sidan?|"
    "strona|stronie|strana|oldal|сторон[аеы]|бік|側|侧"
)
SIDES = {
    "left": "left|l|lhs|links|linke|gauche|izquierd[oa]|esquerd[oa]|sinistr[oa]|sx|linker|vänster|"
    "venstre|vasen|lewa|levá|bal|лев(?:ая|ой)|ліва|左",
    "right": "right|r|rhs|rechts|rechte|droite?|derech[oa]|direit[oa]|destr[oa]|dx|rechter|höger|"
    "højre|høyre|oikea|prawa|pravá|jobb|прав(?:ая|ой)|права|右",
    "north": "north|n|ns|nord|norte|noord|norra|pohjoinen|północna|северная|北",
    "south": "south|s|ss|süd|sud|sur|sul|zuid|södra|syd|sør|etelä|południowa|южная|南",
    "east": "east|e|es|ost|est|este|leste|oost|östra|øst|itä|wschodnia|восточная|東|东",
    "west": "west|w|ws|ouest|oeste|ovest|västra|vest|länsi|zachodnia|западная|西",
    "odd": ODD,
    "even": EVEN,
    "both": "both|b|all|beide|beidseitig|les deux|deux|amb[oa]s|entrambi|båda|begge|obie|обе|両",
}
