"""A route's maps for paper, as shapes that the sheets' template writes out as SVG."""

import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from prpp.exports.crews.instructions import Instruction
from prpp.exports.languages import Language
from prpp.exports.places import emptied, unloadings
from prpp.exports.routes import first_step, start_of, stops
from prpp.model.arrays import Floats, Ints
from prpp.model.plans.manoeuvres import manoeuvres
from prpp.model.plans.plan import TIP, Plan, Route
from prpp.model.words import METRES_PER_FOOT, METRES_PER_MILE
from prpp.web.labels import straight_stretches
from prpp.web.shapes import main_roads, point_numbers

# Sizes are in tenths of a millimetre, and fit both A4 and Letter.
_WIDTH, _CLOSE_UP_HEIGHT = 1860, 1100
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

    @property
    def letters(self) -> int:
        """The width of its text."""
        return text_width(self.text)


def text_width(text: str) -> int:
    """The width of a text in Latin letters. An East Asian sign takes the room of two."""
    return len(text) + sum(unicodedata.east_asian_width(sign) in "WF" for sign in text)


class Sketch(NamedTuple):
    """One map. The strings are SVG paths."""

    width: int
    height: int
    side_roads: str
    main_roads: str
    collect: str
    travel: str
    reversing: str
    on_foot: str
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

    def __init__(self, plan: Plan, say: Language, miles: bool) -> None:
        network = plan.network
        self._plan, self._say, self._miles = plan, say, miles
        rows, owner = point_numbers(network, 2 * np.arange(len(network)))
        self._lines = shapely.linestrings(network.to_metres(network.points[rows]), indices=owner)
        main = main_roads(network)
        self._main_roads = shapely.STRtree(_joined(self._lines[main]))
        self._side_roads = shapely.STRtree(_joined(self._lines[~main]))
        stretches = straight_stretches(network)
        self._names = [network.names[street] for street in stretches.street]
        self._name_widths = _LETTER * np.array([text_width(name) for name in self._names])
        ends = network.to_metres(np.stack([stretches.start, stretches.end], axis=1))
        self._stretches = shapely.STRtree(shapely.linestrings(ends))

    def overview(self, route: Route, numbered: Sequence[Instruction], height_mm: float) -> Sketch:
        """All that a route has to collect, with the numbers of some of its cues."""
        steps = slice(first_step(route), len(route.arcs))
        frame = self._frame(route, steps, bool(route.collect[steps].any()), round(10 * height_mm))
        return self._sketch(route, steps, numbered, frame)

    def close_up(self, route: Route, numbered: Sequence[Instruction]) -> Sketch:
        """Some consecutive cues on half a page."""
        steps = slice(numbered[0].steps.start, numbered[-1].steps.stop)
        mostly_work = 4 * sum(own.collects for own in numbered) >= len(numbered)
        frame = self._frame(route, steps, mostly_work, _CLOSE_UP_HEIGHT)
        return self._sketch(route, steps, numbered, frame)

    def _frame(self, route: Route, steps: slice, work_only: bool, height: int) -> _Frame:
        """The paper for some steps. A long drive to or from the work may run off it."""
        arcs = route.arcs[steps][route.collect[steps]] if work_only else route.arcs[steps]
        if (arcs == TIP).all():
            arcs = route.arcs
        return _Frame.around(self._lines[arcs[arcs != TIP] >> 1], (_WIDTH, height))

    def _sketch(
        self, route: Route, steps: slice, numbered: Sequence[Instruction], frame: _Frame
    ) -> Sketch:
        moves = manoeuvres(self._plan, route)
        arcs, collects = route.arcs[steps], route.collect[steps]
        driven = (arcs != TIP) & ~moves.on_foot[steps]
        boldness = float(np.clip(frame.scale**0.5, 0.5, 1.2))
        collected = np.unique(arcs[driven & collects])
        passed = np.unique(arcs[driven & ~collects])
        lane = 7 * boldness / frame.scale
        collect = self._beside(collected, lane)
        travel = self._beside(passed, lane * np.where(np.isin(passed, collected), 2.6, 1))

        room = _Room(frame, 17)
        room.take([(x, frame.size[1] - y) for x in range(30, 480, 30) for y in (30, 60)])  # scale
        flags = list(self._flags(route, steps, frame))
        for flag in flags:
            half = 8 * flag.letters
            room.take([(flag.x + across, flag.y - 40) for across in range(-half, half + 1, 16)])
        numbers = list(self._numbers(route, numbered, frame, room))
        mentioned = {cue.street.name for own in numbered for cue in own.cues}
        names = list(self._street_names(frame, room, mentioned))
        side_roads = frame.seen(self._side_roads) if frame.scale > _SIDE_ROADS_FROM else []
        return Sketch(
            width=frame.size[0],
            height=frame.size[1],
            side_roads=_path(side_roads, frame),
            main_roads=_path(frame.seen(self._main_roads), frame),
            collect=_path(collect, frame),
            travel=_path(travel, frame),
            reversing=_path(self._lines[np.unique(arcs[moves.reversing[steps]] >> 1)], frame),
            on_foot=_path(self._lines[np.unique(arcs[moves.on_foot[steps]] >> 1)], frame),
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
        network, say = self._plan.network, self._say
        starts = np.insert(stops(network, route), 0, start_of(network, route)).tolist()
        words = {starts[first_step(route)]: [say("Start")]}
        for tip in dict.fromkeys(unloadings(self._plan, route).values()):
            label = say("Tip: {tip}", tip=tip.name) if tip.name else say("Tip")
            words.setdefault(tip.junction, []).append(label)
        if route.break_minutes and steps.start <= route.break_before <= steps.stop:
            words.setdefault(starts[route.break_before], []).append(say("Break"))
        for step in np.flatnonzero(route.wait_minutes[steps] >= 1) + steps.start:
            words.setdefault(starts[step], []).append(say("Wait"))
        for junction, texts in words.items():
            x, y = frame.paper(network.to_metres(network.node_points[junction]))
            yield Mark(round(x), round(y), " · ".join(dict.fromkeys(texts)))

    def _containers(self, route: Route, steps: slice, frame: _Frame) -> Iterator[Mark]:
        plan = self._plan
        for step in np.flatnonzero(route.collect[steps]) + steps.start:
            for position in emptied(plan, route, step):
                x, y = frame.paper(plan.network.to_metres(plan.marks.containers[position].at[::-1]))
                yield Mark(round(x), round(y))

    def _numbers(
        self, route: Route, numbered: Sequence[Instruction], frame: _Frame, room: _Room
    ) -> Iterator[Mark]:
        """The cues' numbers. Collecting cues get their places first."""
        apart = _Room(frame, 30)
        for own in sorted(numbered, key=lambda own: not own.collects):
            if not own.first.is_stop:
                # Where a cue first drives and then collects, the collecting is what is looked for.
                step = next((n for n in own.steps if route.collect[n]), own.steps.start)
                arc = route.arcs[step]
                place = self._lines[arc >> 1].interpolate(0.7 if arc & 1 else 0.3, normalized=True)
                x, y = frame.paper(np.array([place.x, place.y])).tolist()
                if apart.take([(x, y)]) and room.take([(x, y)]):
                    yield Mark(round(x), round(y), str(own.number))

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
