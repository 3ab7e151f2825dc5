// The editor: it holds what is chosen, turns picked streets into edits, and keeps all parts drawn.

class Editor {
  constructor() {
    Object.assign(this, { toolName: "click", picks: {} });
    const surface = element("div", { class: "surface" });
    this.legend = element("div", { class: "legend panel", role: "group", "aria-label": "Legend" });
    const stage = element("div", { class: "stage" }, surface);
    this.map = L.map(surface, {
      zoomControl: false,
      zoomAnimation: false,
      zoomSnap: 0.1,
      doubleClickZoom: false,
      boxZoom: false,
      maxZoom: 20,
      attributionControl: false,
    });
    L.control.zoom({ position: "bottomleft" }).addTo(this.map);
    this.marks = new Marks();
    this.painter = new Painter(this.map);
    this.pointer = new Pointer(this);
    this.toolbar = new Toolbar(this);
    this.search = new Search(this);
    this.places = new Places(this);
    const fit = button(
      { class: "fit panel", title: "Show the whole town" },
      () => this.fit(),
      icon("fit"),
    );
    stage.append(this.toolbar.tools, this.toolbar.classes, this.legend, this.search.box, fit);
    this.root = element("div", { class: "prpp-editor" }, this.toolbar.bar, stage);
    this.basemap = new Basemap(this.map, this.root);
    new ResizeObserver(() => this.resized()).observe(surface);
  }

  receive(data, post) {
    const { marks } = this;
    if (data.mode !== this.data?.mode) {
      [this.message, this.picks.move, this.search.input.value] = [null, [], ""];
      this.show([]);
    }
    this.legend.hidden = this.search.box.hidden = Boolean(data.outline);
    this.data = data;
    this.root.hidden = data.mode === "hidden";
    marks.receive(data, post);
    if (data.work !== marks.hasTown && data.geometry) {
      this.town = new Town(data.geometry);
      Object.assign(this, { found: [], fitted: false, message: null, layerName: "frequency" });
      this.search.input.value = "";
      marks.hasTown = data.work;
    }
    if (data.geometry || data.work !== marks.hasTown) marks.send();
    if (data.work === marks.hasTown) this.render();
  }

  get field() {
    return { mark: this.layerName, view: "frequency" }[this.data.mode] ?? "move";
  }

  get layer() {
    return LAYERS[this.field] ?? MOVE_LAYER;
  }

  // The week map starts with no day chosen, so that looking at it changes nothing.
  get chosen() {
    const values = this.layer.choices(this).map(({ value }) => value);
    const picks = (this.picks[this.field] ?? []).filter((value) => values.includes(value));
    return picks.length || this.field === "move" ? picks : [values[0]];
  }

  get tool() {
    if (this.data.mode === "view" || !this.chosen.length) return "look";
    return this.field === "places" ? "place" : this.toolName;
  }

  choose(choice) {
    Object.assign(this, { message: null, adding: false }, choice);
    this.render();
  }

  // Days clicked in a row add up to a set. After any other action, a click starts a new one.
  pick(value) {
    const others = this.chosen.filter((other) => other !== value && other !== "0");
    const again = this.chosen.includes(value);
    let picks = again && this.field === "move" ? [] : [value];
    if (this.layer.several && this.adding && value !== "0" && others.length) {
      picks = again ? others : [...others, value];
    }
    this.choose({ picks: { ...this.picks, [this.field]: picks }, adding: true });
  }

  accepted(streets) {
    return streets.filter((s) => this.layer.accepts?.(this, s) ?? true);
  }

  paint(picked, { stroke } = {}) {
    const streets = this.accepted(picked);
    if (!streets.length) {
      const refusal = this.layer.refusal ?? "Give a street a frequency first.";
      return this.choose({ message: picked.length && !stroke ? refusal : null });
    }
    let [value] = this.chosen;
    if (value === "reverse") value = streets.map((s) => (directionOf(this, s) === 1 ? -1 : 1));
    if ((this.layer.several || this.field === "move") && value !== "0") value = maskOf(this.chosen);
    const edit = { field: this.field, streets, value };
    if (stroke) this.marks.extendStroke(edit);
    else this.marks.commit(edit);
    this.choose({});
  }

