// What lies under and round the streets: the theme's colours, tiles, and the credits.

class Basemap {
  // `root` holds the map and whatever else is to take the theme's colours.
  constructor(map, root) {
    Object.assign(this, { map, root });
    root.classList.add("prpp-map");
    this.credits = L.control.attribution({ prefix: false }).addTo(map);
  }

  setTheme(theme, dark) {
    this.root.classList.toggle("dark", dark);
    for (const [name, colour] of Object.entries(theme)) {
      this.root.style.setProperty(`--${name}`, colour);
    }
  }

  // Call it once the map has its view, or tiles would be fetched for another.
  show(town, tiles) {
    // Tile servers refuse a page opened from a file, as it cannot say where it comes from.
    if (tiles && !this.tiles && document.baseURI.startsWith("http")) {
      const options = { maxNativeZoom: 19, maxZoom: 20, referrerPolicy: "origin" };
      this.tiles = L.tileLayer(tiles.url, options).addTo(this.map);
    }
    const credit = asHtml([town.credit, this.tiles && tiles.credit].filter(Boolean).join(" · "));
    if (credit !== this.credit) this.credits.removeAttribution(this.credit).addAttribution(credit);
    this.credit = credit;
  }
}
