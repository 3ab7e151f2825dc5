// The streets' shapes, in Leaflet's pixels at zoom 0. A box is [left, top, right, bottom].

const CRS = L.CRS.EPSG3857;

// `differences` holds the change in longitude and latitude from point to point.
function project(differences, unitsPerDegree) {
  const x = new Float64Array(differences.length / 2);
  const y = new Float64Array(x.length);
  for (let p = 0, lon = 0, lat = 0; p < x.length; p++) {
    lon += differences[2 * p];
    lat += differences[2 * p + 1];
    const point = CRS.latLngToPoint({ lat: lat / unitsPerDegree, lng: lon / unitsPerDegree }, 0);
    x[p] = point.x;
    y[p] = point.y;
  }
  return { x, y };
}

class Town {
  constructor(data) {
    Object.assign(this, data, project(data.points, data.unitsPerDegree));
    this.labels = project(data.labelPoints, data.unitsPerDegree);
    this.size = data.metres.length;
    this.all = [...data.metres.keys()];
    this.first = new Int32Array(this.size + 1);
    data.pointCounts.forEach((count, s) => (this.first[s + 1] = this.first[s] + count));
    this.boxes = new Float64Array(4 * this.size);
    this.middles = new Float64Array(4 * this.size);
    for (const s of this.all) this.measure(s);
  }

  // Keeps a street's box, its halfway point, and its heading there scaled by its length.
  measure(s) {
    const { x, y } = this;
    const [first, last] = [this.first[s], this.first[s + 1] - 1];
    const piece = (p) => Math.hypot(x[p + 1] - x[p], y[p + 1] - y[p]);
    let [left, top, right, bottom, length] = [x[last], y[last], x[last], y[last], 0];
    for (let p = first; p < last; p++) {
      left = Math.min(left, x[p]);
      top = Math.min(top, y[p]);
      right = Math.max(right, x[p]);
      bottom = Math.max(bottom, y[p]);
      length += piece(p);
    }
    this.boxes.set([left, top, right, bottom], 4 * s);
    let [p, rest] = [first, length / 2];
    while (p < last - 1 && rest > piece(p)) rest -= piece(p++);
    const [dx, dy] = [(x[p + 1] - x[p]) / (piece(p) || 1), (y[p + 1] - y[p]) / (piece(p) || 1)];
    this.middles.set([x[p] + dx * rest, y[p] + dy * rest, dx * length, dy * length], 4 * s);
  }

  name(s) {
    return this.names[this.nameOf[s]] || "Unnamed street";
  }

  // The positions in `names` that a search finds, in any spelling, the likeliest first.
  search(text) {
    const wanted = folded(text);
    const words = wanted.split(/\s+/);
    const rank = (n) => (this.spellings[n].startsWith(wanted) ? 0 : 1000) + this.names[n].length;
    return [...this.names.keys()]
      .filter((n) => wanted && words.every((word) => this.spellings[n].includes(word)))
      .sort((a, b) => rank(a) - rank(b));
  }

  // The point at which a street begins (0) or ends (1).
  end(s, end) {
    const p = end ? this.first[s + 1] - 1 : this.first[s];
    return L.point(this.x[p], this.y[p]);
  }

  where(test) {
    return this.all.filter((s) => test(s));
  }

  length(streets) {
    return streets.reduce((sum, s) => sum + this.metres[s], 0);
  }

  box(streets) {
    const box = [Infinity, Infinity, -Infinity, -Infinity];
    for (const s of streets) {
      for (const side of [0, 1]) box[side] = Math.min(box[side], this.boxes[4 * s + side]);
      for (const side of [2, 3]) box[side] = Math.max(box[side], this.boxes[4 * s + side]);
    }
    return box;
  }

  // The latitudes and longitudes round some streets, or round the town if there are none.
  bounds(streets) {
    const [left, top, right, bottom] = this.box(streets.length ? streets : this.all);
    const corner = (x, y) => CRS.pointToLatLng(L.point(x, y), 0);
    return L.latLngBounds(corner(left, top), corner(right, bottom));
  }

  // Those of the streets that may reach into a box, or to within `margin` of it.
  within([left, top, right, bottom], margin = 0, streets = this.all) {
    const { boxes } = this;
    return streets.filter(
      (s) =>
        boxes[4 * s] <= right + margin &&
        boxes[4 * s + 1] <= bottom + margin &&
        boxes[4 * s + 2] >= left - margin &&
        boxes[4 * s + 3] >= top - margin,
    );
  }

  // The gap from a point to a street, and where the street comes closest: that point, and the
  // street's heading there. `right` says that the point lies to the right of the street as drawn.
  closest(s, at) {
    const { x, y } = this;
    let best = { gap: Infinity };
    for (let p = this.first[s]; p < this.first[s + 1] - 1; p++) {
      const [dx, dy] = [x[p + 1] - x[p], y[p + 1] - y[p]];
      const along = ((at.x - x[p]) * dx + (at.y - y[p]) * dy) / (dx * dx + dy * dy || 1);
      const share = Math.max(0, Math.min(1, along));
      const [nearX, nearY] = [x[p] + share * dx, y[p] + share * dy];
      const gap = Math.hypot(nearX - at.x, nearY - at.y);
      if (gap < best.gap) best = { gap, dx, dy, x: nearX, y: nearY, right: dx * (at.y - y[p]) > dy * (at.x - x[p]) };
    }
    return best;
  }

  // The street nearest to a point, if one lies within reach.
  nearest(at, reach) {
    let found;
    for (const s of this.within([at.x, at.y, at.x, at.y], reach)) {
      const { gap } = this.closest(s, at);
      if (gap < reach) [found, reach] = [s, gap];
    }
    return found;
  }
}

// Gives things that lie `at` a latitude and longitude, such as containers, their `x` and `y`.
function locate(things) {
  return things.map((thing) => ({ ...thing, ...CRS.latLngToPoint(L.latLng(thing.at), 0) }));
}

// The one of some located things that is nearest to a point, if any lies within reach.
function nearestOf(things, at, reach) {
  let found;
  for (const thing of things) {
    const gap = Math.hypot(thing.x - at.x, thing.y - at.y);
    if (gap < reach) [found, reach] = [thing, gap];
  }
  return found;
}
