// Changing the map itself: drawing a street, joining two ends, and splitting a block.

const DRAWING = {
  draw: ["Draw a street", "Begin on a street and click along the new one. End with Finish."],
  join: ["Join two ends", "Click the two ends that the map fails to join."],
  split: ["Split a block", "Click where the block is to be cut in two."],
  erase: ["Erase", "Click a street that you drew."],
};

LAYERS.draw = {
  label: "Draw streets",
  about: "New estates, and gaps in the map",
  hint: ({ chosen }) => DRAWING[chosen[0]][1],
  options: ({ chosen }) =>
    chosen[0] === "draw" ? ["streetName", "roadClass", "direction", "homes"] : [],
  choices: ({ sketch }) => [
    ...Object.entries(DRAWING).map(([value, [label]]) => ({ label, value })),
    { label: "Finish", act: () => sketch.finish(), disabled: sketch.points.length < 2 },
    { label: "Cancel", act: () => sketch.cancel(), disabled: !sketch.points.length },
  ],
  place: ({ sketch }, click) => sketch.click(click),
  key: ({ town }, s) => (town.drawn[s] ? 1 : 0),
  style: namedStyle([
    ["On the map", null],
    ["Drawn by you", 1],
  ]),
};

// The street that is being drawn. It goes to the server only when it is finished.
class Sketch {
  constructor(editor) {
    this.editor = editor;
    this.points = [];
    const look = { className: "sketch", interactive: false };
    this.line = L.polyline([], look);
    this.cursor = L.circleMarker([0, 0], { ...look, radius: 6 });
  }

  // The place that a click stands for: the nearest junction, else the nearest street, else itself.
  snapped({ at, reach }) {
    const { town } = this.editor;
    const street = town.nearest(at, reach);
    if (street === undefined) return { point: at };
    const ends = this.editor.chosen[0] === "split" ? [] : [0, 1].map((end) => town.end(street, end));
    const { x, y } = town.closest(street, at);
    return { street, point: nearestOf(ends, at, reach) ?? L.point(x, y) };
  }

  // Returns the edit that a click completes, if it does.
  click(click) {
    const [action] = this.editor.chosen;
    const { street, point } = this.snapped(click);
    const onStreet = street !== undefined;
    if (action !== "draw" && !onStreet) throw new MissingInput("Click on a street.");
    if (action === "erase") return { field: "erase", street };
    if (action === "split") return { field: "split", value: placeOf(point) };
    const again = this.points.at(-1)?.distanceTo(point) < click.reach / 2;
    if (!again) this.points.push(point);
    this.show();
    // A street also ends where it meets another, or at a second click on its last point.
    return this.points.length > 1 && (onStreet || again) ? this.take() : undefined;
  }

  take() {
    const { chosen, options } = this.editor;
    const value = this.points.map(placeOf);
    this.clear();
    if (chosen[0] === "join") return { field: "join", value };
    const homes = options.take("homes");
    return {
      field: "draw",
      value,
      name: options.value("streetName"),
      road_class: options.value("roadClass"),
      direction: options.value("direction"),
      homes: homes ? Number(homes) : null,
    };
  }

  finish() {
    if (this.points.length > 1) this.editor.commit(this.take());
  }

  cancel() {
    this.clear();
    this.editor.render();
  }

  clear() {
    this.points = [];
    this.show();
  }

  // Draws the points so far, and on to where a click would land.
  show(click) {
    const { map } = this.editor;
    const points = click ? [...this.points, this.snapped(click).point] : this.points;
    const places = points.map((point) => map.unproject(point, 0));
    if (!places.length) return [this.line, this.cursor].forEach((shape) => shape.remove());
    this.line.setLatLngs(places).addTo(map);
    this.cursor.setLatLng(places.at(-1)).addTo(map);
  }
}
