// What lies on the map besides streets: the depot, tips, and an area to download.

class Places {
  constructor(editor) {
    this.editor = editor;
  }

  render() {
    const { depot, tips, outline } = this.editor.data;
    this.ifChanged("markers", [depot, tips], this.drawMarkers);
    this.ifChanged("outline", [outline], this.drawOutline);
  }

  ifChanged(name, values, draw) {
    const text = JSON.stringify(values);
    if (this[`${name}Drawn`] !== text) draw.apply(this, values);
    this[`${name}Drawn`] = text;
  }

  drawMarkers(depot, tips) {
    const remove = (edit) => () => this.editor.tool === "place" && this.editor.commit(edit);
    const places = tips.map((at, value) => ({
      at,
      label: "Tip",
      onclick: remove({ field: "remove_tip", value }),
    }));
    if (depot?.automatic) places.push({ at: depot.at, label: "Depot (guessed)" });
    else if (depot)
      places.push({
        at: depot.at,
        label: "Depot",
        onclick: remove({ field: "depot", value: null }),
      });
    this.flags?.remove();
    this.flags = flags(places).addTo(this.editor.map);
  }

  drawOutline(outline) {
    const { map } = this.editor;
    const hadOne = this.outline?.remove();
    this.outline = outline && L.geoJSON(outline, { className: "loop", interactive: false });
    if (outline) map.fitBounds(this.outline.addTo(map).getBounds(), { padding: [60, 60] });
    else if (hadOne) this.editor.fit();
  }
}
