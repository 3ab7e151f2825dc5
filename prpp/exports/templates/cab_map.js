// The map around the truck, with north up: what is done, what is now, and what is still to do.

const COLOURS = { street: "#d9dde1", done: "#9aa3ad", now: "#e66100", later: "#0072b2", alert: "#c8102e" };
const SPANS_M = [120, 220, 400, 800, 1600, 3200, 6400]; // across the shorter side of the map
const DRIVING_SHOWN_M = 1000; // All the driving that is left would hide the collecting.
const NAMES_UP_TO_M = 800;

class CabMap {
  constructor(canvas, town) {
    Object.assign(this, { canvas, town, pen: canvas.getContext("2d"), zoom: 2 });
    this.main = new Set(town.main);
    this.boxes = town.lines.map((flat) => {
      const [xs, ys] = [0, 1].map((axis) => flat.filter((_, n) => n % 2 === axis));
      return [Math.min(...xs), Math.min(...ys), Math.max(...xs), Math.max(...ys)];
    });
  }

  zoomBy(steps) {
    this.zoom = Math.max(0, Math.min(SPANS_M.length - 1, this.zoom + steps));
  }

  // `fix` is the phone's position, if there is one.
  draw(progress, fix) {
    const { course, point } = progress;
    const { route } = course;
    const cue = progress.cues[progress.cue];
    const isLost = fix && progress.follower.best.lost;
    const centre = isLost ? fix : fix ? point : this.middleOf(course, cue);
    // Off the route, the map is wide enough to show where the truck left it.
    this.fit(centre, Math.max(SPANS_M[this.zoom], isLost ? Math.min(2.3 * apart(fix, point), 3000) : 0));

    const streets = this.boxes.flatMap((_, street) => (this.shows(street) ? [street] : []));
    for (const street of streets) {
      this.stroke(cornersOf(this.town, street), COLOURS.street, this.main.has(street) ? 15 : 10);
    }
    const [done, skipped] = [progress.done, new Set(progress.skipped)];
    const steps = route.arcs.flatMap((arc, step) => (arc !== TIP && this.shows(arc >> 1) ? [step] : []));
    const drawSteps = (wanted, colour, width) => {
      for (const step of steps.filter(wanted)) {
        const dashes = route.onFoot.includes(step) ? [0, 1.5 * width] : route.collect[step] ? [] : [7, 7];
        this.stroke(course.line(step), colour, route.collect[step] ? width : width / 2, dashes);
      }
    };
    const isNow = (step) => done <= step && step < Math.max(cue.beyond, cue.first + 1);
    const isSoon = (step) => step >= done && course.start(step).along < point.along + DRIVING_SHOWN_M;
    drawSteps((step) => step < done && route.collect[step], COLOURS.done, 6);
    drawSteps((step) => step >= done && route.collect[step], COLOURS.later, 6);
    drawSteps((step) => isSoon(step) && !route.collect[step], COLOURS.later, 6);
    drawSteps((step) => skipped.has(step) || progress.isBlocked(step), COLOURS.alert, 6);
    drawSteps((step) => isNow(step) && !progress.isBlocked(step), COLOURS.now, 10);
    for (const step of steps.filter((step) => isNow(step) || (isSoon(step) && step < cue.beyond + 3))) this.arrow(course, step);
    for (const [x, y] of route.containers) this.dot({ x, y }, 6, "#e69f00");
    if (SPANS_M[this.zoom] <= NAMES_UP_TO_M) this.names(streets);
    this.dot(isLost ? fix : point, 10, isLost ? COLOURS.alert : "#1c2430");
  }

  // Without a position, the map shows the start of the cue and the way on from it.
  middleOf(course, { first, beyond }) {
    const ahead = SPANS_M[this.zoom] / 3 / SPACING_M;
    const [start, end] = [course.starts[first], course.starts[beyond]];
    return course.points[Math.round(Math.min(start + ahead, (start + end) / 2))];
  }

