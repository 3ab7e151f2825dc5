"""Settings as people type them, in a service file, after `--set` or as keywords."""

from collections.abc import Callable
from dataclasses import fields
from datetime import time
from numbers import Real
from typing import Any

from prpp.model.errors import InputError
from prpp.model.service.holidays import Holiday, parse_date, parse_holiday
from prpp.model.service.hours import parse_weekdays
from prpp.model.service.ranges import OPTIONAL, RANGES
from prpp.model.service.rule import weekday_named
from prpp.model.service.settings import Settings

SETTING_NAMES = tuple(setting.name for setting in fields(Settings))
OFF = "off"  # stands for None, which TOML does not have
_SWITCHES = tuple(setting.name for setting in fields(Settings) if setting.type is bool)


def setting_value(name: str, value: Any) -> Any:
    """A value in the form that `Settings` holds. `Settings` itself judges what is left as it is.

    >>> setting_value("weekdays", "Mon-Wed, Fri")
    (0, 1, 2, 4)
    """
    if value is None:
        return None
    if name in OPTIONAL and (value is False or str(value).lower() in (OFF, "none")):
        return None
    if name in RANGES and isinstance(value, bool):
        raise InputError(f"{name} is {str(value).lower()}; give a number.")
    if name in _SWITCHES and value in (0, 1):
        return bool(value)
    return _READERS.get(name, lambda same: same)(value)


def _items(value: Any) -> list[Any]:
    """The items of a list, or of a text with commas."""
    if isinstance(value, str):
        return [item.strip() for item in value.split(",") if item.strip()]
    return list(value) if hasattr(value, "__iter__") else [value]


def _weekday(value: Any) -> int:
    number = weekday_named(value) if isinstance(value, str) else value
    if number is None or isinstance(number, bool) or number not in range(7):
        raise InputError(f"'{value}' is not a weekday. Use Mon, Tue, Wed, Thu, Fri, Sat or Sun.")
    return int(number)


def _weekdays(value: Any) -> tuple[int, ...]:
    weekdays: list[int] = []
    for item in _items(value):
        weekdays += parse_weekdays(item) if isinstance(item, str) else [_weekday(item)]
    return tuple(weekdays)


def _holidays(value: Any) -> tuple[Holiday, ...]:
    return (value,) if isinstance(value, Holiday) else tuple(map(parse_holiday, _items(value)))


def _break_place(value: Any) -> Any:
    if not isinstance(value, str):
        return value
    return None if value.lower() in (OFF, "none") else _items(value)


def _time(value: Any) -> str:
    return f"{value:%H:%M}" if isinstance(value, time) else str(value)


def _tips(value: Any) -> Any:
    if isinstance(value, str | Real):
        raise InputError(f"tips is {value!r}; give a list of places, such as [[48.61, 8.89]].")
    return value


_READERS: dict[str, Callable[[Any], Any]] = {
    "weekdays": _weekdays,
    "first_weekday": lambda value: _weekday(value) if isinstance(value, str) else value,
    "start_date": parse_date,
    "holidays": _holidays,
    "break_at": _break_place,
    "start_time": _time,
    "truck_names": lambda value: tuple(map(str, _items(value))),
    "currency": str,
    "tips": _tips,
}
