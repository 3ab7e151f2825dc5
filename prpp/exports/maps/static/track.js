// One route as a line that keeps to its side of the street, with the time at every point.

const TIP = -1;
const OUTER_LANE = 2.5;

class Track {
  constructor(route, { town, side }) {
    Object.assign(this, route);
    this.collecting = new Set(route.steps.filter((step) => step & 1));
    let time = route.leaves;
    this.waiting = [];
    this.begins = route.seconds.map((seconds, n) => {
      if (n === route.breakBefore) this.rest = { from: time, to: (time += route.breakSeconds) };
      if (route.waits[n]) this.waiting.push({ step: n, from: time, to: (time += route.waits[n]) });
      return (time += seconds) - seconds;
    });
    this.begins.push((this.duration = time));
    // Each piece is straight and lies within one step.
    this.pieces = route.steps.flatMap((step, n) => (step === TIP ? [] : this.cut(town, n, side)));
    this.pieces.forEach((piece, n) => n && Track.join(this.pieces[n - 1], piece));
  }

  cut(town, n, side) {
    const arc = this.steps[n] >> 1;
    const points = [];
    for (let i = town.first[arc >> 1]; i < town.first[(arc >> 1) + 1]; i++) points.push(i);
    if (arc & 1) points.reverse();
    const collect = Boolean(this.steps[n] & 1);
    // Driving where it also collects, a route keeps further out, so that both lines show.
    const lane = side * (!collect && this.collecting.has(this.steps[n] | 1) ? OUTER_LANE : 1);
    const pieces = points.slice(1).flatMap((to, i) => {
      const [x, y] = [town.x[points[i]], town.y[points[i]]];
      const [dx, dy] = [town.x[to] - x, town.y[to] - y];
      const length = Math.hypot(dx, dy);
      const kerb = [(-dy / length) * lane, (dx / length) * lane];
      const piece = { x, y, dx, dy, length, collect, lane, kerb, enter: kerb, leave: kerb };
      return length ? [piece] : [];
    });
    const pace = this.seconds[n] / pieces.reduce((sum, piece) => sum + piece.length, 0);
    let time = this.begins[n];
    for (const piece of pieces) [piece.from, piece.to] = [time, (time += piece.length * pace)];
    return pieces;
  }

  // Mitres the corner between two pieces, unless it is so sharp that the point would fly off.
  static join(before, after) {
    const [[ax, ay], [bx, by]] = [before.kerb, after.kerb];
    const spread = 1 + (ax * bx + ay * by) / after.lane ** 2;
    if (spread < 0.6 || before.lane !== after.lane) return;
    before.leave = after.enter = [(ax + bx) / spread, (ay + by) / spread];
  }

  // The step under way at a time.
  stepAt(time) {
    const next = this.begins.findIndex((begins) => begins > time);
    return next < 0 ? null : next - 1;
  }

  restsAt(time) {
    return this.rest?.from <= time && time < this.rest.to;
  }

  waitAt(time) {
    return this.waiting.find(({ from, to }) => from <= time && time < to);
  }

  // The streets of some of its steps.
  streetsOf(steps) {
    return steps.map((n) => this.steps[n] >> 2);
  }

  // Such as "paper", where a service has several streams.
  streamAt(n) {
    return this.streams.findLast(([first]) => first <= n)?.[1];
  }

  // The pixel that lies a share of the way along a piece, and `offset` pixels towards the kerb.
  static pixel(pen, { x, y, dx, dy, enter, leave }, share, offset) {
    const aside = (axis) => (enter[axis] + (leave[axis] - enter[axis]) * share) * offset;
    return [
      (x + dx * share - pen.west) * pen.scale + aside(0),
      (y + dy * share - pen.north) * pen.scale + aside(1),
    ];
  }

  static inView(pen, { x, y, length }) {
    const across = x + length >= pen.west && x - length <= pen.east;
    return across && y + length >= pen.north && y - length <= pen.south;
  }

  static shareAt({ from, to }, time) {
    return time >= to ? 1 : Math.max(0, (time - from) / (to - from));
  }

  position(pen, time, offset) {
    const piece = this.pieces.findLast(({ from }) => from <= time) ?? this.pieces[0];
    return piece && Track.pixel(pen, piece, Track.shareAt(piece, time), offset);
  }

  // Draws the collecting or the other pieces up to a time.
  draw(pen, collect, until, style) {
    const { context } = pen;
    let joined = false;
    pen.begin(style);
    for (const piece of this.pieces) {
      if (piece.from > until) break;
      if (piece.collect !== collect || !Track.inView(pen, piece)) {
        joined = false;
        continue;
      }
      const start = Track.pixel(pen, piece, 0, style.offset);
      if (!joined) context.moveTo(...start);
      else if (piece.enter === piece.kerb) context.lineTo(...start);
      context.lineTo(...Track.pixel(pen, piece, Track.shareAt(piece, until), style.offset));
      joined = true;
    }
    context.stroke();
  }

  // Arrowheads along the way, where `room` has space for them.
  drawArrows(pen, collect, until, style, room) {
    const { context } = pen;
    const gap = 36 / pen.scale;
    const size = 2.4 + style.width * 0.5;
    let ahead = gap / 2;
    pen.begin({ colour: style.colour, width: 1 });
    for (const piece of this.pieces) {
      if (piece.to > until) break;
      if (piece.collect !== collect || !Track.inView(pen, piece)) continue;
      for (; ahead < piece.length; ahead += gap) {
        // An arrow on a corner would not tell which street it means.
        const clear = Math.min(0.5, (2 * size) / pen.scale / piece.length);
        const share = Math.min(1 - clear, Math.max(clear, ahead / piece.length));
        const [x, y] = Track.pixel(pen, piece, share, style.offset);
        if (!pen.shows(x, y) || !room.take([[x, y]])) continue;
        const [ux, uy] = [(piece.dx / piece.length) * size, (piece.dy / piece.length) * size];
        context.moveTo(x + ux * 1.4, y + uy * 1.4);
        context.lineTo(x - ux * 0.8 - uy, y - uy * 0.8 + ux);
        context.lineTo(x - ux * 0.8 + uy, y - uy * 0.8 - ux);
        context.closePath();
      }
      ahead -= piece.length;
    }
    context.fill();
    // A wash of ink sets the arrows off from their line.
    context.fillStyle = style.ink;
    context.globalAlpha = 0.6;
    context.fill();
  }
}
