// The box beside the pointer that tells about what lies under it.

const HOVER_PIXELS = 10; // how near the pointer must come

class Tooltip {
  constructor(map) {
    this.map = map;
    this.node = element("div", { class: "panel tooltip", role: "tooltip", hidden: "" });
    map.getContainer().append(this.node);
    map.on("movestart", () => this.hide());
  }

  // Each line is text or an element. Empty ones are left out.
  show(point, title, lines) {
    const { node } = this;
    const rows = lines.filter(Boolean).map((line) => element("div", {}, line));
    node.replaceChildren(element("strong", {}, title), ...rows);
    node.hidden = false;
    const size = this.map.getSize();
    const beside = (at, room, extent) => (at + 16 + extent < room ? at + 14 : at - 14 - extent);
    node.style.left = `${Math.max(4, beside(point.x, size.x, node.offsetWidth))}px`;
    node.style.top = `${Math.max(4, beside(point.y, size.y, node.offsetHeight))}px`;
  }

  hide() {
    this.node.hidden = true;
  }
}
