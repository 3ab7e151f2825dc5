// The editor: it holds what is chosen, turns picked streets into edits, and keeps all parts drawn.

const SMALL_PIXELS = 700; // as in editor.css
const WITHOUT_ARROWS = ["kerb_rules", "containers", "rounds", "hours", "avoid"];

class Editor {
  constructor() {
    Object.assign(this, { toolName: "click", picks: {} });
    const surface = element("div", {
      class: "surface",
      role: "application",
      "aria-label": "Map. The arrow keys move it, and Enter clicks at its middle.",
    });
    const stage = element("div", { class: "stage" }, surface);
    this.map = L.map(surface, {
      zoomControl: false,
      zoomAnimation: false,
      zoomSnap: 0.1,
      doubleClickZoom: false,
      boxZoom: false,
      keyboardPanDelta: 20,
      maxZoom: 20,
      attributionControl: false,
    });
    L.control.zoom({ position: "bottomleft" }).addTo(this.map);
    this.marks = new Marks();
    this.painter = new Painter(this.map);
    this.sketch = new Sketch(this);
    this.pointer = new Pointer(this);
    this.options = new Options(this);
    this.legend = new Legend(this);
    this.toolbar = new Toolbar(this);
    this.search = new Search(this);
    this.places = new Places(this);
    const fit = button(
      { class: "fit panel", title: "Show the whole town" },
      () => this.fit(),
      icon("fit"),
    );
    stage.prepend(this.toolbar.tools, this.toolbar.classes);
    stage.append(fit, this.legend.node);
    // The search comes first for the keyboard, though it is shown on the map.
    this.root = element("div", { class: "prpp-editor" }, this.search.box, this.toolbar.bar, stage);
    this.basemap = new Basemap(this.map, this.root);
    new ResizeObserver(() => this.resized()).observe(surface);
  }

  receive(data, post) {
    const { marks } = this;
    if (data.mode !== this.data?.mode) {
      [this.message, this.picks.week, this.search.input.value] = [null, [], ""];
      this.sketch.clear();
      this.toolbar.showMenu(false);
      this.show([]);
    }
    if (data.mode !== this.data?.mode || data.stream !== this.data.stream) this.pointer.hover();
    this.legend.node.hidden = this.search.box.hidden = Boolean(data.outline);
    this.data = data;
    this.root.hidden = data.mode === "hidden";
    marks.receive(data, post);
    if (data.geometry && data.map !== marks.hasMap) {
      [this.town, this.found, marks.hasMap] = [new Town(data.geometry), [], data.map];
    }
    const hasStreets = data.map === marks.hasMap;
    if (hasStreets && data.work !== marks.hasTown) {
      Object.assign(this, { fitted: false, message: null, layerName: "frequency", picks: {} });
      [this.search.input.value, marks.hasTown] = ["", data.work];
      this.toolbar.opened.clear();
      this.sketch.clear();
    }
    if (data.geometry || !hasStreets) marks.send();
    if (!hasStreets || this.root.hidden) return;
    if (data.mode === "mark" && data.layer in LAYERS && !marks.awaits("layer_opened")) {
      this.layerName = data.layer;
      marks.commit({ field: "layer_opened" });
    }
    this.options.receive();
    this.render();
  }

  get layer() {
    return PLAN_LAYERS[this.data.mode] ?? LAYERS[this.field];
  }

  // What marking a street sets, or else the name of the view. Choices are kept under it.
  get field() {
    const { mode } = this.data;
    if (mode in PLAN_LAYERS) return PLAN_LAYERS[mode].field ?? mode;
    return mode === "mark" ? this.layerName : "frequency";
  }

  get tool() {
    if (!["mark", "hand"].includes(this.data.mode)) return "look";
    return this.layer.place && (this.layer.places?.(this) ?? true) ? "place" : this.toolName;
  }

  // The layer's hint or refusal, which may depend on what is chosen.
  words(name) {
    const words = this.layer[name];
    return typeof words === "function" ? words(this) : words;
  }

  // Works out which choices hold, as the layer or the calendar may have changed under them.
  settleChoices() {
    const { layer, data, marks } = this;
    const values = layer.choices(this).map(({ value }) => value);
    const picks = (this.picks[this.field] ?? []).filter((value) => values.includes(value));
    this.chosen = picks.length ? picks : [layer.usual?.(this) ?? values[0]];
    if (data.mode === "week") this.daysShown = BigInt(maskOf(chosenDays(this, "weeks")));
    if (data.mode !== "hand") return;
    [this.dayShown] = chosenDays(this, "week");
    this.byTruck = this.chosen[0] === BY_TRUCK.value;
    const day = this.dayShown === undefined ? null : this.dayShown + 1;
    if (day !== data.dayShown && !marks.awaits("day_shown"))
      marks.commit({ field: "day_shown", value: day });
  }

  choose(choice) {
    if (choice.layerName || choice.picks) this.sketch.clear();
    Object.assign(this, { message: null, adding: false }, choice);
    this.render();
  }

  // Days clicked in a row add up to a set. After any other action, a click starts a new one.
  pick(value) {
    const isDay = (choice) => typeof choice === "number";
    const others = this.chosen.filter((other) => other !== value && isDay(other));
    const again = this.chosen.includes(value);
    let picks = again && this.tool === "look" ? [] : [value]; // A filter is switched off again.
    if (this.layer.several && this.adding && isDay(value) && others.length) {
      picks = again ? others : [...others, value];
    }
    this.choose({ picks: { ...this.picks, [this.field]: picks }, adding: true });
    if (value === OTHER_RULE.value) this.options.boxes.rule.focus();
  }

