"""A route's maps for paper, as shapes that the sheets' template writes out as SVG."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from prpp.exports.crews.cues import Cue
from prpp.exports.places import emptied, unloadings
from prpp.exports.routes import stops
from prpp.model.arrays import Floats, Ints
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.service.work import NO_CONTAINER
from prpp.model.words import METRES_PER_FOOT, METRES_PER_MILE
from prpp.web.labels import straight_stretches
from prpp.web.places import place_label
from prpp.web.shapes import main_roads, point_numbers

# Sizes are in tenths of a millimetre, and fit both A4 and Letter.
_FULL_PAGE, _HALF_PAGE = (1860, 2000), (1860, 1100)
_EDGE = 90
_ARROW_GAP = 260
_LETTER = 13  # the mean width of one in a street's name
_SMALLEST_SPAN_M = 350.0
_MOST_NAMES = 45  # tried on one map
_SIDE_ROADS_FROM = 0.3  # the scale below which they would only grey the page


class Mark(NamedTuple):
    """Something small on the map: an arrow, a name, a cue's number, a container or a flag."""

    x: int
    y: int
    text: str = ""
    degrees: int = 0


class Sketch(NamedTuple):
    """One map. The strings are SVG paths."""

    width: int
    height: int
    side_roads: str
    main_roads: str
    collect: str
    travel: str
    flags: list[Mark]
    containers: list[Mark]
    arrows: list[Mark]
    names: list[Mark]
    numbers: list[Mark]
    scale: Mark  # x is the length of the bar
    boldness: float


class _Frame(NamedTuple):
    """The place of the paper on the ground."""

    size: Ints
    middle: Floats
    scale: float

    @classmethod
    def around(cls, lines: Any, paper: tuple[int, int]) -> "_Frame":
        size, (low, high) = np.array(paper), shapely.total_bounds(lines).reshape(2, 2)
        scales = (size - 2 * _EDGE) / np.maximum(high - low, _SMALLEST_SPAN_M)
        return cls(size, (low + high) / 2, scales.min())

    def paper(self, metres: Floats) -> Floats:
        return (metres - self.middle) * [self.scale, -self.scale] + self.size / 2

    def outline(self) -> shapely.Polygon:
        half = self.size / 2 / self.scale
        return shapely.box(*self.middle - half, *self.middle + half)

    def seen(self, lines: shapely.STRtree) -> Any:
        return lines.geometries[lines.query(self.outline())]


