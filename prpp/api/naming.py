"""Days, routes and trucks as people name them. An unknown one gets a list of the valid ones."""

from prpp.model.errors import InputError
from prpp.model.plans.plan import Plan, Route, Truck
from prpp.model.service.calendar import Calendar
from prpp.model.service.rule import weekday_named

EVERYTHING = "all"


def route_named(plan: Plan, text: str) -> tuple[int, Truck]:
    """The day, from 1, and the truck of DAY:ROUTE. ROUTE is its number, its truck or its round."""
    day_text, colon, name = (part.strip() for part in text.partition(":"))
    if not colon:
        raise InputError(f"'{text}' is not a route. Write DAY:ROUTE, one of {_listed(plan)}.")
    day = day_named(plan.settings.calendar, day_text)
    routes = [route for route in plan.routes if route.day == day]
    # A later way of naming wins, so that a number is always the route's own.
    trucks = {
        **{truck.name.casefold(): truck for truck in plan.trucks},
        **{route.round.casefold(): route.truck for route in routes if route.round},
        **{str(route.number): route.truck for route in routes},
    }
    if name.casefold() not in trucks:
        raise InputError(
            f"{plan.settings.calendar.name(day - 1)} has no route '{name}'. "
            f"Use one of {_listed(plan, routes)}."
        )
    return day, trucks[name.casefold()]


def routes_named(plan: Plan, text: str) -> tuple[int | None, Truck | None]:
    """The same for one route, a whole day, a truck's whole period, or "all"; None means any."""
    trucks = {truck.name.casefold(): truck for truck in plan.trucks}
    words = text.strip().casefold()
    if days := _days(plan.settings.calendar, words):
        return day_named(plan.settings.calendar, words) if len(days) > 1 else days[0], None
    if words in trucks or words == EVERYTHING:
        return None, trucks.get(words)
    if ":" in words:
        return route_named(plan, text)
    raise InputError(
        f"'{text}' is no route, day or truck of the plan. Use '{EVERYTHING}', a day, a truck, or "
        f"one of {_listed(plan)}."
    )


def day_named(calendar: Calendar, text: str) -> int:
    """A day counted from 1, from its number or a name such as 'Tue', or 'Tue 2' in week 2."""
    days = _days(calendar, text.strip().casefold())
    if len(days) == 1:
        return days[0]
    valid = days or range(1, calendar.days + 1)
    names = ", ".join(f"{calendar.name(day - 1, short=True)} ({day})" for day in valid)
    fault = "is in several weeks" if days else "is no day of the plan"
    raise InputError(f"'{text}' {fault}. Use one of {names}.")


def _days(calendar: Calendar, words: str) -> list[int]:
    name, _, week = words.partition(" ")
    return [
        day + 1
        for day in range(calendar.days)
        if words in (str(day + 1), calendar.name(day).casefold())
        or (
            weekday_named(name) == calendar.weekday(day)
            and week in ("", str(calendar.week(day) + 1))
        )
    ]


def _listed(plan: Plan, routes: list[Route] | None = None) -> str:
    """Some routes, or else all, each with its round or its truck."""
    calendar = plan.settings.calendar
    return ", ".join(
        f"{calendar.name(route.day - 1, short=True)}:{route.number} "
        f"({route.round or route.truck.name})"
        for route in routes or plan.routes
    )
