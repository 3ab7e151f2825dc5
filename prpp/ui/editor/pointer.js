// The mouse, a finger or the keyboard on the map: hovering, clicking, brushing and lassoing.

const BRUSH_RADIUS = 14; // pixels
const CONTAINER_PIXELS = 7;
const FINGER = 2; // A finger reaches this many times as far as the mouse.

class Pointer {
  constructor(editor) {
    this.editor = editor;
    this.map = editor.map;
    this.tooltip = new Tooltip(this.map);
    const surface = this.map.getContainer();
    surface.addEventListener("pointerdown", (event) => this.down(event));
    surface.addEventListener("pointermove", (event) => this.move(event));
    surface.addEventListener("pointerup", () => this.up());
    surface.addEventListener("pointercancel", () => this.up());
    surface.addEventListener("pointerleave", () => this.hover());
    surface.addEventListener("contextmenu", (event) => event.preventDefault());
    this.map.on("click", (event) => this.click(event.originalEvent));
    // With the keyboard, the arrows move the map under a cross, and Enter clicks there.
    const aimed = () => surface.matches(":focus-visible") && !this.byPointer;
    const aim = () => {
      editor.root.classList.toggle("aiming", aimed());
      if (aimed()) this.hover(this.centre());
    };
    window.addEventListener("keydown", () => (this.byPointer = false), { capture: true });
    surface.addEventListener("keydown", (event) => {
      if (event.key === "Enter" && event.target === surface) this.click(this.centre());
    });
    surface.addEventListener("focus", aim);
    surface.addEventListener("blur", aim);
    surface.addEventListener("pointerdown", aim);
    this.map.on("moveend", aim);
  }

  // The middle of the map, as if the pointer were there.
  centre() {
    const { x, y, width, height } = this.map.getContainer().getBoundingClientRect();
    return { clientX: x + width / 2, clientY: y + height / 2, byKey: true };
  }

  at(event) {
    return this.map.project(this.map.mouseEventToLatLng(event), 0);
  }

  pixels(count) {
    return count / 2 ** this.map.getZoom();
  }

  reach(count = HOVER_PIXELS) {
    return this.pixels(this.byFinger ? FINGER * count : count);
  }

  // The street under the pointer, or all of its name.
  picked(event) {
    const { editor } = this;
    const { town, tool } = editor;
    const s = town?.nearest(this.at(event), this.reach());
    if (s === undefined) return {};
    const whole = tool === "street" ? editor.accepted(namesakes(town, s)) : [];
    return { street: s, streets: whole.length ? whole : [s] };
  }

  container(event) {
    return nearestOf(this.editor.places.containers, this.at(event), this.reach(CONTAINER_PIXELS));
  }

  click(event) {
    const { editor } = this;
    const { layer, tool } = editor;
    // The second click of a double click would place a twin, or undo the first. It ends a sketch.
    if (event.detail > 1 && !editor.sketch.points.length) return;
    const container = layer.onContainer && this.container(event);
    if (container) return editor.attempt(() => layer.onContainer(editor, container));
    const click = { at: this.at(event), reach: this.reach() };
    if (tool === "place") return editor.attempt(() => layer.place(editor, click));
    const { street, streets } = this.picked(event);
    const marks = event.byKey ? tool !== "look" : ["click", "street"].includes(tool);
    if (streets && marks) editor.paint(streets);
    if (streets) this.describe(street, event);
    else this.tooltip.hide();
  }

  down(event) {
    Object.assign(this, { byPointer: true, byFinger: event.pointerType === "touch" });
    if (event.target.closest(".leaflet-control, .leaflet-marker-icon")) return;
    if (!event.isPrimary) return this.abandon(); // Two fingers move and zoom the map.
    const draws = ["brush", "lasso"].includes(this.editor.tool);
    if (event.button === 0 && !draws) return;
    this.map.getContainer().setPointerCapture(event.pointerId);
    this.hover();
    if (event.button !== 0) {
      this.drag = { from: L.point(event.clientX, event.clientY) };
      return;
    }
    this.drag = { path: [this.at(event)], covered: new Map(), done: new Set() };
    this.drag.container = this.container(event);
    if (this.editor.tool === "lasso") {
      this.drag.loop = L.polygon([], { className: "loop", interactive: false }).addTo(this.map);
    }
  }

  move(event) {
    const { drag } = this;
    if (!drag) return event.buttons || this.hover(event);
    if (drag.from) {
      const to = L.point(event.clientX, event.clientY);
      this.map.panBy(drag.from.subtract(to), { animate: false });
      drag.from = to;
      return;
    }
    const [from, to] = [drag.path.at(-1), this.at(event)];
    if (from.distanceTo(to) < this.pixels(5)) return;
    drag.path.push(to);
    if (drag.loop) drag.loop.setLatLngs(drag.path.map((point) => this.map.unproject(point, 0)));
    else this.brush(from, to);
  }

  brush(from, to) {
    const { covered, done } = this.drag;
    const [step, radius] = [to.subtract(from), this.pixels(BRUSH_RADIUS)];
    const dabs = Math.ceil(from.distanceTo(to) / this.pixels(4));
    const fresh = [];
    for (let dab = 0; dab <= dabs; dab++) {
      const at = from.add(step.multiplyBy(dab / dabs));
      for (const s of brushed(this.editor.town, at, step, radius, covered)) {
        if (!done.has(s)) fresh.push(s);
        done.add(s);
      }
    }
    if (fresh.length) this.editor.paint(fresh, { stroke: true });
  }

  abandon() {
    this.drag?.loop?.remove();
    this.drag = null;
    this.editor.endStroke();
  }

  up() {
    const { drag, editor } = this;
    this.drag = null;
    if (!drag?.path) return;
    drag.loop?.remove();
    if (drag.path.length === 1) {
      const s = editor.town.nearest(drag.path[0], this.reach());
      const onContainer = editor.layer.onContainer && drag.container;
      if (s !== undefined && !onContainer) editor.paint([s]);
    } else if (drag.loop) editor.paint(lassoed(editor.town, drag.path));
    else editor.endStroke();
  }

  hover(event) {
    if (!this.editor.fitted) return;
    if (this.editor.field === "draw") {
      return this.editor.sketch.show(event && { at: this.at(event), reach: this.reach() });
    }
    const container = event && this.container(event);
    if (container) {
      const at = this.map.mouseEventToContainerPoint(event);
      const planned = describeVisits(this.editor, container.street);
      return this.tooltip.show(at, container.name, [container.words, ...planned]);
    }
    const { street, streets } = event ? this.picked(event) : {};
    if (streets?.[0] !== this.hovered) this.editor.painter.highlight(streets ?? this.editor.found);
    this.hovered = streets?.[0];
    if (streets) this.describe(street, event);
    else this.tooltip.hide();
  }

  describe(s, event) {
    const at = this.map.mouseEventToContainerPoint(event);
    this.tooltip.show(at, this.editor.town.name(s), describeStreet(this.editor, s));
  }
}
