"""The service file: a calendar, depots, tips, truck types and streams, in TOML."""

import codecs
import re
import tomllib
from collections.abc import Callable, Collection, Mapping
from datetime import date, time
from difflib import get_close_matches
from numbers import Real
from typing import Any

import tomli_w

from prpp.model.errors import InputError, listing
from prpp.model.record import Record
from prpp.model.service.hours import Span, parse_span
from prpp.model.service.parts import (
    STREAM_SETTINGS,
    TRUCK_SETTINGS,
    Place,
    Service,
    Stream,
    TruckType,
)
from prpp.model.service.ranges import RANGES
from prpp.model.service.rule import WEEKDAYS, Rule
from prpp.model.service.rule_text import parse_rule
from prpp.model.service.setting_values import OFF, SETTING_NAMES, setting_value
from prpp.model.service.settings import Settings
from prpp.model.words import count

MAX_BYTES = 1_000_000

_TABLES = ("depot", "tip", "truck", "stream")
_TOP_SETTINGS = tuple(name for name in SETTING_NAMES if name != "service")
# The depot of the settings needs another key where `depot` names the tables.
_USUAL_DEPOT = "usual_depot"
# These are choices for one search, and no part of a town's service.
_NOT_SAVED = ("service", "method", "as_is", "max_changed_homes")
# A saved file leaves out the settings that have their usual values, and says so with this key.
_COMPLETE = "complete"

Keys = tuple[str, ...]  # the way to a value, such as ("stream", "paper", "every")


def service_from(
    content: bytes, name: str, settings: Settings, overrides: Mapping[str, Any]
) -> Settings:
    """The settings with a file's service and values, and then `overrides`.

    One error lists every fault, each with its place and remedy.
    """
    reader = _Reader(_text(content, name), name)
    changes = {**reader.changes(), **overrides}
    if changes.pop(_COMPLETE, False):
        of_search = {name: getattr(settings, name) for name in ("as_is", "max_changed_homes")}
        settings = Settings(**of_search)
    spans = (stream.every.span for stream in changes["service"].streams if stream.every)
    if settings.weeks and any(settings.weeks % span for span in spans):
        changes.setdefault("weeks", None)  # The period grows to hold the streams' rules.
    faults = reader.faults
    try:
        settings = settings.changed(**changes)
    except InputError as error:
        lines = str(error).splitlines()
        faults += [line.strip() for line in lines[1:] or lines]
    if faults:
        raise InputError(
            f"'{name}' has {count(len(faults), 'fault')}. Correct it, and load it again.\n"
            + listing(faults)
        )
    return settings


def service_toml(settings: Settings) -> str:
    """A service file with the service, and every setting that is not at its default."""
    usual, service = Settings(), settings.service
    derived = ("days", "first_weekday") if settings.weekdays else ()
    document = {
        name: getattr(settings, name)
        for name in SETTING_NAMES
        if name not in (*_NOT_SAVED, *derived) and getattr(settings, name) != getattr(usual, name)
    }
    if settings.weekdays:
        document["weekdays"] = [WEEKDAYS[weekday][:3] for weekday in settings.weekdays]
    if settings.holidays:
        document["holidays"] = [
            day if isinstance(day, date) else str(day) for day in settings.holidays
        ]
    renamed = {"start_date": "start", "depot": _USUAL_DEPOT}
    document = {renamed.get(name, name): value for name, value in _with_off(document).items()}
    document = {_COMPLETE: True} | document
    tables = {
        "depot": {place.name: _place_table(place) for place in service.depots},
        "tip": {place.name: _place_table(place) for place in service.tips},
        "truck": {kind.name: _table(kind) for kind in service.truck_types},
        "stream": {stream.name: _table(stream) for stream in service.streams},
    }
    return tomli_w.dumps(document | {kind: named for kind, named in tables.items() if named})


def _place_table(place: Place) -> Record:
    table = {key: getattr(place, key) for key in _PLACE_KEYS if getattr(place, key)}
    if place.open is not None:
        table["open"] = str(place.open)
    return table


