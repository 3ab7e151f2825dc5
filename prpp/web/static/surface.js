// A canvas over the view. Leaflet moves and stretches it like a picture until it is drawn again.

const OVERHANG = 0.2; // of the view, on each side, so that a drag shows no blank edge
const EQUATOR_METRES = 40075017;
const STREETS_PER_PATH = 32; // Many short paths draw much faster than one long one.
const WIDEST_LINE = 30; // pixels

class Surface {
  // Surfaces lie over each other in the order in which they are made.
  constructor(map, name) {
    this.map = map;
    this.canvas = element("canvas", { class: name });
    this.context = this.canvas.getContext("2d");
    this.layer = L.svgOverlay(this.canvas, L.latLngBounds([0, 0], [0, 0])).addTo(map);
  }

  // Lays the canvas, empty, over the current view. `box` is what it covers, as in Town.
  fit() {
    const { map, canvas } = this;
    const margin = map.getSize().multiplyBy(OVERHANG).round();
    const corner = map.getPixelBounds().min.subtract(margin).round();
    this.size = map.getSize().add(margin.multiplyBy(2));
    const farCorner = corner.add(this.size);
    this.layer.setBounds(L.latLngBounds(map.unproject(corner), map.unproject(farCorner)));
    this.scale = 2 ** map.getZoom();
    this.box = [corner.x, corner.y, farCorner.x, farCorner.y].map((edge) => edge / this.scale);
    [this.west, this.north, this.east, this.south] = this.box;

    const metresRound = EQUATOR_METRES * Math.cos((map.getCenter().lat * Math.PI) / 180);
    this.pixelsPerMetre = (256 * this.scale) / metresRound;
    // Lines grow as the map is zoomed in, but more slowly than the town.
    this.boldness = Math.min(1.9, Math.max(0.3, (this.pixelsPerMetre / 0.22) ** 0.5));

    this.density = Math.min(window.devicePixelRatio || 1, 2);
    canvas.width = this.size.x * this.density;
    canvas.height = this.size.y * this.density;
    this.context.scale(this.density, this.density);
  }

  clear() {
    this.context.clearRect(0, 0, this.size.x, this.size.y);
  }

  // The canvas's pixel at a point of the town.
  pixel(x, y) {
    return [(x - this.west) * this.scale, (y - this.north) * this.scale];
  }

  shows(x, y) {
    return x >= 0 && y >= 0 && x <= this.size.x && y <= this.size.y;
  }

  begin({ colour, width, dashed = false, alpha = 1 }) {
    const { context } = this;
    context.strokeStyle = context.fillStyle = colour;
    context.lineWidth = width;
    context.globalAlpha = alpha;
    // Round ends cost the most time, and do not show on thin lines.
    context.lineCap = dashed || width < 2 ? "butt" : "round";
    context.lineJoin = width < 2 ? "bevel" : "round";
    context.setLineDash(dashed ? [2 + 1.5 * width, 1.5 + width] : []);
    context.beginPath();
  }

  // Draws those of the streets that are in view, `style.aside` pixels to their right as drawn.
  streets(town, streets, style) {
    const { context } = this;
    this.begin(style);
    town.within(this.box, WIDEST_LINE / this.scale, streets).forEach((s, count) => {
      if (style.aside) this.traceAside(town, s, style.aside);
      else this.trace(town, s);
      if ((count + 1) % STREETS_PER_PATH) return;
      context.stroke();
      context.beginPath();
    });
    context.stroke();
  }

  // Adds a street to the path, leaving out points that lie a pixel or so apart.
  trace({ x, y, first }, s) {
    const { context, scale, west, north } = this;
    const last = first[s + 1] - 1;
    let [lastX, lastY] = [(x[first[s]] - west) * scale, (y[first[s]] - north) * scale];
    context.moveTo(lastX, lastY);
    for (let p = first[s] + 1; p <= last; p++) {
      const atX = (x[p] - west) * scale;
      const atY = (y[p] - north) * scale;
      if (p < last && Math.abs(atX - lastX) + Math.abs(atY - lastY) < 2) continue;
      context.lineTo((lastX = atX), (lastY = atY));
    }
  }

  traceAside({ x, y, first }, s, aside) {
    const last = first[s + 1] - 1;
    for (let p = first[s]; p <= last; p++) {
      const [before, after] = [Math.max(p - 1, first[s]), Math.min(p + 1, last)];
      const [dx, dy] = [x[after] - x[before], y[after] - y[before]];
      const stretch = aside / (Math.hypot(dx, dy) || 1);
      const [atX, atY] = this.pixel(x[p], y[p]);
      this.context[p === first[s] ? "moveTo" : "lineTo"](atX - dy * stretch, atY + dx * stretch);
    }
  }

  // Draws a square for each container, given as a point of the town with a colour.
  containers(containers, rim) {
    const half = Math.max(2, 3.4 * this.boldness);
    this.begin({ colour: rim, width: 1.5 });
    for (const { x, y, colour } of containers) {
      const [atX, atY] = this.pixel(x, y);
      if (!this.shows(atX, atY)) continue;
      this.context.fillStyle = colour;
      this.context.strokeRect(atX - half, atY - half, 2 * half, 2 * half);
      this.context.fillRect(atX - half, atY - half, 2 * half, 2 * half);
    }
  }
}

// Remembers which squares of the canvas hold something, to keep names and arrows apart.
class Room {
  constructor(square) {
    this.square = square;
    this.taken = new Set();
  }

  take(points) {
    const { square, taken } = this;
    const keys = points.map(([x, y]) => Math.floor(x / square) * 65536 + Math.floor(y / square));
    if (keys.some((key) => taken.has(key))) return false;
    for (const key of keys) {
      for (const step of [0, -1, 1, -65536, 65536]) taken.add(key + step);
    }
    return true;
  }
}
