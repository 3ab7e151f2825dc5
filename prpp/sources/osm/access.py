"""Who may use a way or pass a node, from OpenStreetMap's access tags."""

from collections.abc import Iterator, Mapping
from math import inf
from typing import NamedTuple

from prpp.model.town.signs import Effect, Sign
from prpp.sources.osm.conditions import Clause, clauses
from prpp.sources.osm.times import ALWAYS, Week, as_hours, leaves_time_to_work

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


class _Ban(NamedTuple):
    """A sign, and the times at which it holds after the clauses read so far."""

    sign: Sign
    when: Clause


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
    return "" if shut and _permission(tags, shut) else shut


def access_signs(tags: Tags) -> list[Sign]:
    """The signs that the conditional access tags stand for. The last clause that applies wins."""
    if shut := _usual_ban(tags):
        permission = _permission(tags, shut)
        return [permission] if permission else []
    bans: dict[tuple[str, float, int], _Ban] = {}  # by the trucks and the direction that they bar
    local_roads = []
    for key, tag, direction, clause in _conditionals(tags):
        more_specific = ACCESS_KEYS[: ACCESS_KEYS.index(key)]
        if shut_by(tags, keys=more_specific) == "" or clause.under < inf:
            continue
        sign = Sign(tag, Effect.BAN, clause.measure, clause.over, direction)
        whom = clause.measure, clause.over, direction
        if not values(clause.value) & (_OPEN | {"none"}):
            if values(clause.value) & _SHUT and not clause.for_work:
                bans[whom] = _Ban(
                    sign, _either(bans[whom].when, clause) if whom in bans else clause
                )
        elif key != "motorcar":
            for_work = clause.for_work or bool(values(clause.value) & FOR_WORK)
            for (measure, limit, way), earlier in bans.items():
                same_trucks = not clause.measure or (measure, limit) == whom[:2]
                if same_trucks and direction in (0, way):
                    bans[measure, limit, way] = _lifted(earlier, clause, for_work)
            # With no size, "destination" is as open as `access=destination` is.
            if for_work and clause.measure:
                local = sign._replace(effect=Effect.LOCAL)
                local_roads.append(timed(local, clause, "local traffic only")._replace(shut=()))
    signs = (
        sign if sign.effect == Effect.LOCAL else timed(sign, when, "closed")
        for sign, when in bans.values()
        if when.week or when.when
    )
    return [*signs, *local_roads]


def timed(sign: Sign, clause: Clause, words: str) -> Sign:
    """A sign that holds in a clause's hours: a mere caution if they leave time to work."""
    if not clause.when:
        return sign
    effect = Effect.CAUTION if leaves_time_to_work(clause.week) else sign.effect
    return sign._replace(effect=effect, hours=f"{words} {clause.when}", shut=as_hours(clause.week))


def open_for_work(sign: Sign, exception: Clause, banned: Week = ALWAYS) -> Sign:
    """A ban that is lifted for local traffic in the hours of an exception."""
    return sign._replace(
        effect=Effect.LOCAL,
        hours=exception.when and f"open {exception.when}",
        shut=as_hours(banned & ~exception.week),
    )


def _either(first: Clause, second: Clause) -> Clause:
    """A clause with the times of two."""
    when = f"{first.when}; {second.when}" if first.when and second.when else ""
    return second._replace(when=when, week=first.week | second.week)


def _unless(clause: Clause, exception: Clause) -> Clause:
    """A clause without the times of a later one."""
    if not exception.when:
        return clause._replace(when="", week=0)
    when = f"{clause.when} except {exception.when}".strip()
    return clause._replace(when=when, week=clause.week & ~exception.week)


def _lifted(ban: _Ban, exception: Clause, for_work: bool) -> _Ban:
    """What is left of a ban after a later clause has opened the street."""
    if not for_work:
        return ban._replace(when=_unless(ban.when, exception))
    if not leaves_time_to_work(ban.when.week) and leaves_time_to_work(~exception.week):
        return ban._replace(sign=open_for_work(ban.sign, exception, ban.when.week))
    return ban


def _usual_ban(tags: Tags) -> str:
    if shut := shut_by(tags):
        return shut
    if tags.get("highway") in _SHUT_UNLESS_TAGGED and shut_by(tags, keys=TRUCK) is None:
        return f"highway={tags['highway']}"
    return ""


def _permission(tags: Tags, shut: str) -> Sign | None:
    """What is left of a ban that has exceptions, which are at least as specific as its own key."""
    banned = shut.partition("=")[0]
    keys = ACCESS_KEYS[: ACCESS_KEYS.index(banned) + 1] if banned in ACCESS_KEYS else ACCESS_KEYS
    by_size, allowed, allowing_tag = None, None, ""
    for key, tag, direction, clause in _conditionals(tags):
        if key not in keys or key == "motorcar" or direction or clause.over:
            continue
        if not values(clause.value) & _OPEN:
            if allowed and values(clause.value) & _SHUT and not clause.measure:
                allowed = _unless(allowed, clause)
        elif clause.measure:
            if not clause.when and not clause.for_work:
                by_size = Sign(tag, Effect.BAN, clause.measure, clause.under)
        elif clause.when or clause.for_work or values(clause.value) & FOR_WORK:
            allowed, allowing_tag = _either(allowed, clause) if allowed else clause, tag
    if allowed is None or not leaves_time_to_work(~allowed.week):
        return by_size
    # Trucks below a size that is allowed at all hours need no other exception.
    return open_for_work(by_size or Sign(allowing_tag), allowed)


def _conditionals(tags: Tags) -> Iterator[_Conditional]:
    """The clauses of all conditional access tags, the most specific last."""
    for key in reversed(ACCESS_KEYS):
        for suffix, direction in DIRECTIONS.items():
            if text := tags.get(name := f"{key}{suffix}:conditional"):
                for clause in clauses(text):
                    yield _Conditional(key, f"{name}={text}", direction, clause)
