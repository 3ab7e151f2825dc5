// The ways to pick streets from a town.

// The town without the streets round it, which are only driven.
function townProper(town) {
  const streets = town.where((s) => town.collectable[s]);
  return streets.length ? streets : town.all;
}

// The town without pieces that lie far off, which would shrink the first view to a dot.
function townHeart(town) {
  const streets = townProper(town);
  const quantile = (measure, share) =>
    Float64Array.from(streets, measure).sort()[Math.floor(share * streets.length)];
  const [x, y] = [0, 1].map((axis) => quantile((s) => town.middles[4 * s + axis], 0.5));
  const away = (s) => Math.hypot(town.middles[4 * s] - x, town.middles[4 * s + 1] - y);
  const reach = 8 * quantile(away, 0.6);
  return streets.filter((s) => away(s) <= reach);
}

// The streets that a brush at `at`, moving by `step`, runs along or has wholly covered. So it
// leaves side streets alone. `covered` remembers ends and middles through one stroke.
function brushed(town, at, step, radius, covered) {
  const under = (x, y) => Math.hypot(x - at.x, y - at.y) < radius;
  return town.within([at.x, at.y, at.x, at.y], radius).filter((s) => {
    const [first, last] = [town.first[s], town.first[s + 1] - 1];
    const ends = under(town.x[first], town.y[first]) | (under(town.x[last], town.y[last]) << 1);
    const middle = under(town.middles[4 * s], town.middles[4 * s + 1]) << 2;
    covered.set(s, covered.get(s) | ends | middle);
    if (covered.get(s) === 7) return true;
    const { gap, dx, dy } = town.closest(s, at);
    const along = Math.abs(dx * step.x + dy * step.y) / Math.hypot(dx, dy);
    return gap < radius && !ends && along > 0.8 * Math.hypot(step.x, step.y);
  });
}

// The streets whose halfway point lies inside a loop.
function lassoed(town, loop) {
  return town.where((s) => {
    const [x, y] = [town.middles[4 * s], town.middles[4 * s + 1]];
    let inside = false;
    for (let i = 0, b = loop.at(-1); i < loop.length; b = loop[i++]) {
      const a = loop[i];
      if (a.y > y !== b.y > y && x < a.x + ((b.x - a.x) * (y - a.y)) / (b.y - a.y)) {
        inside = !inside;
      }
    }
    return inside;
  });
}

// Every block that has a street's name.
function namesakes(town, s) {
  const name = town.nameOf[s];
  return town.names[name] ? town.where((other) => town.nameOf[other] === name) : [s];
}

// The latitude and longitude of a point of the town, as the server takes them.
function placeOf(point) {
  const { lat, lng } = CRS.pointToLatLng(point, 0).wrap();
  return [lat, lng].map((degrees) => Number(degrees.toFixed(6)));
}
