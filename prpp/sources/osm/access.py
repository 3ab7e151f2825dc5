"""Who may use a way or pass a node, from OpenStreetMap's access tags."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from prpp.model.town.signs import Effect, Sign
from prpp.sources.osm.conditions import Clause, clauses

Tags = Mapping[str, str]

# The kinds of vehicle that a truck is, the most specific first.
TRUCK = ("hgv", "motor_vehicle", "vehicle")
# The sign behind `motorcar=no` bars trucks too, but `motorcar=yes` opens nothing to them.
ACCESS_KEYS = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")
DIRECTIONS = {"": 0, ":forward": 1, ":backward": -1}

FOR_WORK = {"destination", "delivery"}
_OPEN = {"yes", "designated", "official", "permissive", "public", "discouraged", *FOR_WORK}
_SHUT = {"no", "private", "permit", "customers", "residents", "agricultural", "forestry"}
_SHUT |= {"emergency", "military", "bus", "psv", "hov", "restricted", "unsuitable"}
_SHUT_UNLESS_TAGGED = {"pedestrian", "busway", "footway", "cycleway", "path", "steps", "bridleway"}


class _Conditional(NamedTuple):
    """One clause of a conditional access tag."""

    key: str  # one of ACCESS_KEYS
    tag: str
    direction: int
    clause: Clause


def values(text: str) -> set[str]:
    """The entries of a semicolon list."""
    return {value.strip() for value in text.lower().split(";")}


def shut_by(tags: Tags, suffix: str = "", keys: tuple[str, ...] = ACCESS_KEYS) -> str | None:
    """The first of the keys that decides: its tag if it shuts, "" if it opens; else None."""
    for key in keys:
        if (text := tags.get(key + suffix)) is None:
            continue
        if not values(text) & _OPEN:
            if values(text) & _SHUT:
                return f"{key}{suffix}={text}"
        elif key != "motorcar":
            return ""
    return None


def ban(tags: Tags) -> str:
    """The tag that keeps every truck off a way at all hours, or an empty string."""
    shut = _usual_ban(tags)
    return "" if shut and any(_permissions(tags, shut)) else shut


def access_signs(tags: Tags) -> Iterator[Sign]:
    """The signs that the conditional access tags stand for."""
    if shut := _usual_ban(tags):
        yield from list(_permissions(tags, shut))[-1:]
        return
    signs: list[Sign] = []
    for key, tag, direction, clause in _conditionals(tags):
        more_specific = ACCESS_KEYS[: ACCESS_KEYS.index(key)]
        if shut_by(tags, keys=more_specific) == "" or clause.under < inf:
            continue
        sign = Sign(tag, Effect.BAN, clause.measure, clause.over, direction)
        if not values(clause.value) & (_OPEN | {"none"}):
            if values(clause.value) & _SHUT and not clause.for_work:
                signs.append(timed(sign, clause, "closed"))
        elif key != "motorcar" and (clause.for_work or values(clause.value) & FOR_WORK):
            if clause.gives_time_to_work:
                signs = [_excepted(earlier, sign, clause) for earlier in signs]
            # With no size, "destination" is as open as `access=destination` is.
            if clause.measure:
                signs.append(
                    timed(sign._replace(effect=Effect.LOCAL), clause, "local traffic only")
                )
    yield from signs


def _excepted(earlier: Sign, exception: Sign, clause: Clause) -> Sign:
    """An earlier clause's ban, lifted for local traffic if the exception is for the same trucks."""
    same_trucks = (earlier.measure, earlier.limit) == (exception.measure, exception.limit)
    if earlier.effect != Effect.BAN or (exception.measure and not same_trucks):
        return earlier
    return earlier._replace(effect=Effect.LOCAL, hours=clause.when and f"open {clause.when}")


def timed(sign: Sign, clause: Clause, words: str) -> Sign:
    """A sign that holds in a clause's hours: a mere caution if they leave time to work."""
    if clause.leaves_time_to_work:
        return sign._replace(effect=Effect.CAUTION, hours=f"{words} {clause.when}")
    return sign


def _usual_ban(tags: Tags) -> str:
    if shut := shut_by(tags):
        return shut
    if tags.get("highway") in _SHUT_UNLESS_TAGGED and shut_by(tags, keys=TRUCK) is None:
        return f"highway={tags['highway']}"
    return ""


def _permissions(tags: Tags, shut: str) -> Iterator[Sign]:
    """The exceptions to a ban. Each is at least as specific as the ban's own key."""
    banned = shut.partition("=")[0]
    keys = ACCESS_KEYS[: ACCESS_KEYS.index(banned) + 1] if banned in ACCESS_KEYS else ACCESS_KEYS
    for key, tag, direction, clause in _conditionals(tags):
        opens = key in keys and key != "motorcar" and values(clause.value) & _OPEN
        if not opens or direction or clause.over or not clause.gives_time_to_work:
            continue
        hours = clause.when and f"open {clause.when}"
        if clause.measure:
            if not hours and not clause.for_work:
                yield Sign(tag, Effect.BAN, clause.measure, clause.under)
        elif hours or clause.for_work or values(clause.value) & FOR_WORK:
            yield Sign(tag, Effect.LOCAL, hours=hours)


def _conditionals(tags: Tags) -> Iterator[_Conditional]:
    """The clauses of all conditional access tags, the most specific last."""
    for key in reversed(ACCESS_KEYS):
        for suffix, direction in DIRECTIONS.items():
            if text := tags.get(name := f"{key}{suffix}:conditional"):
                for clause in clauses(text):
                    yield _Conditional(key, f"{name}={text}", direction, clause)
