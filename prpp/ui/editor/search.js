// Finds streets by name: to see them, to mark them, and to read their days.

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
    this.box = element("div", { class: "search panel" }, this.input, this.list);
  }

  typed() {
    if (!this.input.value) this.editor.show([]);
    this.render();
  }

  render() {
    const { town, data } = this.editor;
    const prompt = data.mode === "week" ? "Which days is my street?" : "Find a street";
    this.input.placeholder = this.input.ariaLabel = prompt;
    const wanted = folded(this.input.value);
    if (!wanted) return refill(this.list, []);
    const words = wanted.split(/\s+/);
    const names = town.foldedNames;
    const rank = (name) => (names[name].startsWith(wanted) ? 0 : 1000) + names[name].length;
    const matches = [...names.keys()]
      .filter((name) => words.every((word) => names[name].includes(word)))
      .sort((a, b) => rank(a) - rank(b));
    const rows = matches.slice(0, MOST_MATCHES).map((name) => this.row(name));
    const rest = matches.length - rows.length;
    if (rest || !rows.length) {
      rows.push(element("p", {}, rest ? `${rest} more: keep typing` : "No street has that name."));
    }
    refill(this.list, rows);
  }

  row(name) {
    const { editor } = this;
    const streets = editor.town.where((s) => editor.town.nameOf[s] === name);
    const parts = editor.legend.totals(streets).map(({ style, metres }) => {
      const words = `${style.label}: ${distance(metres, editor.data.miles)}`;
      return element("small", {}, swatch(style), words);
    });
    const show = button({}, () => editor.show(streets), editor.town.names[name], ...parts);
    const act = () => {
      editor.paint(streets);
      editor.show(streets);
    };
    const mark = button({ class: "act" }, act, editor.layer.verb ?? "Mark");
    mark.hidden = ["look", "place"].includes(editor.tool);
    return element("div", { "data-work": editor.data.work }, show, mark);
  }
}