  fit(centre, metres) {
    const { canvas } = this;
    [this.width, this.height] = [canvas.clientWidth, canvas.clientHeight];
    [canvas.width, canvas.height] = [this.width * devicePixelRatio, this.height * devicePixelRatio];
    this.pen.scale(devicePixelRatio, devicePixelRatio);
    Object.assign(this, { centre, scale: Math.min(this.width, this.height) / metres });
  }

  pixel([x, y]) {
    const { centre, scale } = this;
    return [this.width / 2 + (x - centre.x) * scale, this.height / 2 - (y - centre.y) * scale];
  }

  shows(street) {
    const [west, south, east, north] = this.boxes[street];
    const [[left, bottom], [right, top]] = [this.pixel([west, south]), this.pixel([east, north])];
    return right >= 0 && left <= this.width && bottom >= 0 && top <= this.height;
  }

  stroke(corners, colour, width, dashes = []) {
    const { pen } = this;
    const lineWidth = width * Math.min(1, Math.sqrt(this.scale) + 0.1);
    Object.assign(pen, { strokeStyle: colour, lineWidth, lineCap: "round", lineJoin: "round" });
    pen.setLineDash(dashes);
    pen.beginPath();
    for (const corner of corners) pen.lineTo(...this.pixel(corner));
    pen.stroke();
    pen.setLineDash([]);
  }

  dot({ x, y }, radius, colour) {
    const { pen } = this;
    Object.assign(pen, { fillStyle: colour, strokeStyle: "white", lineWidth: 3 });
    pen.beginPath();
    pen.arc(...this.pixel([x, y]), radius, 0, 2 * Math.PI);
    pen.fill();
    pen.stroke();
  }

  // An arrowhead near the start of a step, so that the two ways of one street both show.
  arrow(course, step) {
    const [first, beyond] = [course.starts[step], course.starts[step + 1]];
    if ((beyond - first) * SPACING_M * this.scale < 16) return;
    const at = first + Math.min(Math.floor((beyond - first) / 3), Math.ceil(40 / SPACING_M / this.scale));
    const [from, to] = [course.points[at], course.points[at + 1]];
    const { pen } = this;
    pen.save();
    pen.translate(...this.pixel([from.x, from.y]));
    pen.rotate(Math.atan2(from.y - to.y, to.x - from.x));
    const head = new Path2D("M10 0L-7 -8L-3 0L-7 8Z");
    Object.assign(pen, { fillStyle: "#1c2430", strokeStyle: "white", lineWidth: 3 });
    pen.stroke(head);
    pen.fill(head);
    pen.restore();
  }

  // Each name once, along the longest piece of its street that is in view.
  names(streets) {
    const { pen, town } = this;
    const pieces = streets.flatMap((street) => {
      const corners = cornersOf(town, street).map((corner) => this.pixel(corner));
      return corners.slice(1).map(([x, y], n) => {
        const [dx, dy] = [x - corners[n][0], y - corners[n][1]];
        const name = town.names[town.nameOf[street]];
        return { name, x: x - dx / 2, y: y - dy / 2, angle: Math.atan(dy / dx), length: Math.hypot(dx, dy) };
      });
    });
    Object.assign(pen, { font: "600 13px system-ui, sans-serif", textAlign: "center", lineWidth: 4 });
    Object.assign(pen, { fillStyle: "#1c2430", strokeStyle: "white" });
    const written = [];
    for (const piece of pieces.sort((a, b) => b.length - a.length)) {
      const { name, x, y } = piece;
      const inView = x > 30 && x < this.width - 30 && y > 30 && y < this.height - 30;
      if (!name || !inView || piece.length < 20) continue;
      const half = pen.measureText(name).width / 2;
      if (written.some((other) => other.name === name || apart(other, piece) < 0.8 * (half + other.half))) continue;
      written.push({ ...piece, half });
      pen.save();
      pen.translate(x, y);
      pen.rotate(piece.angle);
      pen.strokeText(name, 0, -9);
      pen.fillText(name, 0, -9);
      pen.restore();
    }
  }
}
