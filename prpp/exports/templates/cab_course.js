// A route as points a few metres apart, in the order in which the truck passes them.

const TIP = -1;
const SPACING_M = 4;
const SQUARE_M = 60; // The points are filed by squares this wide, to find those near a position.
const TIP_AS_METRES = 300; // Missing an unloading is as unlikely as missing so much collecting.

class Course {
  constructor(route, town) {
    Object.assign(this, { route, town });
    // Each point has its step, and the metres, the metres of work and the planned minutes so far.
    this.points = [];
    this.starts = []; // the first point of each step, and lastly the end of the route
    const sums = { along: 0, work: 0, minutes: 0 };
    route.arcs.forEach((arc, step) => {
      this.starts.push(this.points.length);
      if (arc === TIP) sums.work += TIP_AS_METRES;
      if (arc === TIP || route.onFoot.includes(step)) sums.minutes += route.minutes[step];
      else this.addStep(step, sums);
    });
    this.starts.push(this.points.length);
    const driven = route.arcs.findLastIndex((arc) => arc !== TIP);
    const [x, y] = this.line(driven).at(-1);
    this.points.push({ x, y, step: route.arcs.length, ...sums });

    this.squares = new Map();
    this.points.forEach(({ x, y }, n) => {
      const key = `${Math.floor(x / SQUARE_M)} ${Math.floor(y / SQUARE_M)}`;
      if (!this.squares.has(key)) this.squares.set(key, []);
      this.squares.get(key).push(n);
    });
  }

  addStep(step, sums) {
    const line = this.line(step);
    const lengths = line.slice(1).map(([x, y], n) => Math.hypot(x - line[n][0], y - line[n][1]));
    const whole = lengths.reduce((sum, length) => sum + length, 0);
    lengths.forEach((length, n) => {
      const [[x, y], [toX, toY]] = [line[n], line[n + 1]];
      const parts = Math.ceil(length / SPACING_M);
      for (let part = 0; part < parts; part++) {
        const share = part / parts;
        this.points.push({ x: x + (toX - x) * share, y: y + (toY - y) * share, step, ...sums });
        sums.along += length / parts;
        if (this.route.collect[step]) sums.work += length / parts;
        sums.minutes += (this.route.minutes[step] * length) / parts / whole;
      }
    });
  }

  // The corners of a step, as [x, y], in the direction of travel.
  line(step) {
    const arc = this.route.arcs[step];
    const corners = arc === TIP ? [] : cornersOf(this.town, arc >> 1);
    return arc & 1 ? corners.reverse() : corners;
  }

  // The point at which a step begins.
  start(step) {
    return this.points[this.starts[step]];
  }

  // The numbers of the points within some metres of a position, at most SQUARE_M, in order.
  near({ x, y }, metres) {
    const found = [];
    for (const across of [-1, 0, 1]) {
      for (const up of [-1, 0, 1]) {
        const key = `${Math.floor(x / SQUARE_M) + across} ${Math.floor(y / SQUARE_M) + up}`;
        found.push(...(this.squares.get(key) ?? []));
      }
    }
    return found.filter((n) => apart(this.points[n], { x, y }) <= metres).sort((a, b) => a - b);
  }
}

function cornersOf(town, street) {
  const flat = town.lines[street];
  return Array.from({ length: flat.length / 2 }, (_, n) => [flat[2 * n], flat[2 * n + 1]]);
}

function apart(one, other) {
  return Math.hypot(one.x - other.x, one.y - other.y);
}
