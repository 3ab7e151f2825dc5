// What an update would change: lines and dots over the town's new streets.

function showChanges({ town: shapes, theme, dark, colours, changes }) {
  const root = document.getElementById("map");
  const map = L.map(root, { zoomSnap: 0.1, zoomAnimation: false, attributionControl: false });
  const [town, basemap, tooltip] = [new Town(shapes), new Basemap(map, root), new Tooltip(map)];
  basemap.setTheme(theme, dark);
  const points = changes.flatMap((change) => change.points);
  const fit = () =>
    map.fitBounds(points.length ? points : town.bounds([]), { padding: [30, 30], maxZoom: 17 });
  fit();
  basemap.show(town, null);

  const streets = new Surface(map, "lines");
  const draw = () => {
    if (!map.getSize().x) return;
    streets.fit();
    streets.streets(town, town.all, { colour: theme.street, width: 1.5 });
    drawLabels(streets, town, theme);
  };
  map.on("moveend", draw).once("resize", fit);
  draw();

  for (const { kind, name, lines, points } of changes) {
    const look = { color: colours[kind], weight: 5, dashArray: kind === "gone" ? "1 7" : null };
    const shape =
      points.length > 1 ? L.polyline(points, look) : L.circleMarker(points[0], { ...look, radius: 6 });
    shape.on("mousemove click", (event) => tooltip.show(event.containerPoint, name, lines));
    shape.on("mouseout", () => tooltip.hide()).addTo(map);
  }
}
