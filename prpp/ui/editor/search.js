// Finds streets by name: to see them, to mark them or one of their blocks, and to read their days.

const MOST_MATCHES = 7;

class Search {
  constructor(editor) {
    this.editor = editor;
    this.input = element("input", {
      type: "search",
      oninput: () => this.typed(),
      onkeydown: (event) => event.key === "Enter" && this.list.querySelector("button")?.click(),
    });
    this.list = element("div", { class: "matches" });
    this.box = element("div", { class: "search panel", role: "search" }, this.input, this.list);
  }

  typed() {
    this.unfolded = undefined;
    if (!this.input.value) this.editor.show([]);
    this.render();
  }

  render() {
    const { town, data } = this.editor;
    const prompt = data.mode === "week" ? "Which days is my street?" : "Find a street";
    this.input.placeholder = this.input.ariaLabel = prompt;
    if (!this.input.value.trim()) return refill(this.list, []);
    const matches = town.search(this.input.value);
    const rows = matches.slice(0, MOST_MATCHES).flatMap((name) => this.rows(name));
    const rest = matches.length - MOST_MATCHES;
    if (rest > 0) rows.push(element("p", {}, `${rest} more: keep typing`));
    if (!matches.length) rows.push(element("p", {}, "No street has that name."));
    refill(this.list, rows);
  }

  // A name's row. Choosing it shows the street, and lists its blocks.
  rows(name) {
    const { town } = this.editor;
    const streets = town.where((s) => town.nameOf[s] === name);
    const unfold = () => {
      this.unfolded = name;
      this.render();
    };
    const whole = this.row(town.names[name], streets, unfold);
    if (this.unfolded !== name || streets.length === 1) return [whole];
    const blocks = inOrder(town, streets).map((s) => this.row(blockName(town, s), [s]));
    for (const block of blocks) block.classList.add("block");
    return [whole, ...blocks];
  }

  row(title, streets, then = () => {}) {
    const { editor } = this;
    const parts = editor.legend.totals(streets).map(({ style, metres }) => {
      const words = `${style.label}: ${distance(metres, editor.data.miles)}`;
      return element("small", {}, swatch(style), words);
    });
    const choose = () => {
      editor.show(streets);
      then();
    };
    const act = () => {
      editor.paint(streets);
      editor.show(streets);
    };
    const mark = button({ class: "act", title }, act, editor.layer.verb ?? "Mark");
    mark.hidden = ["look", "place"].includes(editor.tool);
    const attributes = { "data-map": editor.data.map, "data-first": streets[0] };
    return element("div", attributes, button({}, choose, title, ...parts), mark);
  }
}

// Some blocks from west to east, or from north to south if they run more that way.
function inOrder(town, streets) {
  const [left, top, right, bottom] = town.box(streets);
  const axis = right - left >= bottom - top ? 0 : 1;
  return [...streets].sort((a, b) => town.middles[4 * a + axis] - town.middles[4 * b + axis]);
}

// Such as "Mill Lane to Church Road", by the streets that meet a block at its ends.
function blockName(town, s) {
  const names = [0, 1].map((end) => {
    const at = town.end(s, end);
    const meets = (other) => other !== s && [0, 1].some((own) => town.end(other, own).equals(at));
    const others = town.within([at.x, at.y, at.x, at.y]).filter(meets);
    const named = others.find((o) => town.nameOf[o] !== town.nameOf[s] && town.names[town.nameOf[o]]);
    if (named !== undefined) return town.name(named);
    return others.length ? "next block" : "its end";
  });
  return capital(names.join(" to "));
}
