"""Guessing what each column of a planner's file is for, and taking corrections."""

import re
from collections.abc import Callable, Iterable, Mapping

from prpp.model.calendar import WEEKDAYS
from prpp.model.errors import InputError
from prpp.sources.schedules.rows import FLAG_ROLES, flag, in_words
from prpp.sources.schedules.weekdays import DayReader, names_days
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

Columns = dict[str, str | None]  # for each role, the column that plays it

ROLES = {
    "street": "Street name",
    "id": "Street id",
    "from": "From cross street",
    "to": "To cross street",
    "label": "Zone name",
    "frequency": "Frequency",
    "days": "Days",
    **dict(zip(FLAG_ROLES, WEEKDAYS, strict=True)),
    "households": "Households",
    "waste_kg": "Kilograms a week",
    "latitude": "Latitude or northing",
    "longitude": "Longitude or easting",
    "direction": "One-way direction",
    "class": "Road class",
    "level": "Bridge or level",
    "from_level": "Level at the start",
    "to_level": "Level at the end",
}

# The usual headings, best first. Case, accents, spaces and punctuation do not count.
_HEADINGS = {
    "street": "street full_name full_street_name street_name st_name str_name road_name rd_name "
    "road streets straße straßenname rue nom_rue voie nom_voie calle nombre_calle vía rua "
    "logradouro strada straat straatnaam gata ulica ulice улица 道路名 name nom nombre nome naam",
    "id": "id ids street_id segment_id seg_id way_id osm_id object_id fid",
    "from": "from from_street from_st von de desde da van от",
    "to": "to to_street to_st bis à hasta até tot до",
    "label": "zone zone_name district area label name sector ward route bezirk revier gebiet "
    "secteur zona distrito wijk район 地区",
    "frequency": "frequency freq visits times_per_week visits_per_week days_per_week "
    "per_week collections_per_week collection_frequency sweeping_frequency how_often häufigkeit "
    "haeufigkeit frequenz turnus fréquence frecuencia frequência frequenza frequentie "
    "częstotliwość частота периодичность 頻度",
    "days": "days day weekdays weekday collection_days collection_day collect_day pickup_days "
    "pickup_day service_days service_day sweep_day day_of_week tage wochentag wochentage "
    "abfuhrtag abfuhrtage jours jour días día giorni giorno dagen dag dni дни день 曜日 収集日",
    "households": "households household homes dwellings units hh haushalte ménages foyers hogares "
    "viviendas domicílios famiglie huishoudens квартиры 世帯数",
    "waste_kg": "waste_kg kg kilograms kilos kg_per_week kg_week weight_kg waste кг",
    "latitude": "latitude lat y northing point_y y_coord breite breitengrad latitud широта 緯度",
    "longitude": "longitude lon lng long x easting point_x x_coord längengrad longitud "
    "долгота 経度",
    "direction": "oneway one_way_dir direction dir_travel travel_dir traffic_dir traf_dir dir "
    "einbahn einbahnstraße richtung sens sentido",
    "class": "highway road_class class fclass func_class functional_class classification "
    "road_type category klasse classe clase",
    "level": "bridge level z_level layer brücke pont puente",
    "from_level": "from_level f_zlev f_elev from_elev f_level",
    "to_level": "to_level t_zlev t_elev to_elev t_level",
}
HEADINGS = {role: tuple(words.split()) for role, words in _HEADINGS.items()}
# Words that give a role away wherever they stand in a heading, as in "Waste (kg/week)".
_TELLING = {
    "frequency": "frequency|freq|haufigkeit|frequence|frecuencia|frequencia|times|visits",
    "households": "households|dwellings|haushalte|hogares",
    "waste_kg": "kg|kilograms",
}
_MISLEADING = re.compile(r"\d:\d\d|\d ?[ap]m\b|(per|/)[ _]?(bin|house|km|day|month|year)", re.I)
_SAMPLE = 500


def by_heading(table: Table, roles: Iterable[str]) -> Columns:
    """For each role, the column with one of its usual headings."""
    return {role: table.find(*HEADINGS[role]) or _by_word(table, role) for role in roles}


def guess_amounts(table: Table) -> Columns:
    """The columns of households and kilograms; one headed "waste" may hold its kind instead."""
    columns = by_heading(table, ("households", "waste_kg"))
    in_letters = re.compile(r"\D+").fullmatch
    return {r: c if c and share(table, c, in_letters) < 1 else None for r, c in columns.items()}


def share(table: Table, column: str, fits: Callable[[str], object]) -> float:
    """The share of a column's filled cells that fit, judged from a sample."""
    cells = [cell for cell in table.cells(column) if cell]
    sample = cells[:: len(cells) // _SAMPLE + 1]
    return sum(bool(fits(cell)) for cell in sample) / len(sample) if sample else 0.0


def by_content(
    table: Table, taken: Columns, fits: Callable[[str], object], least: float
) -> str | None:
    """The free column whose cells fit best, if at least some share of them do."""
    shares = {c: share(table, c, fits) for c in table.columns[:200] if c not in taken.values()}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best is not None and shares[best] >= least else None


def with_service(table: Table, taken: Columns) -> Columns:
    """Some columns, and those that say how often or on which days."""
    service = by_heading(table, ("frequency", "days")) | _flag_columns(table)
    if not any(service.values()):
        service["days"] = by_content(table, taken, _plainly_days, 0.8)
    if not any(service.values()):
        service["frequency"] = by_content(table, taken, in_words, 0.6)
    return taken | service


def corrected(table: Table, guess: Columns, chosen: Mapping[str, str | None] | None) -> Columns:
    """A guess with the user's corrections; an empty name leaves a role without a column."""
    picks: Columns = {}
    for role, column in (chosen or {}).items():
        if role not in guess:
            raise InputError(
                f"'{role}' is no role for a column of '{table.name}'. Use: {', '.join(guess)}."
            )
        picks[role] = table.require(column) if column else None
    return {r: None if c in picks.values() else c for r, c in guess.items()} | picks


def describe(columns: Columns) -> str:
    """The columns in use, as a sentence."""
    used = [f"{role} = '{column}'" for role, column in columns.items() if column]
    return f"Columns used: {', '.join(used) or 'none'}."


def _by_word(table: Table, role: str) -> str | None:
    if role not in _TELLING:
        return None
    word = re.compile(rf"(?<![a-z])({_TELLING[role]})(?![a-z])")
    fitting = (column for column in table.columns if word.search(fold(column)))
    # "Times" may be hours of the day, and "kg per bin" is not a street's waste.
    return next(
        (c for c in fitting if not _MISLEADING.search(" ".join([c, *table.cells(c)[:20]]))), None
    )


def _plainly_days(cell: str) -> bool:
    """Days, and not a letter or a code that only looks like them, such as F, St or W1."""
    short = cell.isascii() and len(cell) < 3
    return not short and names_days(cell) and not any(c.isdigit() for c in cell)


def _flag_columns(table: Table) -> Columns:
    headings = [column for column in table.columns[:200] if names_days(column)]
    read_days = DayReader(headings)
    found: Columns = {}
    for column in headings:
        try:
            (day, week), *more = sorted(read_days(column) or [])
        except ValueError:
            continue
        empty = not any(table.cells(column))
        if not (more or week) and (
            empty or share(table, column, lambda c: flag(c) is not None) > 0.5
        ):
            found.setdefault(FLAG_ROLES[day], column)
    return dict.fromkeys(FLAG_ROLES) | (found if len(found) > 1 else {})