def _table(item: TruckType | Stream) -> Record:
    keys = _TRUCK_KEYS if isinstance(item, TruckType) else _STREAM_KEYS
    own = {key: getattr(item, key) for key in keys if getattr(item, key) not in (None, ())}
    if own.get("containers_only") is False:
        del own["containers_only"]
    if "every" in own:
        own["every"] = str(own["every"])
    return own | _with_off(item.settings)


def _with_off(values: Mapping[str, Any]) -> Record:
    return {name: OFF if value is None else value for name, value in values.items()}


def _text(content: bytes, name: str) -> str:
    if len(content) > MAX_BYTES:
        raise InputError(f"'{name}' is too large for a service file. Give the .toml file.")
    wide = content.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        return content.decode("utf-16" if wide else "utf-8-sig")
    except UnicodeDecodeError:
        raise InputError(f"'{name}' is not UTF-8 text. Save it again as UTF-8.") from None


class _Reader:
    """Reads what it can, and notes a fault for the rest, so that all are found in one go."""

    def __init__(self, text: str, name: str) -> None:
        self.faults: list[str] = []
        self._lines = _line_numbers(text)
        try:
            self._document = tomllib.loads(text)
        except (ValueError, RecursionError) as error:
            raise InputError(
                f"'{name}' is not valid TOML: {error}. Write each line like name = \"text\" or "
                "name = 12, and give each key and table once."
            ) from None

    def changes(self) -> Record:
        """The settings that the file states, with its service."""
        top = dict(self._document)
        if isinstance(top.get("depot"), list) and not any(map(_is_table, top["depot"])):
            top[_USUAL_DEPOT] = top.pop("depot")
        depots, tips, trucks, streams = (self._tables(kind, top.pop(kind, {})) for kind in _TABLES)
        own, changes = self._split(
            (), top, {_USUAL_DEPOT: _place, _COMPLETE: _switch}, _TOP_SETTINGS
        )
        changes |= {"depot" if key == _USUAL_DEPOT else key: value for key, value in own.items()}
        service = Service(
            depots=tuple(self._site("depot", *named) for named in depots.items()),
            tips=tuple(self._site("tip", *named) for named in tips.items()),
            truck_types=tuple(self._truck_type(*named) for named in trucks.items()),
            streams=tuple(self._stream(*named) for named in streams.items()),
        )
        return changes | {"service": service}

    def _tables(self, kind: str, named: Any) -> dict[str, Record]:
        if _is_table(named) and all(map(_is_table, named.values())):
            return named
        self._fault((kind,), f"Each {kind} needs a table with its name, such as [{kind}.north].")
        return {n: t for n, t in named.items() if _is_table(t)} if _is_table(named) else {}

    def _site(self, kind: str, name: str, table: Record) -> Place:
        if "at" not in table:
            self._fault((kind, name), "Its place is missing. Add at = [latitude, longitude].")
        own, _ = self._split((kind, name), table, _PLACE_KEYS, ())
        # Even without its place it keeps its name, or all that refers to it would be a fault too.
        return Place(name, own.pop("at", (0.0, 0.0)), **own)

    def _truck_type(self, name: str, table: Record) -> TruckType:
        own, settings = self._split(("truck", name), table, _TRUCK_KEYS, TRUCK_SETTINGS)
        return TruckType(name, **own, settings=settings)

    def _stream(self, name: str, table: Record) -> Stream:
        own, settings = self._split(("stream", name), table, _STREAM_KEYS, STREAM_SETTINGS)
        return Stream(name, **own, settings=settings)

    def _split(
        self,
        where: Keys,
        table: Record,
        readers: Mapping[str, Callable[[Any], Any]],
        allowed: Collection[str],
    ) -> tuple[Record, Record]:
        """The values of a table's own keys, and those of the settings that stand in it."""
        own, settings = {}, {}
        for key, value in table.items():
            name = key
            if key == "start":
                is_time = where or isinstance(value, time) or re.match(r"\d+:\d+", str(value))
                name = "start_time" if is_time else "start_date"
            try:
                if key in readers:
                    own[key] = readers[key](value)
                elif name in allowed and not _is_table(value):
                    settings[name] = _setting(name, value)
                else:
                    known = [*readers, *allowed] if where else [*_TABLES, "start", *allowed]
                    raise InputError(_unknown_key(name, value, known))
            except InputError as error:
                self._fault((*where, key), str(error))
        return own, settings

    def _fault(self, keys: Keys, text: str) -> None:
        found = (line for known, line in self._lines.items() if known[: len(keys)] == keys)
        line = next(found, None)
        self.faults.append(f"{f'Line {line}, ' if line else ''}{'.'.join(keys)}: {text}")


