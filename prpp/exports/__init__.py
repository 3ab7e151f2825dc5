"""A plan as files for planners, crews and residents.

Each format's module is imported when it is first asked for, because some need large libraries.
"""

import re
from collections.abc import Mapping
from pathlib import Path
from pkgutil import resolve_name
from typing import Any

from prpp.exports.formats import ENDINGS, FORMATS, Format
from prpp.exports.routes import days_shown
from prpp.model.errors import InputError
from prpp.model.files import AnyPath, write_atomically
from prpp.model.plans.dated import DatedPlan
from prpp.model.plans.plan import Plan
from prpp.model.results.today import days_today
from prpp.model.wording import remedy

__all__ = [
    "ENDINGS",
    "FORMATS",
    "file_name",
    "is_folder",
    "kind_of",
    "offered",
    "render",
    "require_language",
    "require_options",
    "street_names",
    "write",
]

_LONGEST_NAME_PART = 40


def kind_of(path: AnyPath, kind: str | None = None) -> str:
    """The kind of file to write to a path: the one asked for, or else the one its ending names."""
    path = Path(path)
    ending = path.suffix.lower()
    if kind == "changes" and ending == ".xlsx":
        return "changes-xlsx"
    if kind is not None:
        _format(kind)
        return kind
    if ending not in ENDINGS:
        raise InputError(
            f"The ending of '{path.name}' names no format. Use one of {', '.join(ENDINGS)}, "
            "or .prpp for a project."
        )
    return ending[1:]


def is_folder(path: AnyPath, kind: str | None) -> bool:
    """Whether a path stands for a folder of every street's calendar, and not for their zip."""
    return kind == "feeds" and Path(path).suffix.lower() != ".zip"


def require_language(code: str) -> None:
    """Refuse a language that has no catalogue, or a damaged one."""
    from prpp.exports.languages import language

    language(code)


def offered(plan: Plan, *, day: int | None = None, truck: str | None = None) -> list[str]:
    """The kinds that can be written of a plan, or of a part of it, without naming a street."""
    day = _own_day(plan, day)
    is_new = plan.settings.mode == "truck" and not plan.settings.as_is
    has_rounds = is_new and bool(days_today(plan).any())
    return [
        kind
        for kind, form in FORMATS.items()
        if "street" not in form.options
        and (has_rounds or not form.needs_rounds)
        and ("day" in form.options or (day is None and truck is None))
    ]


def street_names(plan: Plan) -> list[str]:
    """The names of the streets that have a calendar, in alphabetical order."""
    from prpp.exports.residents.stretches import served_names

    return served_names(plan)


def file_name(
    plan: Plan,
    kind: str,
    day: int | None = None,
    *,
    stream: str | None = None,
    truck: str | None = None,
    street: str | None = None,
) -> str:
    """A name to offer for a download, such as 'plan.geojson' or 'plan-paper-tue.geojson'."""
    stem, ending = _format(kind).file_name.split(".")
    parts = [stem, street, stream, truck]
    if day is not None:
        (day,) = days_shown(plan, day)
        parts.append(plan.settings.calendar.name(day - 1, short=True).replace(" ", ""))
    words = ("-".join(re.findall(r"\w+", part.lower())) for part in parts if part)
    return f"{'-'.join(word[:_LONGEST_NAME_PART] for word in words if word)}.{ending}"


def require_options(
    kind: str, *, day: int | None = None, truck: str | None = None, street: str | None = None
) -> None:
    """Refuse a day, a truck or a street that a kind of file cannot use, or a street it lacks."""
    options = _format(kind).options
    if "street" in options and street is None:
        how = remedy(app="Choose the street.", command="Name the street with --street.")
        raise InputError(f"A calendar file (.ics) holds the dates of one street. {how}")
    if street is not None and "street" not in options:
        raise InputError("Only a calendar file is about one street. Let the file end in .ics.")
    if "day" not in options and (day is not None or truck is not None):
        raise InputError(
            "Residents need all their dates, so this file cannot be kept to one day or truck. "
            "Leave that choice out."
        )


def render(
    plan: Plan,
    kind: str,
    *,
    day: int | None = None,
    stream: str | None = None,
    truck: str | None = None,
    street: str | None = None,
    miles: bool = False,
    case: Mapping[str, Plan] | None = None,
) -> bytes:
    """The content of a file: of the whole plan, or of one day (from 1), stream or truck.

    `street` names the street of a calendar file, and the plans of `case` open the report.
    """
    chosen, day = _format(kind), _own_day(plan, day)
    require_options(kind, day=day, truck=truck, street=street)
    if stream is not None:
        plan = plan.of_stream(stream)
    if truck is not None and "truck" not in chosen.options:
        plan = plan.of_truck(truck)
    given = {"day": day, "truck": truck, "street": street, "miles": miles, "case": case}
    writer = resolve_name(f"{__name__}.{chosen.writer}")
    try:
        return writer(plan, **{name: given[name] for name in chosen.options})
    except OSError as error:
        raise InputError(
            f"'{chosen.file_name}' cannot be put together in the folder for temporary files "
            f"({error.strerror or error}). Make room on that disk, or choose another format."
        ) from None


def write(plan: Plan, path: AnyPath, *, kind: str | None = None, **options: Any) -> None:
    """Write what `render` gives in one step, so that a failure leaves an earlier file whole."""
    if is_folder(path, kind):
        from prpp.exports.residents.feeds import write_folder

        require_options("feeds", **{name: options.get(name) for name in ("day", "truck", "street")})
        stream = options.get("stream")
        write_folder(plan if stream is None else plan.of_stream(stream), path)
    else:
        write_atomically(path, render(plan, kind_of(path, kind), **options))


def _own_day(plan: Plan, day: int | None) -> int | None:
    """The plan of one date has no other day to show."""
    return plan.day if isinstance(plan, DatedPlan) else day


def _format(kind: str) -> Format:
    if kind not in FORMATS:
        raise InputError(f"'{kind}' is not a format. Use one of {', '.join(FORMATS)}.")
    return FORMATS[kind]
