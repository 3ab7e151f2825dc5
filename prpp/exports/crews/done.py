"""The file of what was done, which the cab's page saves. It names its route by a fingerprint."""

from collections.abc import Iterator
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Literal, NamedTuple

import numpy as np
from pydantic import BaseModel, ConfigDict, Field, ValidationError

from prpp.model.errors import InputError
from prpp.model.files import AnyPath, readable
from prpp.model.plans.done import Done
from prpp.model.plans.plan import TIP, Plan, Route

FORMAT = "prpp-cab"
_Step = Annotated[int, Field(ge=0)]


class _File(BaseModel):
    """What templates/cab_progress.js writes. Its other members are for people who open it."""

    model_config = ConfigDict(strict=True)

    format: Literal["prpp-cab"]
    version: Literal[1]
    route: str
    round: str = ""
    done: _Step
    time: str = Field(pattern=r"^([01][0-9]|2[0-3]):[0-5][0-9]$")
    blocked: list[str]
    skipped: list[_Step]


class _Shown(NamedTuple):
    route: Route
    shown: Route  # its steps from `first` on, or some of them
    first: int


def fingerprint(plan: Plan, route: Route) -> str:
    """A code that changes with a route's day, truck or steps, and not with its names or times."""
    ids = plan.network.ids
    steps = [
        "tip" if arc == TIP else f"{ids[arc >> 1]} {arc & 1} {collects}"
        for arc, collects in zip(route.arcs.tolist(), route.collect.tolist(), strict=True)
    ]
    text = "\n".join([f"{route.day} {route.truck.number}", *steps])
    return sha256(text.encode(errors="replace")).hexdigest()[:16]


def read_done(path: AnyPath, plan: Plan) -> Done:
    """What a cab's file says of one of a plan's routes."""
    name = Path(path).name
    try:
        file = _File.model_validate_json(readable(path).read_bytes().decode("utf-8-sig"))
    except (ValidationError, UnicodeDecodeError):
        raise _damaged(name) from None
    found = (own for own in _pages_routes(plan) if fingerprint(plan, own.shown) == file.route)
    if (match := next(found, None)) is None:
        raise InputError(
            f"'{name}' is about a route that this plan does not have ({file.round or 'unnamed'}). "
            "Use the plan from which the cab's page was made, or give the time in its place."
        )
    steps_fit = file.done <= len(match.shown.arcs) and all(
        step < file.done and match.shown.collect[step] for step in file.skipped
    )
    if not steps_fit or not set(file.blocked) <= plan.network.index.keys():
        raise _damaged(name)
    hours, minutes = file.time.split(":")
    return Done(
        route=match.route,
        steps=match.first + file.done,
        missed=tuple(sorted({match.first + step for step in file.skipped})),
        blocked=tuple(sorted({plan.network.index[street] for street in file.blocked})),
        minutes=60.0 * int(hours) + int(minutes),
    )


def _pages_routes(plan: Plan) -> Iterator[_Shown]:
    """All that a cab's page may show of a plan: each route, and each stream's part of it."""
    for route in plan.routes:
        yield _Shown(route, route, 0)
        for stream in np.unique(route.stream):
            first, last = np.flatnonzero(route.stream == stream)[[0, -1]].tolist()
            yield _Shown(route, route.part(first, last + 1), first)


def _damaged(name: str) -> InputError:
    return InputError(
        f"'{name}' is no file of what was done, or it is damaged. Save it again in the cab."
    )
