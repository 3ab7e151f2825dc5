// Street names along straight stretches, as many as fit.

const SAME_NAME_GAP = 320; // pixels
const LABELS_FROM = 0.3; // pixels per metre

function drawLabels(pen, town, theme) {
  if (pen.pixelsPerMetre < LABELS_FROM) return;
  const { context, scale } = pen;
  const { x, y } = town.labels;
  const room = new Room(14);
  const placed = new Map();
  pen.begin({ colour: theme.ground, width: 3, alpha: 0.92 });
  context.fillStyle = theme.ink;
  context.font = `500 ${pen.boldness > 1.3 ? 12 : 10.5}px system-ui, sans-serif`;
  context.textAlign = "center";
  context.textBaseline = "middle";

  town.labelNames.forEach((name, n) => {
    const [from, to] = x[2 * n] < x[2 * n + 1] ? [2 * n, 2 * n + 1] : [2 * n + 1, 2 * n];
    const [dx, dy] = [(x[to] - x[from]) * scale, (y[to] - y[from]) * scale];
    const length = Math.hypot(dx, dy);
    const spots = Math.ceil(length / 240);
    for (let spot = 0.5; spot < spots; spot++) {
      const atX = (x[from] - pen.west) * scale + (dx * spot) / spots;
      const atY = (y[from] - pen.north) * scale + (dy * spot) / spots;
      if (length < 30 || !pen.shows(atX, atY)) continue;
      const width = context.measureText(town.names[name]).width;
      const others = placed.get(name) ?? [];
      const repeats = others.some(([a, b]) => Math.hypot(a - atX, b - atY) < SAME_NAME_GAP);
      if (width > length || repeats) continue;
      const covered = [];
      for (let along = -width / 2; along <= width / 2; along += 7) {
        covered.push([atX + (dx * along) / length, atY + (dy * along) / length]);
      }
      if (!room.take(covered)) continue;
      placed.set(name, [...others, [atX, atY]]);
      writeBeside(pen, town.names[name], atX, atY, Math.atan2(dy, dx));
    }
  });
}

function writeBeside({ context, boldness }, text, x, y, angle) {
  const above = -6 - 4 * boldness;
  context.save();
  context.translate(x, y);
  context.rotate(angle);
  context.strokeText(text, 0, above);
  context.fillText(text, 0, above);
  context.restore();
}
