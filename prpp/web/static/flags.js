// Flags on depots and tips.

// Takes places as { at, label, onclick }. Places on one spot share a flag, as in "Depot · Tip".
function flags(places) {
  const spots = new Map();
  for (const place of places) {
    if (!spots.has(`${place.at}`)) spots.set(`${place.at}`, new Map());
    spots.get(`${place.at}`).set(place.label, place);
  }
  const markers = [...spots.values()].map((byLabel) => {
    const here = [...byLabel.values()];
    const html = element("span", {}, [...byLabel.keys()].join(" · "));
    const icon = L.divIcon({ className: "flag", html, iconSize: [0, 0] });
    const onclick = here.findLast((place) => place.onclick)?.onclick;
    const marker = L.marker(here[0].at, { icon, interactive: Boolean(onclick), keyboard: false });
    return onclick ? marker.on("click", onclick) : marker;
  });
  return L.layerGroup(markers);
}
