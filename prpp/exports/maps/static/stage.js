// Puts the town, the current view and the controls on a Leaflet map.

const VIEWS = { streets: StreetsView, routes: RoutesView };
const NARROW = 560; // pixels; below this the legend starts folded
const NEAR_SHARE = 0.3; // of the view; a depot or a tip no further off than this is kept in it

class Stage {
  constructor(map, data) {
    Object.assign(this, data, {
      map,
      town: new Town(data.town),
      containers: locate(data.containers),
    });
    this.basemap = new Basemap(map, map.getContainer());
    this.basemap.setTheme(data.theme, data.dark);
    Object.assign(map.options, { minZoom: 3, maxZoom: 19 });
    L.control.scale({ metric: !data.miles, imperial: data.miles }).addTo(map);
    this.mainRoads = this.town.all.filter((street) => this.town.main[street]);
    this.sideRoads = this.town.all.filter((street) => !this.town.main[street]);
    this.surfaces = ["ground", "hover", "moving", "names"].map(
      (name) => (this[name] = new Surface(map, name)),
    );
    this.tooltip = new Tooltip(map);
    this.legend = panel(map, "legend");
    this.legend.classList.toggle("folded", 0 < map.getSize().x && map.getSize().x < NARROW);
    if (data.views.length > 1) this.addTabs();
    this.listen();
    this.open(data.views[0]);
  }

  addTabs() {
    const tabs = this.views.map((view) =>
      button(
        {},
        (event) => {
          for (const tab of tabs) tab.setAttribute("aria-pressed", tab === event.currentTarget);
          this.open(view);
        },
        view.tab,
      ),
    );
    tabs[0].setAttribute("aria-pressed", true);
    this.tabs = panel(this.map, "tabs");
    this.tabs.append(...tabs);
    this.map.getContainer().classList.add("tabbed");
  }

  listen() {
    const { map } = this;
    map.on("moveend", () => this.redraw());
    map.on("mousemove click", (event) => this.point(event));
    map.on("mouseout movestart", () => this.point(null));
    // A frame may be hidden or still growing at first. Keep the plan in view until it is touched.
    const container = map.getContainer();
    const touch = () => (this.touched = true);
    for (const type of ["pointerdown", "wheel", "keydown"]) {
      container.addEventListener(type, touch, { capture: true, passive: true });
    }
    let size = map.getSize();
    new ResizeObserver(() => {
      if (size.equals([container.clientWidth, container.clientHeight])) return;
      map.invalidateSize();
      size = map.getSize();
      if (!this.touched) this.frame();
    }).observe(container);
    if (this.standalone) {
      // In a report the wheel scrolls the page, until the reader clicks the map.
      map.scrollWheelZoom.disable();
      map.on("mousedown", () => map.scrollWheelZoom.enable());
    }
  }

  open(view) {
    this.view?.close();
    this.flags?.remove();
    this.view = new VIEWS[view.kind](view, this);
    this.flags = flags([...this.view.places, ...this.places]).addTo(this.map);
    const title = button(
      { class: "title" },
      () => this.legend.classList.toggle("folded"),
      view.title,
    );
    const subtitle = view.subtitle ? [element("div", { class: "subtitle" }, view.subtitle)] : [];
    this.legend.replaceChildren(title, ...subtitle, ...this.view.legend());
    this.frame();
  }

  // Zooms to what the view shows, clear of the legend and the controls.
  frame() {
    const { map, legend } = this;
    const size = map.getSize();
    if (!size.x || !size.y) return;
    const right = size.x < NARROW ? 0 : legend.offsetWidth + 10;
    const share = (pixels, whole) => Math.min(pixels, whole * 0.4);
    const bounds = L.latLngBounds([]).extend(this.town.bounds(this.view.focus()));
    const near = bounds.pad(NEAR_SHARE);
    for (const { at } of this.places) if (near.contains(at)) bounds.extend(at);
    map.fitBounds(bounds, {
      paddingTopLeft: [share(44, size.x), share(this.tabs ? 80 : 36, size.y)],
      paddingBottomRight: [share(right + 24, size.x), share(this.view.player ? 96 : 28, size.y)],
      maxZoom: 17,
      animate: false,
      reset: true,
    });
    this.basemap.show(this.town, this.tiles);
  }

  redraw() {
    const { town, theme, ground } = this;
    for (const surface of this.surfaces) surface.fit();
    const width = Math.max(0.7, 1.3 * ground.boldness, 5 * ground.pixelsPerMetre);
    ground.streets(town, this.sideRoads, { colour: theme.street, width });
    ground.streets(town, this.mainRoads, { colour: theme.street, width: width * 1.9 });
    this.view.draw();
    drawLabels(this.names, town, theme);
    const coloured = this.containers.map((dot) => ({
      ...dot,
      colour: this.view.colourAt(dot.street),
    }));
    this.names.containers(
      coloured.filter(({ colour }) => colour),
      theme.ink,
    );
    this.hovered = null;
    this.fitFlags();
  }

  // Slides each flag's label sideways where the map's edge or the legend would cut it off.
  fitFlags() {
    const container = this.map.getContainer();
    const [map, legend] = [container, this.legend].map((node) => node.getBoundingClientRect());
    for (const label of container.querySelectorAll(".flag span")) {
      label.style.translate = "";
      const box = label.getBoundingClientRect();
      const middle = (box.left + box.right) / 2;
      const beside = box.top < legend.bottom && middle < legend.left;
      const [left, right] = [map.left + 4, (beside ? legend.left : map.right) - 4];
      if (middle < map.left || middle > map.right) continue;
      const across = Math.max(0, left - box.left) - Math.max(0, box.right - right);
      const down = box.top < map.top && box.bottom + 9 > map.top ? box.height + 18 : 0;
      label.style.translate = `${across}px ${down}px`;
    }
  }

  // Tells about the street under the pointer.
  point(event) {
    const { town, hover, tooltip } = this;
    if (!hover.size) return;
    const reach = HOVER_PIXELS / hover.scale;
    const at = event && this.map.project(event.latlng, 0);
    const container = at && nearestOf(this.containers, at, reach / 2);
    if (container && this.view.colourAt(container.street)) {
      const lines = [...this.view.describe(container.street), container.words];
      return tooltip.show(event.containerPoint, container.name, lines);
    }
    const street = at ? town.nearest(at, reach) : undefined;
    if (street !== this.hovered) {
      this.hovered = street;
      hover.clear();
      const style = { colour: this.theme.ink, width: 7 + 7 * hover.boldness, alpha: 0.25 };
      hover.streets(town, street === undefined ? [] : [street], style);
      this.lines = street === undefined ? [] : this.view.describe(street);
    }
    if (street === undefined) return tooltip.hide();
    const length = distance(town.metres[street], this.miles);
    tooltip.show(event.containerPoint, town.name(street), [...this.lines, length]);
  }
}
