"""Countries' public holidays, from the `holidays` library, which needs no network."""

from datetime import date
from functools import cache

from prpp.model.errors import InputError


def public_holidays(place: str, first: date, last: date) -> dict[date, str]:
    """The names of the holidays from one date to another, in a country or one of its regions.

    The place has ISO 3166 codes, such as 'LI' or 'DE-BW'.
    """
    import holidays

    country, _, region = place.strip().upper().partition("-")
    if country not in countries():
        raise InputError(
            f"No public holidays are known for '{place}'. Give a country's two letters, such as "
            "GB, or a region's code, such as DE-BW."
        )
    known = {code.upper(): code for code in regions(country)}
    if region and region not in known:
        choice = f"Use one of {', '.join(known)}" if known else f"Use {country} alone"
        raise InputError(f"{countries()[country]} has no region '{region}'. {choice}.")
    years = range(first.year, last.year + 1)
    found = holidays.country_holidays(country, known.get(region), years, language="en_US")
    return {day: name for day, name in sorted(found.items()) if first <= day <= last}


@cache
def countries() -> dict[str, str]:
    """The name of each country whose holidays are known, by its code, in the names' order."""
    from babel import Locale
    from holidays.registry import COUNTRIES

    names = Locale("en").territories
    found = {code: names.get(code, code) for _, code, *_ in COUNTRIES.values()}
    return dict(sorted(found.items(), key=lambda country: country[1]))


@cache
def regions(country: str) -> dict[str, str]:
    """The name of each of a country's regions that has holidays of its own, by its code."""
    import holidays

    calendar = holidays.country_holidays(country)
    names = {code: name for name, code in reversed(calendar.subdivisions_aliases.items())}
    return {code: names.get(code, code) for code in calendar.subdivisions}
