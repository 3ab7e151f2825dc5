"""What each setting bears on, and so whether a change of it calls for a new search."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import fields, replace
from typing import Any

from prpp.model.service.parts import Place, Service, Stream
from prpp.model.service.settings import Settings

ROUTES = "routes"
FIGURES = "figures"  # the same routes have other costs
DATES = "dates"
WORDS = "words"

_BEARS_ON = {
    **dict.fromkeys(("start_date", "holidays", "week_numbers"), DATES),
    **dict.fromkeys(("truck_names", "language"), WORDS),
    **dict.fromkeys(("truck_cost_per_year", "cost_per_km", "cost_per_tonne", "currency"), FIGURES),
    **dict.fromkeys(("crew_cost_per_hour", "overtime_cost_per_hour", "overtime_minutes"), FIGURES),
    **dict.fromkeys(("fuel_l_per_km", "co2_kg_per_l", "fitted_records"), FIGURES),
}
# A start date changes these without changing the days that are worked.
_OF_THE_CALENDAR = ("first_weekday", "weekdays", "weeks")


def bears_on(setting: str) -> str:
    """ROUTES, FIGURES, DATES or WORDS. A setting bears on the routes unless it is listed here."""
    return _BEARS_ON.get(setting, ROUTES)


def changed_values(old: Settings, new: Settings, bearings: Collection[str]) -> dict[str, Any]:
    """The new values of the settings that differ and have one of some bearings."""
    names = (setting.name for setting in fields(Settings) if bears_on(setting.name) in bearings)
    return {name: getattr(new, name) for name in names if getattr(new, name) != getattr(old, name)}


def same_routes(old: Settings, new: Settings) -> bool:
    """Whether two settings differ in nothing that bears on the routes."""
    before, after = old.calendar, new.calendar
    return (
        changed_values(old, new, [ROUTES]).keys() <= {"service", *_OF_THE_CALENDAR}
        and before.weeks == after.weeks
        and sorted(map(before.weekday, range(old.days)))
        == sorted(map(after.weekday, range(new.days)))
        and _bare(old.service) == _bare(new.service)
    )


def _bare(service: Service) -> Service:
    """A service without its prices, and with each part's position for its name."""
    depots, tips = _positions(service.depots), _positions(service.tips)
    streams = _positions(service.streams)

    def of_routes(settings: Mapping[str, Any]) -> dict[str, Any]:
        return {name: value for name, value in settings.items() if bears_on(name) == ROUTES}

    return Service(
        depots=tuple(replace(depot, name="") for depot in service.depots),
        tips=tuple(replace(tip, name="") for tip in service.tips),
        truck_types=tuple(
            replace(
                kind,
                name="",
                depot=depots.get(kind.depot or ""),
                streams=tuple(streams.get(name, name) for name in kind.streams),
                settings=of_routes(kind.settings),
            )
            for kind in service.truck_types
        ),
        streams=tuple(
            replace(
                stream,
                name="",
                tips=tuple(tips[name] for name in stream.tips),
                same_day_as=streams.get(stream.same_day_as or ""),
                alternates_with=streams.get(stream.alternates_with or ""),
                settings=of_routes(stream.settings),
            )
            for stream in service.streams
        ),
    )


def _positions(parts: Sequence[Place | Stream]) -> dict[str, str]:
    return {part.name: str(position) for position, part in enumerate(parts)}
