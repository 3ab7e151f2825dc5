"""The settings that `prpp plan` and `prpp export` are given."""

import json
from argparse import Namespace
from typing import Any

from prpp.cli.options import numbers, pairs
from prpp.cli.terminal import say
from prpp.model.errors import InputError
from prpp.model.service.dates import Year
from prpp.model.service.public_holidays import public_holidays
from prpp.model.service.rule import WEEKDAYS
from prpp.model.service.settings import PRESETS, Settings

_PRESETS = dict(zip(("truck", "sweeper", "foot"), PRESETS.values(), strict=True))
_FLAGS = {
    "mode": "mode",
    "method": "method",
    "days": "days",
    "shift": "shift_hours",
    "payload": "payload_kg",
    "trucks": "trucks",
    "balance": "balance",
    "together": "together",
    "territories": "territories",
    "service": "service",
    "weekdays": "weekdays",
    "weeks": "weeks",
    "start": "start_time",
    "break_minutes": "break_minutes",
    "homes": "known_households",
    "max_changed_homes": "max_changed_homes",
}


def setting_changes(given: Namespace) -> dict[str, Any]:
    """The preset, then --set, then the settings that have an option of their own."""
    changes = {} if given.preset is None else _preset(given.preset)
    changes |= {name: _value(text) for name, text in pairs("--set", given.setting, "NAME=VALUE")}
    changes |= {name: v for flag, name in _FLAGS.items() if (v := getattr(given, flag)) is not None}
    changes |= date_and_language_changes(given)
    if given.as_is:
        changes["as_is"] = True
    if given.no_hours:
        changes["use_hours"] = False
    if given.depot is not None:
        changes["depot"] = numbers("--depot", given.depot, "LAT,LON")
    if given.tip:
        changes["tips"] = [numbers("--tip", tip, "LAT,LON") for tip in given.tip]
    if given.first_day is not None:
        changes["first_weekday"] = _weekday(given.first_day)
    if given.left_hand:
        changes["left_hand_traffic"] = True
    if given.fair is not None:
        changes["fair_minutes"] = _value(given.fair)
    if given.use_all_trucks:
        changes["use_all_trucks"] = True
    if given.households or given.homes is not None:
        changes["waste_from"] = "households"
    return changes


def date_and_language_changes(given: Namespace) -> dict[str, Any]:
    """The settings that `prpp export` takes too, since they move no route."""
    flags = {"start_date": given.start_date, "holidays": given.holiday, "language": given.language}
    return {name: value for name, value in flags.items() if value is not None}


def with_holidays(settings: Settings, earlier: Settings, country: str | None) -> Settings:
    """The settings with a country's public holidays, which slip unless they are given a way."""
    own = settings.calendar.holiday_on
    if country is not None:
        year = Year.of(settings.calendar)
        public = public_holidays(country, year.first, year.last)
        say(f"Public holidays of {country.upper()} until {year.last}: {len(public)}.")
        added = (day for day in public if day not in own)
        settings = settings.changed(holidays=(*settings.holidays, *added))
    if lost := sorted(earlier.calendar.holiday_on.keys() - settings.calendar.holiday_on.keys()):
        say(f"These holidays of the project are replaced: {', '.join(map(str, lost))}.")
    return settings


def _preset(name: str) -> dict[str, Any]:
    if name not in _PRESETS:
        raise InputError(f"'{name}' is not a preset. Use {', '.join(_PRESETS)}.")
    usual = {key: getattr(Settings(), key) for values in PRESETS.values() for key in values}
    return usual | _PRESETS[name]


def _value(text: str) -> Any:
    try:
        return json.loads(text.lower() if text.isalpha() else text)
    except (ValueError, RecursionError):
        return text


def _weekday(text: str) -> int:
    for number, name in enumerate(WEEKDAYS):
        if len(text) > 1 and name.lower().startswith(text.lower()):
            return number
    raise InputError(f"--first-day is '{text}'. Give a weekday, such as Sunday.")