def _line_numbers(text: str) -> dict[Keys, int]:
    """Where each table and key stands, as far as that shows at the start of a line."""
    numbers: dict[Keys, int] = {}
    table: Keys = ()
    for number, line in enumerate(text.split("\n"), start=1):
        if found := re.match(r"\s*(?:\[+(?P<table>[^\[\]]+)\]|(?P<key>[^#=\[]+)=)", line):
            keys = tuple(key.strip(" \t\"'") for key in (found["table"] or found["key"]).split("."))
            table = keys if found["table"] else table
            numbers.setdefault(keys if found["table"] else table + keys, number)
    return numbers


def _unknown_key(key: str, value: Any, known: list[str]) -> str:
    if key in _TOP_SETTINGS and key not in known:
        homes = ["at the top of the file, before the first table"]
        homes += ["in a truck's table"] * (key in TRUCK_SETTINGS)
        homes += ["in a stream's table"] * (key in STREAM_SETTINGS)
        return f"This setting cannot stand here. Put it {', or '.join(homes)}."
    if _is_table(value):
        known = [name for name in known if name in _TABLES] or known
    close = get_close_matches(key, known, n=1)
    remedy = f"Did you mean '{close[0]}'?" if close else f"Use one of {', '.join(known)}."
    return f"This key is not known. {remedy}"


def _setting(name: str, value: Any) -> Any:
    value = None if (name, value) == ("start_time", OFF) else setting_value(name, value)
    if name == "weekdays" and not value:
        raise InputError('There is no working day. Name some, such as ["Mon", "Tue"].')
    if name in RANGES and value is not None:
        _, low, high = RANGES[name]
        if not isinstance(value, Real) or not low <= float(value) <= high:
            raise InputError(f"It is {value!r}; use a number from {low:,} to {high:,}.")
    return value


def _is_table(value: Any) -> bool:
    return isinstance(value, dict)


def _place(value: Any) -> tuple[float, float]:
    if not isinstance(value, list) or [type(n) in (int, float) for n in value] != [True, True]:
        raise InputError(f"It is {value!r}; give [latitude, longitude], such as [48.6, 8.87].")
    return float(value[0]), float(value[1])


def _name(value: Any) -> str:
    if not isinstance(value, str):
        raise InputError(f"It is {value!r}; give one name, in quotation marks.")
    return value


def _names(value: Any) -> tuple[str, ...]:
    if value == []:
        raise InputError("The list is empty. Name at least one, or leave the key out to allow all.")
    return tuple(map(_name, value if isinstance(value, list) else [value]))


def _count(value: Any) -> int:
    if type(value) is not int:
        raise InputError(f"It is {value!r}; give a whole number, or leave the key out.")
    return value


def _rule(value: Any) -> Rule:
    return parse_rule(str(value))


def _span(value: Any) -> Span:
    return parse_span(str(value))


def _amount(value: Any) -> float:
    if type(value) not in (int, float):
        raise InputError(f"It is {value!r}; give a number.")
    return float(value)


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"It is {value!r}; write true or false.")
    return value


_PLACE_KEYS = {"at": _place, "open": _span, "away_minutes": _amount, "away_km": _amount}
_TRUCK_KEYS = {"count": _count, "depot": _name, "streams": _names}
_STREAM_KEYS = {
    "every": _rule,
    "tips": _names,
    "same_day_as": _name,
    "alternates_with": _name,
    "containers_only": _switch,
}