class _Room:
    """The squares of the paper that hold something already."""

    def __init__(self, frame: _Frame, square: int) -> None:
        self._width, self._height = frame.size.tolist()
        self._square = square
        self._taken: set[tuple[int, int]] = set()

    def take(self, points: Sequence[Sequence[float]]) -> bool:
        if not all(20 < x < self._width - 20 and 20 < y < self._height - 20 for x, y in points):
            return False
        squares = {(int(x // self._square), int(y // self._square)) for x, y in points}
        if squares & self._taken:
            return False
        self._taken |= {(x + a, y + b) for x, y in squares for a in (-1, 0, 1) for b in (-1, 0, 1)}
        return True


class Sketcher:
    """Draws a plan's routes, and does the work on the town once."""

    def __init__(self, plan: Plan, miles: bool) -> None:
        network = plan.network
        self._plan, self._miles = plan, miles
        rows, owner = point_numbers(network, 2 * np.arange(len(network)))
        self._lines = shapely.linestrings(network.to_metres(network.points[rows]), indices=owner)
        main = main_roads(network)
        self._main_roads = shapely.STRtree(_joined(self._lines[main]))
        self._side_roads = shapely.STRtree(_joined(self._lines[~main]))
        stretches = straight_stretches(network)
        self._names = [network.names[street] for street in stretches.street]
        self._name_widths = _LETTER * np.array([len(name) for name in self._names])
        ends = network.to_metres(np.stack([stretches.start, stretches.end], axis=1))
        self._stretches = shapely.STRtree(shapely.linestrings(ends))

    def overview(self, route: Route, numbered: Mapping[int, Cue]) -> Sketch:
        """A whole route on a full page, with the numbers of some of its cues."""
        frame = _Frame.around(self._lines[route.arcs[route.arcs != TIP] >> 1], _FULL_PAGE)
        return self._sketch(route, slice(None), numbered, frame)

    def close_up(self, route: Route, numbered: Mapping[int, Cue]) -> Sketch:
        """Some consecutive cues on half a page. A long drive to or from the work runs off it."""
        cues = list(numbered.values())
        steps = slice(cues[0].steps.start, cues[-1].steps.stop)
        shown = route.arcs[steps] != TIP
        if 4 * sum(cue.action == "collect" for cue in cues) >= len(cues):
            shown = route.collect[steps]
        frame = _Frame.around(self._lines[route.arcs[steps][shown] >> 1], _HALF_PAGE)
        return self._sketch(route, steps, numbered, frame)

    def _sketch(
        self, route: Route, steps: slice, numbered: Mapping[int, Cue], frame: _Frame
    ) -> Sketch:
        arcs, collects = route.arcs[steps], route.collect[steps]
        boldness = float(np.clip(frame.scale**0.5, 0.5, 1.2))
        collected = np.unique(arcs[collects])
        passed = np.unique(arcs[(arcs != TIP) & ~collects])
        lane = 7 * boldness / frame.scale
        collect = self._beside(collected, lane)
        travel = self._beside(passed, lane * np.where(np.isin(passed, collected), 2.6, 1))

        room = _Room(frame, 17)
        room.take([(x, frame.size[1] - y) for x in range(30, 480, 30) for y in (30, 60)])  # scale
        flags = list(self._flags(route, steps, frame))
        for x, y, *_ in flags:
            room.take([(x + across, y - 40) for across in (-60, -30, 0, 30, 60)])
        numbers = list(self._numbers(route, numbered, frame, room))
        names = list(self._street_names(frame, room, {cue.street for cue in numbered.values()}))
        side_roads = frame.seen(self._side_roads) if frame.scale > _SIDE_ROADS_FROM else []
        return Sketch(
            width=frame.size[0],
            height=frame.size[1],
            side_roads=_path(side_roads, frame),
            main_roads=_path(frame.seen(self._main_roads), frame),
            collect=_path(collect, frame),
            travel=_path(travel, frame),
            flags=flags,
            containers=list(self._containers(route, steps, frame)),
            arrows=list(_arrows(np.concatenate([collect, travel]), frame, numbers)),
            names=names,
            numbers=numbers,
            scale=_scale_bar(frame, self._miles),
            boldness=round(boldness, 2),
        )

    def _beside(self, arcs: Ints, metres: Any) -> Any:
        """Arcs in the direction of travel, shifted to the side on which traffic keeps."""
        lines = self._lines[arcs >> 1]
        lines = np.where(arcs & 1, shapely.reverse(lines), lines)
        to_the_left = metres if self._plan.settings.left_hand_traffic else -metres
        shifted = shapely.offset_curve(lines, to_the_left, join_style="mitre", mitre_limit=2)
        whole = (shapely.get_num_geometries(shifted) == 1) & ~shapely.is_empty(shifted)
        return np.where(whole, shifted, lines)  # a tight loop has no inner side

    def _flags(self, route: Route, steps: slice, frame: _Frame) -> Iterator[Mark]:
        network = self._plan.network
        ends = stops(network, route)
        # One stream's part of a route may start at the tip of the stream before it.
        words = {int(ends[0] if route.arcs[0] == TIP else network.tail[route.arcs[0]]): ["Start"]}
        for tip in dict.fromkeys(unloadings(self._plan, route).values()):
            words.setdefault(tip.junction, []).append(place_label(tip.kind, tip.name))
        if route.break_minutes and route.break_before - 1 in range(len(route.arcs))[steps]:
            words.setdefault(int(ends[route.break_before - 1]), []).append("Break")
        for junction, texts in words.items():
            x, y = frame.paper(network.to_metres(network.node_points[junction]))
            yield Mark(round(x), round(y), " · ".join(texts))

    def _containers(self, route: Route, steps: slice, frame: _Frame) -> Iterator[Mark]:
        plan = self._plan
        for step in np.flatnonzero(route.container[steps] != NO_CONTAINER) + (steps.start or 0):
            for position in emptied(plan, route, step):
                x, y = frame.paper(plan.network.to_metres(plan.marks.containers[position].at[::-1]))
                yield Mark(round(x), round(y))

    def _numbers(
        self, route: Route, numbered: Mapping[int, Cue], frame: _Frame, room: _Room
    ) -> Iterator[Mark]:
        """The cues' numbers, each on its first block; collecting cues get their places first."""
        apart = _Room(frame, 30)
        for number, cue in sorted(numbered.items(), key=lambda item: item[1].action != "collect"):
            if cue.steps and (arc := route.arcs[cue.steps.start]) != TIP:
                place = self._lines[arc >> 1].interpolate(0.7 if arc & 1 else 0.3, normalized=True)
                x, y = frame.paper(np.array([place.x, place.y])).tolist()
                if apart.take([(x, y)]) and room.take([(x, y)]):
                    yield Mark(round(x), round(y), str(number))

    def _street_names(self, frame: _Frame, room: _Room, first: set[str]) -> Iterator[Mark]:
        """Names where they fit, beginning with those that the cues mention."""
        written = set()
        seen = np.sort(self._stretches.query(frame.outline(), "intersects"))
        lengths = shapely.length(self._stretches.geometries[seen]) * frame.scale
        seen = seen[lengths >= self._name_widths[seen]]
        seen = seen[np.argsort([self._names[n] not in first for n in seen], kind="stable")]
        seen = seen[:_MOST_NAMES]
        clipped = shapely.intersection(self._stretches.geometries[seen], frame.outline())
        for stretch, line in zip(seen.tolist(), clipped, strict=True):
            name = self._names[stretch]
            width, length = self._name_widths[stretch], line.length * frame.scale
            if name in written or length < width:
                continue
            start, end = sorted(frame.paper(np.array(line.coords)).tolist())
            along = np.subtract(end, start) / length
            above = np.array([along[1], -along[0]])
            for share, side in ((s, side) for s in (0.5, 0.1, 0.9) for side in (1, -1)):
                middle = start + along * (width / 2 + share * (length - width)) + 27 * side * above
                if room.take(
                    (middle + np.outer(np.arange(0, width, 12) - width / 2, along)).tolist()
                ):
                    written.add(name)
                    yield Mark(round(middle[0]), round(middle[1]), name, _degrees(along))
                    break


def _arrows(lines: Any, frame: _Frame, numbers: Sequence[Mark]) -> Iterator[Mark]:
    room = _Room(frame, 20)
    for number in numbers:
        room.take([(number.x, number.y)])
    lengths = shapely.length(lines)
    counts = np.ceil((lengths * frame.scale - 30) / _ARROW_GAP).clip(0).astype(int)
    line = np.repeat(np.arange(len(lines)), counts)
    nth = np.arange(len(line)) - (np.cumsum(counts) - counts)[line]
    metres = (nth + 0.65) * lengths[line] / counts[line]
    places = (shapely.line_interpolate_point(lines[line], metres + on) for on in (-1, 1))
    tails, heads = (frame.paper(shapely.get_coordinates(points)) for points in places)
    for tail, head in zip(tails, heads, strict=True):
        if room.take([head]):
            yield Mark(round(head[0]), round(head[1]), degrees=_degrees(head - tail))


def _degrees(direction: Floats) -> int:
    return round(np.degrees(np.arctan2(direction[1], direction[0])))


def _joined(lines: Any) -> Any:
    """The same picture in fewer lines and points."""
    if not len(lines):
        return lines
    merged = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))
    return shapely.simplify(merged, 1.0, preserve_topology=False)


def _path(lines: Any, frame: _Frame) -> str:
    metres, owner = shapely.get_coordinates(lines, return_index=True)
    steps = np.diff(np.rint(frame.paper(metres)).astype(int), axis=0, prepend=0)
    begins = np.diff(owner, prepend=-1) != 0
    kept = begins | steps.any(axis=1)
    pattern = "".join(["m%d %d" if new else " %d %d" for new in begins[kept].tolist()])
    return pattern % tuple(steps[kept].ravel().tolist())


def _scale_bar(frame: _Frame, miles: bool) -> Mark:
    units = (("ft", METRES_PER_FOOT), ("mi", METRES_PER_MILE)) if miles else (("m", 1), ("km", 1e3))
    bars = [
        Mark(round(number * metres * frame.scale), 0, f"{number} {unit}")
        for unit, metres in units
        for number in (1, 2, 5, 10, 20, 50, 100, 200, 500)
    ]
    return min(bars, key=lambda bar: abs(bar.x - 260))