  accepted(streets) {
    return streets.filter((s) => this.layer.accepts?.(this, s) ?? true);
  }

  paint(picked, { stroke } = {}) {
    const streets = this.accepted(picked);
    if (!streets.length) {
      const refusal = this.words("refusal") ?? "Give a street a frequency first.";
      return this.choose({ message: picked.length && !stroke ? refusal : null });
    }
    this.attempt(() => {
      const special = this.layer.edit?.(this, streets);
      const edit = special || { field: this.field, streets, value: this.valueFor(streets, stroke) };
      return stroke ? this.marks.extendStroke(edit) : edit;
    });
  }

  // One value for all the streets, or a list with one for each.
  valueFor(streets, stroke) {
    // Picking streets that are all picked already lets them go.
    if (this.field === "picked")
      return Number(stroke || streets.some((s) => !this.marks.picked[s]));
    const values = streets.map((s) => this.layer.value?.(this, s) ?? this.chosen[0]);
    return values.every((value) => value === values[0]) ? values[0] : values;
  }

  // Makes the edit that a function returns, if it returns one, or says what that still needs.
  attempt(make) {
    try {
      const edit = make();
      if (edit) this.marks.commit(edit);
      this.choose({});
    } catch (error) {
      if (!(error instanceof MissingInput)) throw error;
      this.choose({ message: error.message });
    }
  }

  clearPicked() {
    const streets = this.town.where((s) => this.marks.picked[s]);
    if (streets.length) this.commit({ field: "picked", streets, value: 0 });
  }

  endStroke() {
    this.marks.endStroke();
    this.render();
  }

  commit(edit) {
    this.marks.commit(edit);
    this.render();
  }

  show(streets) {
    this.found = streets;
    // They come to the very middle, which is where the keyboard aims.
    const edge = Math.min(140, this.map.getSize().x / 8);
    const view = { padding: [edge, edge / 2], maxZoom: 17, animate: false };
    if (streets.length) this.map.fitBounds(this.town.bounds(streets), view);
    this.painter.highlight(streets);
  }

  fit(streets = townProper(this.town)) {
    const [edge, maxZoom] = [14, 18];
    const legend = this.map.getSize().x > SMALL_PIXELS ? 120 : 20;
    const room = { paddingTopLeft: [edge, edge], paddingBottomRight: [edge + legend, edge] };
    this.map.fitBounds(this.town.bounds(streets), { ...room, maxZoom, animate: false });
  }

  resized() {
    if (!this.chosen || !this.map.getContainer().clientHeight) return;
    if (this.fitted) return this.map.invalidateSize({ animate: false });
    this.map.setView([0, 0], 1, { animate: false }).invalidateSize({ animate: false });
    this.fit(townHeart(this.town));
    this.fitted = true;
    this.render();
  }

  render() {
    const { town, marks, data, layer, root } = this;
    if (root.hidden || data.map !== marks.hasMap) return;
    const [red, green] = getComputedStyle(root).color.match(/[\d.]+/g) ?? [0, 0];
    this.dark = Number(red) + Number(green) > 255;
    this.palette = data.palettes[Number(this.dark)];
    this.basemap.setTheme(this.palette.theme, this.dark);
    this.settleChoices();
    Object.assign(root.dataset, {
      tool: this.tool,
      field: this.field,
      pending: marks.pending.length,
      mode: data.mode,
    });
    const known = new Map();
    this.styles = town.all.map((s) => {
      const key = layer.key(this, s);
      if (!known.has(key)) {
        const style = layer.style(this, key);
        const look = (style.strands ?? [style])
          .map(({ colour, width, dashed }) => [colour, width, dashed])
          .join();
        known.set(key, { ...style, look });
      }
      return known.get(key);
    });
    this.toolbar.render();
    if (!this.fitted) return this.resized();
    const arrows = !(data.mode in PLAN_LAYERS || WITHOUT_ARROWS.includes(this.field));
    this.flags = Uint8Array.from(town.all, (s) => this.flagsOf(s, arrows));
    this.places.render();
    this.basemap.show(town, data.tiles);
    this.painter.update(town, this.palette.theme, this.styles, this.flags, this.places.containers);
    this.map.dragging[["brush", "lasso"].includes(this.tool) ? "disable" : "enable"]();
    this.legend.render();
    this.search.render();
  }

  flagsOf(s, arrows) {
    const { marks } = this;
    const way = arrows && directionOf(this, s);
    const arrow = way && (way > 0 ? ALONG : AGAINST);
    const trouble =
      marks.trouble[s] && (isMarked(this, s) || this.places.containerStreets?.has(s)) ? TROUBLE : 0;
    return (
      arrow | trouble | (marks.access[s] === CLOSED ? SHUT : 0) | (marks.picked[s] ? PICKED : 0)
    );
  }
}

// A cookie lists this browser's own work, so that the page can offer the way back to it.
function remember({ cookie, work }) {
  const earlier = document.cookie.match(`(?:^|; )${cookie}=([^;]*)`)?.[1].split(".") ?? [];
  const ids = [work, ...earlier.filter((id) => id !== work)].slice(0, 30);
  document.cookie = `${cookie}=${ids.join(".")}; max-age=34000000; path=/; samesite=strict`;
}

// Streamlit calls this whenever `data` changes. The editor lives on between calls.
export default function ({ data, parentElement, setStateValue }) {
  const editor = (window.prppEditor ??= new Editor());
  if (editor.root.parentNode !== parentElement) parentElement.append(editor.root);
  if (data.saved) remember(data);
  editor.receive(data, (message) => setStateValue("message", message));
}
