"""What OpenStreetMap's tags mean for a truck."""

from collections.abc import Sequence

from prpp.model.town.roads import ROAD_CLASSES
from prpp.sources.osm.access import ACCESS_KEYS, TRUCK, Tags, ban, shut_by, values
from prpp.sources.osm.conditions import clauses
from prpp.sources.osm.limits import LIMIT_KEYS, way_limits
from prpp.sources.osm.quantities import speed_kmh
from prpp.sources.osm.times import ALWAYS
from prpp.sources.streets.builder import Way

DRIVEWAYS = {"driveway", "parking_aisle", "parking", "drive-through", "drive_through"}
DRIVEWAYS |= {"emergency_access"}

_PASSABLE = {"gate", "lift_gate", "swing_gate", "sliding_gate", "bump_gate", "hampshire_gate"}
_PASSABLE |= {"cattle_grid", "toll_booth", "border_control", "entrance", "sally_port", "arch"}
_PASSABLE |= {"height_restrictor", "no"}

_ONEWAY_KEYS = (*(f"oneway:{vehicle}" for vehicle in TRUCK), "oneway")
_ONEWAY = {"yes": 1, "true": 1, "1": 1, "-1": -1, "reverse": -1, "no": 0, "false": 0, "0": 0}
_ONEWAY |= {"alternating": 0}
# The keys that say something of a way or a node, other than its direction.
RULE_KEYS = LIMIT_KEYS | {*ACCESS_KEYS, "highway", "name", "ref", "barrier", "kerb", "locked"}
RULE_KEYS |= {"tunnel", "bridge", "motorroad", "width"}
RULE_KEYS |= {"maxspeed", "maxspeed:hgv", "smoothness", "4wd_only"}

SCHOOLS = ("school", "kindergarten")  # values of `amenity`
_LIGHTEST_TRUCK_T = 7.5
_TOO_ROUGH = ("very_horrible", "impassable")  # values of `smoothness`
# A road through a building's arch has doors and bins like any other.
_AT_GROUND_LEVEL = ("no", "building_passage")


def is_street(tags: Tags) -> bool:
    """Whether a way belongs in the network."""
    return (
        tags.get("highway") in ROAD_CLASSES and tags.get("area") != "yes" and not is_driveway(tags)
    )


def is_driveway(tags: Tags) -> bool:
    """Whether a way is a driveway, a parking aisle or the like: drivable, but not a street."""
    return tags.get("highway") == "service" and tags.get("service") in DRIVEWAYS


def tagged_way(key: str, nodes: Sequence[int], tags: Tags, way_id: int) -> Way:
    """A way with the name, class and road rules that its tags give it."""
    return Way(
        key,
        nodes,
        name=name(tags),
        highway=tags["highway"],
        direction=direction(tags),
        no_access=no_access(tags),
        limits=way_limits(tags),
        way_id=way_id,
        kerbless=is_kerbless(tags),
        max_kmh=max_kmh(tags),
    )


def is_kerbless(tags: Tags) -> bool:
    """Whether a way is a tunnel, a bridge or a road on which no vehicle may stop."""
    return any(tags.get(k, "no") not in _AT_GROUND_LEVEL for k in ("tunnel", "bridge", "motorroad"))


def max_kmh(tags: Tags) -> float:
    """The lowest speed limit that holds for a truck on a way, or 0 if it has none."""
    keys = (f"maxspeed{v}{way}" for v in ("", ":hgv") for way in ("", ":forward", ":backward"))
    return min(filter(None, (speed_kmh(tags[key]) for key in keys if key in tags)), default=0.0)


def is_turning_circle(tags: Tags) -> bool:
    """Whether a node is a place that is built for turning round."""
    return tags.get("highway") in ("turning_circle", "turning_loop")


def is_school(tags: Tags) -> bool:
    """Whether a node or a way is a school or a kindergarten."""
    return tags.get("amenity") in SCHOOLS or tags.get("building") in SCHOOLS


