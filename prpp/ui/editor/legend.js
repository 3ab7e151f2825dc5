// The editor's legend: the length of the streets in each style. A click on a row finds them.

class Legend {
  constructor(editor) {
    this.editor = editor;
    this.rows = element("div", { class: "rows" });
    // On a small screen the legend would hide the map, so it waits behind this button.
    const unfold = () => (opener.ariaExpanded = String(this.node.classList.toggle("unfolded")));
    const opener = button({ class: "opener", "aria-expanded": false }, unfold, "Legend");
    const attributes = { class: "legend panel", role: "group", "aria-label": "Legend" };
    this.node = element("div", attributes, opener, this.rows);
  }

  // The length of some streets under each label, in the legend's order.
  totals(streets) {
    const { styles, town } = this.editor;
    const byStyle = new Map();
    for (const s of streets) byStyle.set(styles[s], (byStyle.get(styles[s]) ?? 0) + town.metres[s]);
    const byLabel = new Map();
    for (const [whole, metres] of byStyle) {
      for (const style of whole.strands ?? [whole]) {
        byLabel.set(style.label, {
          style,
          metres: metres + (byLabel.get(style.label)?.metres ?? 0),
        });
      }
    }
    const place = ({ rank }) => (rank > 0 ? rank : 1e6 - rank);
    return [...byLabel.values()].sort((a, b) => place(a.style) - place(b.style));
  }

  render() {
    const { editor } = this;
    const { town, data } = editor;
    const has = (label) => (s) =>
      (editor.styles[s].strands ?? [editor.styles[s]]).some((style) => style.label === label);
    const rows = this.totals(town.all).map(({ style, metres }) =>
      this.row(swatch(style), style.label, distance(metres, data.miles), has(style.label)),
    );
    const inTrouble = (s) => editor.flags[s] & TROUBLE;
    const lost = town.length(town.where(inTrouble));
    if (lost) {
      const key = element("span", { class: "swatch lost" });
      rows.push(this.row(key, "Left out", distance(lost, data.miles), inTrouble));
    }
    if (data.containers.length) {
      const key = element("span", { class: "swatch container" });
      const hasOne = (s) => editor.places.containerStreets.has(s);
      rows.push(this.row(key, "Containers", data.containers.length.toLocaleString("en"), hasOne));
    }
    refill(this.rows, rows);
  }

  row(key, label, amount, test) {
    const { editor } = this;
    const show = () => {
      const streets = editor.town.where(test);
      editor.show(String(streets) === String(editor.found) ? [] : streets);
    };
    return button(
      { title: "Show these streets" },
      show,
      key,
      label,
      element("span", { class: "amount" }, amount),
    );
  }
}
