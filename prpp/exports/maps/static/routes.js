// A day's routes: bold where they collect, dashed where they only drive.

const MOST_PASSES_TOLD = 6;
const ARROWS_FROM = 0.08; // pixels per metre
const REVERSING = { colour: "#e8604c", width: 8, alpha: 0.45 };
const ON_FOOT = { colour: "#009e73", width: 8, alpha: 0.45 };

class RoutesView {
  constructor(view, stage) {
    this.view = view;
    this.stage = stage;
    this.shown = this.tracks = view.routes.map((route) => new Track(route, stage));
    this.places = view.routes.flatMap(({ start }) =>
      start ? [{ at: start, label: "Start" }] : [],
    );
    this.key = element("div", { class: "key" });
    if (this.tracks.length) {
      this.player = new Player(stage.map, view.startSeconds, () => this.drawMoment());
      this.show(this.tracks);
    }
  }

  show(tracks) {
    this.shown = tracks;
    this.player.reset(tracks);
    const row = (label, field, style) => {
      const metres = tracks.reduce((sum, track) => sum + track[field], 0);
      const detail = distance(metres, this.stage.miles);
      return element("div", { class: "row" }, ...legendCells({ label, detail, ...style }));
    };
    const { muted } = this.stage.theme;
    const colour = tracks.length > 1 ? muted : tracks[0].colour;
    this.key.replaceChildren(
      row("Collecting", "collectMetres", { colour }),
      row(this.view.moving, "travelMetres", { colour: muted, width: 2, dashed: true }),
      ...(tracks.some((track) => track.reversedMetres) ? [row("Reversing", "reversedMetres", REVERSING)] : []),
      ...(tracks.some((track) => track.walkedMetres) ? [row("On foot", "walkedMetres", ON_FOOT)] : []),
      ...(tracks.length === 1 && tracks[0].breakSeconds && tracks[0].rest
        ? [element("div", { class: "subtitle" }, `Break ${this.player.when(tracks[0].rest.from)}`)]
        : []),
      ...(tracks.length === 1 ? tracks[0].waiting : []).map((wait) =>
        element("div", { class: "subtitle" }, `Waits ${this.minutes(wait)} ${this.player.when(wait.from)}`),
      ),
    );
  }

  minutes({ from, to }) {
    return `${Math.max(1, Math.round((to - from) / 60))} min`;
  }

  legend() {
    const rows = pickList(this.tracks, (picked) => {
      this.show(picked === null ? this.tracks : [this.tracks[picked]]);
      this.stage.frame();
    });
    return this.tracks.length ? [rows, this.key] : [];
  }

  focus() {
    return this.shown.flatMap(({ steps }) => steps.filter((s) => s !== TIP).map((s) => s >> 2));
  }

  style(pen, track, collect) {
    const { theme } = this.stage;
    const bold = Math.max(1.4, 2.9 * pen.boldness);
    const shared = { ink: theme.ink, offset: bold * 0.66 };
    if (collect) return { ...shared, colour: track.colour, width: bold };
    const colour = this.shown.length > 1 ? track.colour : theme.muted;
    return { ...shared, colour, width: Math.max(1, bold * 0.42), dashed: true };
  }

  // The faint whole, over which `drawMoment` lays what has been driven so far.
  draw() {
    const pen = this.stage.ground;
    for (const track of this.shown) {
      for (const [steps, style] of [
        [track.reversing, REVERSING],
        [track.onFoot, ON_FOOT],
      ]) {
        const width = 3 + style.width * pen.boldness;
        pen.streets(this.stage.town, track.streetsOf(steps), { ...style, width });
      }
      track.draw(pen, true, Infinity, { ...this.style(pen, track, true), alpha: 0.22 });
    }
    this.drawMoment();
  }

  drawMoment() {
    if (!this.player) return;
    const pen = this.stage.moving;
    const { time, duration } = this.player;
    const until = time < duration ? time : Infinity;
    const room = new Room(20);
    pen.clear();
    for (const collect of [false, true]) {
      for (const track of this.shown) {
        track.draw(pen, collect, until, this.style(pen, track, collect));
      }
    }
    const arrows = pen.pixelsPerMetre > ARROWS_FROM || this.shown.length === 1;
    for (const collect of arrows ? [true, false] : []) {
      for (const track of this.shown) {
        track.drawArrows(pen, collect, until, this.style(pen, track, collect), room);
      }
    }
    for (const track of this.shown)
      if (track.leaves <= until && until <= track.duration) this.drawTruck(pen, track, time);
    this.player.status.textContent = time < duration ? this.status(time) : "Play to see the order";
  }

  drawTruck(pen, track, time) {
    const place = track.position(pen, time, this.style(pen, track, true).offset);
    if (!place) return;
    const { theme } = this.stage;
    for (const [colour, radius] of [
      [theme.ink, 10],
      [theme.panel, 8.5],
      [track.colour, 6.5],
    ]) {
      pen.begin({ colour, width: 1 });
      pen.context.arc(...place, radius, 0, 2 * Math.PI);
      pen.context.fill();
    }
  }

  // The colour of the route that collects in a street, if one does.
  colourAt(street) {
    const collects = ({ collecting }) =>
      collecting.has(4 * street + 1) || collecting.has(4 * street + 3);
    return this.shown.find(collects)?.colour;
  }

  status(time) {
    if (this.shown.length > 1) {
      const out = this.shown.filter((track) => track.leaves <= time && time < track.duration);
      const resting = out.filter((track) => track.restsAt(time)).length;
      const waiting = out.filter((track) => track.waitAt(time)).length;
      const parts = [
        `${out.length} of ${this.shown.length} on the road`,
        resting && `${resting} on a break`,
        waiting && `${waiting} waiting`,
      ];
      return parts.filter(Boolean).join(", ");
    }
    const [track] = this.shown;
    if (time < track.leaves) return "Not yet on this route";
    if (track.restsAt(time)) return `Break of ${Math.round(track.breakSeconds / 60)} minutes`;
    const wait = track.waitAt(time);
    if (wait) return `Waiting ${this.minutes(wait)}`;
    const n = track.stepAt(time);
    const [step, stream] = [track.steps[n], track.streamAt(n)];
    const carried = stream ? ` ${stream}` : "";
    if (step === TIP) return `Unloading${carried} at the tip`;
    let doing = step & 1 ? `Collecting${carried}` : this.view.moving;
    if (track.reversing.includes(n)) doing = step & 1 ? `${doing}, reversing` : "Reversing";
    if (track.onFoot.includes(n)) doing = `Collecting${carried} on foot`;
    const load = track.loads ? ` · ${(track.loads[n] / 10).toFixed(1)} t on board` : "";
    return `${doing}: ${this.stage.town.name(step >> 2)}${load}`;
  }

  describe(street) {
    const passes = this.shown.flatMap((track) =>
      track.steps.flatMap((step, n) =>
        step >> 2 === street ? [{ track, collect: step & 1, time: track.begins[n] }] : [],
      ),
    );
    passes.sort((a, b) => b.collect - a.collect || a.time - b.time);
    const lines = passes
      .slice(0, MOST_PASSES_TOLD)
      .map(
        ({ track, collect, time }) =>
          `${track.label} ${collect ? "collects" : "passes"} ${this.player.when(time)}`,
      );
    if (passes.length > lines.length) lines.push(`and ${passes.length - lines.length} more passes`);
    return lines;
  }

  close() {
    this.player?.remove();
  }
}
