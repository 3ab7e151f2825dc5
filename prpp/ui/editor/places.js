// What lies on the map besides streets: depots, tips, containers, places to turn, an area to download.

class Places {
  constructor(editor) {
    Object.assign(this, { editor, drawn: {}, containers: [] });
  }

  render() {
    const { editor } = this;
    const { places, outline, containers } = editor.data;
    this.ifChanged("flags", places, this.drawFlags);
    this.ifChanged("outline", outline, this.drawOutline);
    const turning = editor.field === "turning";
    const junctions = turning ? [editor.town.circles, editor.data.noTurn] : [[], []];
    this.ifChanged("junctions", junctions, this.drawJunctions);
    this.containerStreets = new Set(containers.map(({ street }) => street));
    this.containers = locate(containers).map((dot) => ({ ...dot, colour: this.colourOf(dot) }));
  }

  // In a plan a container has the colour of its street's visits, and otherwise that of its stream.
  colourOf(container) {
    const { street, stream } = container;
    const { data, layer, palette, styles } = this.editor;
    if (layer.containerColour) return layer.containerColour(this.editor, container);
    if (data.mode in PLAN_LAYERS) return (styles[street].strands?.[0] ?? styles[street]).colour;
    return data.streams.length > 1 ? palette.series[stream] : palette.theme.ink;
  }

  ifChanged(name, value, draw) {
    const text = JSON.stringify(value);
    if (this.drawn[name] !== text) draw.call(this, value);
    this.drawn[name] = text;
  }

  drawFlags(places) {
    const { editor } = this;
    const removes = ({ originalEvent }) => editor.field === "places" && originalEvent.detail < 2;
    const remover = ({ removal }) => removal && ((event) => removes(event) && editor.commit(removal));
    this.flags?.remove();
    this.flags = flags(places.map((place) => ({ ...place, onclick: remover(place) }))).addTo(
      editor.map,
    );
  }

  drawJunctions([circles, noTurn]) {
    const dot = (className) => (at) => L.circleMarker(at, { className, radius: 6, interactive: false });
    this.junctions?.remove();
    const dots = [...circles.map(dot("turning-circle")), ...noTurn.map(dot("no-turn"))];
    this.junctions = L.layerGroup(dots).addTo(this.editor.map);
  }

  drawOutline(outline) {
    const { map } = this.editor;
    const hadOne = this.outline?.remove();
    this.outline = outline && L.geoJSON(outline, { className: "loop", interactive: false });
    if (outline) map.fitBounds(this.outline.addTo(map).getBounds(), { padding: [60, 60] });
    else if (hadOne) this.editor.fit();
  }
}
