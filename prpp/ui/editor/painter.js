// Draws every street of the editor. After an edit it redraws only where something changed.

const ARROW_MIN_PIXELS = 11;
const REDRAW_MARGIN = 16; // pixels that a street's drawing may reach beyond its box
const [TROUBLE, SHUT, ALONG, AGAINST, PICKED] = [1, 2, 4, 8, 16];

class Painter {
  constructor(map) {
    this.map = map;
    this.surfaces = ["glow", "lines", "names"].map((name) => (this[name] = new Surface(map, name)));
    this.lit = [];
    map.on("moveend resize", () => this.reset());
  }

  // Takes each street's style and its flags (TROUBLE and so on), and the containers.
  update(town, theme, styles, flags, containers = []) {
    const same = town === this.town && theme.ground === this.theme.ground;
    const differs = (s) => styles[s].look !== this.styles[s].look || flags[s] !== this.flags[s];
    const changed = same ? town.where(differs) : null;
    const hasContainers = containers.length || this.containers?.length;
    if (town !== this.town) this.lit = [];
    Object.assign(this, { town, theme, styles, flags, containers });
    if (!same || !this.lines.box) return this.reset();
    if (changed.length) this.draw(town.box(changed));
    if (!hasContainers) return;
    this.names.clear();
    this.drawNames();
  }

  reset() {
    if (!this.town || !this.map.getSize().x || this.map.getZoom() === undefined) return;
    for (const surface of this.surfaces) surface.fit();
    this.thickness = Math.min(this.lines.boldness, 1.5);
    this.draw(this.lines.box);
    this.drawNames();
    this.highlight(this.lit);
  }

  drawNames() {
    drawLabels(this.names, this.town, this.theme);
    this.names.containers(this.containers, this.theme.panel);
  }

  // Draws anew all that lies in a box.
  draw(box) {
    const { town, theme, thickness, lines } = this;
    const { context, density } = lines;
    // The edges lie on whole pixels of the screen, or a seam would show.
    const whole = (pixels) => Math.round(pixels * density) / density;
    const [left, top] = lines.pixel(box[0], box[1]).map((edge) => whole(edge - REDRAW_MARGIN));
    const [right, bottom] = lines.pixel(box[2], box[3]).map((edge) => whole(edge + REDRAW_MARGIN));
    context.save();
    context.beginPath();
    context.rect(left, top, right - left, bottom - top);
    context.clip();
    lines.clear();
    const seen = box.map((edge, i) => (i < 2 ? Math.max : Math.min)(edge, lines.box[i]));
    const streets = town.within(seen, (2 * REDRAW_MARGIN) / lines.scale);
    const flagged = (flag) => streets.filter((s) => this.flags[s] & flag);
    this.outline(flagged(TROUBLE), theme.alert, theme.ground, 8 * thickness + 1);
    this.outline(flagged(PICKED), theme.ink, theme.highlight, 9 * thickness + 6);
    const groups = new Map();
    for (const s of streets) {
      if (!groups.has(this.styles[s])) groups.set(this.styles[s], []);
      groups.get(this.styles[s]).push(s);
    }
    for (const [style, group] of [...groups].sort(([a], [b]) => a.rank - b.rank)) {
      // A street with several strands, such as one for each kerb, has them side by side.
      const strands = style.strands ?? [style];
      strands.forEach((strand, n) => {
        const width = Math.max(strand.width * thickness, 1);
        const aside = (n - (strands.length - 1) / 2) * (width + thickness);
        lines.streets(town, group, { ...strand, width, aside });
      });
    }
    this.arrows(flagged(ALONG | AGAINST));
    this.crosses(flagged(SHUT));
    context.restore();
  }

  outline(streets, rim, filling, width) {
    this.lines.streets(this.town, streets, { colour: rim, width: width + 3 });
    this.lines.streets(this.town, streets, { colour: filling, width });
  }

  // The pixel halfway along a street, and its heading there scaled by its length in pixels.
  middle(s) {
    const [x, y, dx, dy] = this.town.middles.subarray(4 * s, 4 * s + 4);
    return [...this.lines.pixel(x, y), dx * this.lines.scale, dy * this.lines.scale];
  }

  arrows(streets) {
    const { context } = this.lines;
    const size = Math.max(3.2, 4.4 * this.thickness);
    this.lines.begin({ colour: this.theme.ground, width: 1.4 });
    context.fillStyle = this.theme.ink;
    for (const s of streets) {
      if (this.thickness < 1.1 && !this.town.collectable[s]) continue;
      const [x, y, dx, dy] = this.middle(s);
      const length = Math.hypot(dx, dy);
      if (length < ARROW_MIN_PIXELS / Math.min(this.thickness, 1)) continue;
      const sense = ((this.flags[s] & ALONG ? 1 : -1) * size) / length;
      const [ax, ay] = [dx * sense, dy * sense];
      context.beginPath();
      context.moveTo(x + ax, y + ay);
      context.lineTo(x - ax - 0.7 * ay, y - ay + 0.7 * ax);
      context.lineTo(x - 0.4 * ax, y - 0.4 * ay);
      context.lineTo(x - ax + 0.7 * ay, y - ay - 0.7 * ax);
      context.closePath();
      context.stroke();
      context.fill();
    }
  }

  crosses(streets) {
    const arm = 2 + 3 * this.thickness;
    this.lines.begin({ colour: this.theme.alert, width: 2.5 });
    for (const s of streets) {
      const [x, y] = this.middle(s);
      for (const slope of [1, -1]) {
        this.lines.context.moveTo(x - arm, y - slope * arm);
        this.lines.context.lineTo(x + arm, y + slope * arm);
      }
    }
    this.lines.context.stroke();
  }

  highlight(streets) {
    const unchanged = !streets.length && !this.lit.length;
    this.lit = streets;
    if (!this.glow.box || unchanged) return;
    this.glow.clear();
    const style = { colour: this.theme.highlight, width: 8 * this.thickness + 7 };
    this.glow.streets(this.town, streets, style);
  }
}
