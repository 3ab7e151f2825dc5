"""Guessing what each column of a planner's file is for, and taking corrections."""

import re
from collections.abc import Callable, Collection, Iterable, Mapping

from prpp.model.errors import InputError
from prpp.model.service.rule import WEEKDAYS
from prpp.sources.tables.table import Table
from prpp.sources.tables.text import fold

Columns = dict[str, str | None]  # for each role, the column that plays it

OFTEN_ROLES = ("frequency", "per_week", "interval")
DAYS_ROLES = ("days", "days_2", "days_3")
FLAG_ROLES = tuple(day.lower() for day in WEEKDAYS)
WEEK_FLAG_ROLES = tuple(f"week_{week}" for week in range(1, 6))
NAME_ROLES = ("prefix", "street", "suffix", "suffix_2")  # the parts of a name, in their order
PARITY_ROLES = ("odd_weeks", "even_weeks", "odd_side", "even_side")
DATE_ROLES = ("first_date", "season", "season_end", "all_year")
HOURS_ROLES = ("hours", "start_time", "end_time")
STREAM_ROLE = "stream:"  # with a stream's name after it, the role of that stream's own column
MOST_COLUMNS = 200  # that are judged by their cells

# Each role's name in the app.
ROLES = {
    "street": "Street name",
    "prefix": "Before the name",
    "suffix": "After the name",
    "suffix_2": "End of the name",
    "id": "Street id",
    "from": "From cross street",
    "to": "To cross street",
    "limits": "Both cross streets",
    "numbers": "House numbers",
    "side": "Side of the street",
    "label": "Zone name",
    "frequency": "Frequency",
    "per_week": "Visits a week",
    "interval": "Weeks between visits",
    "days": "Days",
    "days_2": "More days",
    "days_3": "Yet more days",
    "daily": "Every day",
    "week": "Week (A, B, 1, 2)",
    **{role: f"Week {role[-1]}" for role in WEEK_FLAG_ROLES},
    "odd_weeks": "Odd weeks",
    "even_weeks": "Even weeks",
    "odd_side": "Odd side",
    "even_side": "Even side",
    "first_date": "First date",
    "season": "Season, or its start",
    "season_end": "End of the season",
    "all_year": "All year",
    "hours": "Hours",
    "start_time": "From (time of day)",
    "end_time": "Until (time of day)",
    "round": "Round",
    "stream": "Stream",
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
    "logradouro strada straat straatnaam gata gate vej katu ulica ulice utca sokak οδός улица "
    "вулиця 道路名 name nom nombre nome naam",
    "id": "id ids street_id segment_id seg_id way_id osm_id object_id fid",
    "from": "from from_street from_st from_cross_street cross_street_1 start_street von de desde "
    "da van från fra od от from_number from_no",
    "to": "to to_street to_st to_cross_street cross_street_2 end_street bis à hasta até tot till "
    "til do до to_number to_no",
    "limits": "limits limit between cross_streets section stretch extent segment abschnitt "
    "teilstück tronçon limites tramo tratto trecho troço odcinek úsek участок 区間",
    "numbers": "house_numbers house_number numbers block_range address_range number_range "
    "addresses hausnummern hausnummer hausnr numéros números civici numeri huisnummers numery дома",
    "side": "side street_side side_of_street kerb curb parity odd_even seite straßenseite côté "
    "lado acera lato zijde kant sida strona strana сторона",
    "round": "round round_name round_id round_no rounds route route_name route_id route_no "
    "route_number tour tournée ronde runde ruta rota giro circuito trasa маршрут crew truck "
    "vehicle",
    "stream": "stream waste_stream fraction fraktion abfallart waste_type flux frazione fracción "
    "fractie frakcja",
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
    return {
        role: _street_column(table)
        if role == "street"
        else table.find(*HEADINGS[role]) or _by_word(table, role)
        for role in roles
    }


def guess_amounts(table: Table) -> Columns:
    """The columns of households and kilograms; one headed "waste" may hold its kind instead."""
    columns = by_heading(table, ("households", "waste_kg"))
    in_letters = re.compile(r"\D+").fullmatch
    return {r: c if c and share(table, c, in_letters) < 1 else None for r, c in columns.items()}


def share(table: Table, column: str, fits: Callable[[str], object]) -> float:
    """The share of a column's filled cells that fit, judged from a sample."""
    sample = sample_of(table, column)
    return sum(bool(fits(cell)) for cell in sample) / len(sample) if sample else 0.0


def sample_of(table: Table, column: str) -> list[str]:
    """Some hundreds of a column's filled cells, from all over it."""
    cells = [cell for cell in table.cells(column) if cell]
    return cells[:: len(cells) // _SAMPLE + 1]


def by_content(
    table: Table, taken: Columns, fits: Callable[[str], object], least: float
) -> str | None:
    """The free column whose cells fit best, if at least some share of them do."""
    free = [column for column in table.columns[:MOST_COLUMNS] if column not in taken.values()]
    shares = {column: share(table, column, fits) for column in free}
    best = max(shares, key=shares.__getitem__, default=None)
    return best if best is not None and shares[best] >= least else None


def corrected(table: Table, guess: Columns, chosen: Mapping[str, str | None] | None) -> Columns:
    """A guess with the user's corrections; an empty name leaves a role without a column."""
    picks = picked(table, guess, chosen)
    return {r: None if c in picks.values() else c for r, c in guess.items()} | picks


def picked(
    table: Table, roles: Collection[str], chosen: Mapping[str, str | None] | None
) -> Columns:
    """The columns that the user has chosen for some roles, as the table spells them."""
    picks: Columns = {}
    for role, column in (chosen or {}).items():
        of_stream = "stream" in roles and role.startswith(STREAM_ROLE) and role != STREAM_ROLE
        if role not in roles and not of_stream:
            known = [*roles, *[f"{STREAM_ROLE}NAME"] * ("stream" in roles)]
            raise InputError(
                f"'{role}' is no role for a column of '{table.name}'. Use: {', '.join(known)}."
            )
        picks[role] = table.require(column) if column else None
    return picks


def describe(columns: Columns) -> str:
    """The columns in use, as a sentence."""
    used = [f"{role} = '{column}'" for role, column in columns.items() if column]
    return f"Columns used: {', '.join(used) or 'none'}."


def _street_column(table: Table) -> str | None:
    """Of the columns that are headed like street names, one of names beats one of codes."""
    headed = list(dict.fromkeys(filter(None, map(table.find, HEADINGS["street"]))))
    spelt = re.compile(r"[^\W\d_]{3}|[^\x00-\x7f]").search
    named = (column for column in headed if share(table, column, spelt) >= 0.5)
    return next(named, next(iter(headed), None))


def _by_word(table: Table, role: str) -> str | None:
    if role not in _TELLING:
        return None
    word = re.compile(rf"(?<![a-z])({_TELLING[role]})(?![a-z])")
    fitting = (column for column in table.columns if word.search(fold(column)))
    # "Times" may be hours of the day, and "kg per bin" is not a street's waste.
    return next(
        (c for c in fitting if not _MISLEADING.search(" ".join([c, *table.cells(c)[:20]]))), None
    )