  endStroke() {
    this.marks.endStroke();
    this.render();
  }

  place(at) {
    const { lat, lng } = at.wrap();
    this.commit({ field: this.chosen[0], value: [lat, lng].map((n) => Number(n.toFixed(6))) });
  }

  commit(edit) {
    this.marks.commit(edit);
    this.render();
  }

  show(streets) {
    this.found = streets;
    if (streets.length) this.fit(streets, 80, 17);
    this.painter.highlight(streets);
  }

  fit(streets = townProper(this.town), edge = 14, maxZoom = 18) {
    const room = { paddingTopLeft: [edge, edge], paddingBottomRight: [edge + 120, edge] };
    this.map.fitBounds(this.town.bounds(streets), { ...room, maxZoom, animate: false });
  }

  resized() {
    if (!this.town || !this.map.getContainer().clientHeight) return;
    if (this.fitted) return this.map.invalidateSize({ animate: false });
    this.map.setView([0, 0], 1, { animate: false }).invalidateSize({ animate: false });
    this.fit(townHeart(this.town));
    this.fitted = true;
    this.render();
  }

  // The length of some streets in each style, in the legend's order.
  totals(streets) {
    const sums = new Map();
    for (const s of streets) {
      sums.set(this.styles[s], (sums.get(this.styles[s]) ?? 0) + this.town.metres[s]);
    }
    const place = ({ rank }) => (rank > 0 ? rank : 1e6 - rank);
    return [...sums]
      .map(([style, metres]) => ({ style, metres }))
      .sort((a, b) => place(a.style) - place(b.style));
  }

  render() {
    const { town, marks, data, layer, root } = this;
    const [red, green] = getComputedStyle(root).color.match(/[\d.]+/g) ?? [0, 0];
    const dark = Number(red) + Number(green) > 255;
    this.palette = data.palettes[Number(dark)];
    this.basemap.setTheme(this.palette.theme, dark);
    Object.assign(root.dataset, {
      tool: this.tool,
      pending: marks.pending.length,
      mode: data.mode,
    });
    const known = new Map();
    this.styles = Array.from({ length: town.size }, (_, s) => {
      const key = layer.key(this, s);
      if (!known.has(key)) {
        const style = layer.style(this, key);
        known.set(key, { ...style, look: `${style.colour} ${style.width} ${style.dashed}` });
      }
      return known.get(key);
    });
    this.toolbar.render();
    if (!this.fitted) return this.resized();
    const flags = Uint8Array.from(this.styles, (_, s) => this.flags(s));
    this.basemap.show(town, data.tiles);
    this.painter.update(town, this.palette.theme, this.styles, flags);
    this.map.dragging[["brush", "lasso"].includes(this.tool) ? "disable" : "enable"]();
    this.renderLegend();
    this.search.render();
    this.places.render();
  }

  flags(s) {
    const { marks } = this;
    const arrow = this.field === "move" ? 0 : [AGAINST, 0, ALONG][directionOf(this, s) + 1];
    const trouble = marks.trouble[s] && marks.frequency[s] ? TROUBLE : 0;
    return arrow | trouble | (marks.access[s] === CLOSED ? SHUT : 0);
  }

  renderLegend() {
    const row = (key, label, metres, test) => {
      const amount = element("span", { class: "amount" }, distance(metres, this.data.miles));
      const show = () => this.showOrHide(this.town.where(test));
      return button({ title: "Show these streets" }, show, key, label, amount);
    };
    const rows = this.totals(this.styles.keys()).map(({ style, metres }) =>
      row(swatch(style), style.label, metres, (s) => this.styles[s].label === style.label),
    );
    const inTrouble = (s) => this.flags(s) & TROUBLE;
    const lost = this.town.length(this.town.where(inTrouble));
    if (lost)
      rows.push(row(element("span", { class: "swatch lost" }), "Left out", lost, inTrouble));
    refill(this.legend, rows);
  }

  showOrHide(streets) {
    this.show(String(streets) === String(this.found) ? [] : streets);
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