def name(tags: Tags) -> str:
    """A street's name, or failing that its road number."""
    return tags.get("name") or tags.get("ref", "")


def direction(tags: Tags) -> int:
    """0 for a two-way street, 1 for one that runs only as drawn, -1 for only against.

    A street that is one-way at some hours counts as one-way, since a route may pass at any hour.
    """
    ring = tags.get("junction") in ("roundabout", "circular")
    implied = int(ring or tags.get("highway") == "motorway")
    words = (tags.get(key, "").strip().lower() for key in _ONEWAY_KEYS)
    usual = next((_ONEWAY[word] for word in words if word in _ONEWAY), implied)
    return (
        usual
        or _one_way_at_times(tags)
        or bool(shut_by(tags, ":backward")) - bool(shut_by(tags, ":forward"))
    )


def _one_way_at_times(tags: Tags) -> int:
    for key in _ONEWAY_KEYS:
        for clause in clauses(tags.get(f"{key}:conditional", "")):
            if _ONEWAY.get(clause.value):
                return _ONEWAY[clause.value]
        if key in tags:  # an exemption for trucks beats a rule for all traffic
            break
    return 0


def no_access(tags: Tags) -> str:
    """The tag that keeps trucks off a way, or an empty string."""
    if shut := ban(tags):
        return shut
    for key, barring in (
        ("oneway", ["reversible"]),
        ("smoothness", _TOO_ROUGH),
        ("4wd_only", ["yes"]),
    ):
        if tags.get(key) in barring:
            return f"{key}={tags[key]}"
    return shut_by(tags, ":forward" if direction(tags) >= 0 else ":backward") or ""


def blocks(tags: Tags) -> bool:
    """Whether a node is a barrier that a truck cannot pass."""
    barrier = tags.get("barrier", "no")
    if barrier == "no":
        return False
    if (shut := shut_by(tags)) is not None:
        return bool(shut and ban(tags))
    if barrier == "kerb":
        return tags.get("kerb") not in ("lowered", "flush") and tags.get("highway") != "crossing"
    return barrier not in _PASSABLE or tags.get("locked") == "yes"


def turn_rules(tags: Tags) -> list[str]:
    """A relation's rules for trucks, such as "no_left_turn". A rule of "" is a broken one.

    A rule that holds only at certain hours counts, since a route may pass at any hour.
    """
    if tags.get("type") not in ("restriction", *(f"restriction:{kind}" for kind in TRUCK)):
        return []
    if not values(tags.get("except", "")).isdisjoint(TRUCK):
        return []
    for key in (*(f"restriction:{vehicle}" for vehicle in TRUCK), "restriction"):
        if tags.get(key) or tags.get(f"{key}:conditional"):
            rules = _in_force(tags.get(key, ""), tags.get(f"{key}:conditional", ""))
            return [rule for rule in rules if rule != "none" and not rule.endswith("_on_red")]
    return [] if any(key.startswith("restriction:") for key in tags) else [""]


def _in_force(usual: str, conditional: str) -> list[str]:
    """The rules that hold for some truck at some time. The last clause that applies wins."""
    found = list(clauses(conditional, doubtful=True))
    plain = (usual or ("" if found else conditional)).partition("@")[0].strip().lower()
    rules = [(plain, ALWAYS)] if plain else []
    for clause in found:
        small = clause.measure == "weight_t" and clause.under <= _LIGHTEST_TRUCK_T
        heavy = clause.measure == "weight_t" and 0 < clause.over <= _LIGHTEST_TRUCK_T
        if not clause.measure or heavy:
            # A rule for odd times, such as winter, has no minutes in an ordinary week to lose.
            rules = [
                (rule, week & ~clause.week)
                for rule, week in rules
                if (week or ALWAYS) & ~clause.week
            ]
        if not small:
            rules.append((clause.value, clause.week))
    return list(dict.fromkeys(rule for rule, _ in rules))
