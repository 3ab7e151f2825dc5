"""Limits on a truck's weight and size, with their directions, exceptions and hours."""

from collections.abc import Iterator
from math import inf

from prpp.model.town.signs import MEASURES, Effect, Sign
from prpp.sources.osm.access import (
    ACCESS_KEYS,
    DIRECTIONS,
    FOR_WORK,
    Tags,
    access_signs,
    open_for_work,
    timed,
)
from prpp.sources.osm.conditions import Clause, clauses
from prpp.sources.osm.quantities import quantity
from prpp.sources.osm.times import leaves_time_to_work
from prpp.sources.streets.builder import NO_LIMITS, Limits

_MEASURE_OF = {
    "maxweight": "weight_t",
    "maxweightrating": "weight_t",
    "maxgcweight": "weight_t",
    "maxheight": "height_m",
    "maxheight:physical": "height_m",
    "maxwidth": "width_m",
    "maxwidth:physical": "width_m",
    "maxlength": "length_m",
    "maxaxleload": "axle_t",
}
_SIZE_COLUMNS = tuple(MEASURES)[: len(NO_LIMITS.max_size)]
_WIDER_THAN_ANY_TRUCK_M = 3.5
_ENDINGS = ("", ":conditional", *(f":{purpose}" for purpose in sorted(FOR_WORK)))
LIMIT_KEYS = frozenset(
    key + vehicle + direction + ending
    for key in _MEASURE_OF
    for vehicle in ("", ":hgv")
    for direction in DIRECTIONS
    for ending in _ENDINGS
) | {f"{key}{direction}:conditional" for key in ACCESS_KEYS for direction in DIRECTIONS}


def limits(tags: Tags) -> Limits:
    """What a way or a node lets through."""
    if LIMIT_KEYS.isdisjoint(tags):
        return NO_LIMITS
    signs = access_signs(tags)
    # `hgv:conditional=destination @ (weight>5)` beside `maxweight=5` is that limit's exception.
    excepted = {(sign.measure, sign.limit) for sign in signs if sign.effect == Effect.LOCAL}
    size = dict.fromkeys(_SIZE_COLUMNS, inf)
    for key in _MEASURE_OF:
        for sign in _both_ways(tags, key):
            if sign.effect == Effect.BAN and (sign.measure, sign.limit) in excepted:
                continue
            plain = sign.effect == Effect.BAN and not sign.direction and "@" not in sign.tag
            if plain and sign.measure in size:
                size[sign.measure] = min(size[sign.measure], sign.limit)
            else:
                signs.append(sign)
    weight, height, width, length = size.values()
    return Limits((weight, height, width, length), tuple(signs))


def way_limits(tags: Tags) -> Limits:
    """What a way lets through. Unlike a node's, its own `width` limits a truck's too."""
    found = limits(tags)
    if (width := quantity(tags.get("width", ""), "width_m")) >= _WIDER_THAN_ANY_TRUCK_M:
        return found
    narrow = Sign(f"width={tags['width']}", Effect.BAN, "width_m", width)
    return found._replace(signs=(*found.signs, narrow))


def _both_ways(tags: Tags, key: str) -> Iterator[Sign]:
    forward, backward = (list(_one_way(tags, key, way)) for way in (":forward", ":backward"))
    for sign in forward:
        yield sign if sign in backward else sign._replace(direction=1)
    yield from (sign._replace(direction=-1) for sign in backward if sign not in forward)


def _one_way(tags: Tags, key: str, direction: str) -> Iterator[Sign]:
    """The signs of one kind of limit, for travel in one direction."""

    def most_specific(ending: str) -> tuple[str, str]:
        names = [key + v + d + ending for v in (":hgv", "") for d in (direction, "")]
        return next(((f"{n}={tags[n]}", tags[n]) for n in names if n in tags), ("", ""))

    measure = _MEASURE_OF[key]
    tag, text = most_specific("")
    usual = Sign(tag, Effect.BAN, measure, quantity(text, measure))
    tag, text = most_specific(":conditional")
    others = [(tag, clause) for clause in clauses(text) if not clause.measure]
    for purpose in sorted(FOR_WORK):
        if (found := most_specific(f":{purpose}"))[0]:
            others.append((found[0], Clause(found[1].lower(), for_work=True)))

    for tag, clause in others:
        other = Sign(tag, Effect.BAN, measure, quantity(clause.value, measure))
        if other.limit < usual.limit and not clause.for_work:
            yield timed(other, clause, MEASURES[measure].format(other.limit))
        elif other.limit > usual.limit and leaves_time_to_work(~clause.week):
            usual = open_for_work(usual._replace(tag=tag), clause)
            if other.limit < inf:
                yield other
    if usual.limit < inf:
        yield usual
