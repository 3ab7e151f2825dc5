// Streets coloured by group: the week's days, or what changed between two plans.

class StreetsView {
  constructor(view, stage) {
    this.view = view;
    this.stage = stage;
    this.picked = null;
    this.highlight = view.highlight;
    this.members = view.groups.map(() => []);
    view.group.forEach((group, street) => this.members[group]?.push(street));
    this.places = [];
  }

  legend() {
    const { groups } = this.view;
    const rows = pickList(groups, (picked) => {
      const moves = groups[picked]?.remote || groups[this.picked]?.remote;
      this.picked = picked;
      if (moves) this.stage.frame();
      else this.stage.redraw();
    });
    return this.stage.standalone ? [rows, this.finder()] : [rows];
  }

  // A box that answers "which days is my street?".
  finder() {
    const { town } = this.stage;
    const [input, answer] = [element("input"), element("div", { class: "answer" })];
    input.type = "search";
    input.placeholder = input.ariaLabel = "Find a street";
    answer.role = "status";
    input.addEventListener("input", () => {
      const wanted = folded(input.value);
      const matches = town.search(input.value);
      const exact = matches.filter((n) => folded(town.names[n]) === wanted);
      const chosen = new Set(exact.length ? exact : matches);
      const found = town.all.filter((s) => chosen.has(town.nameOf[s]));
      const distinct = new Set(found.map((s) => town.name(s)));
      this.highlight = distinct.size === 1 ? found : [];
      const notes = new Set(this.highlight.flatMap((s) => this.describe(s)));
      const lines = [...[...distinct].slice(0, 5), ...notes];
      if (distinct.size > 5) lines.push(`and ${distinct.size - 5} more`);
      if (wanted && !found.length) lines.push("No street has that name.");
      answer.replaceChildren(...lines.map((line) => element("div", {}, line)));
      this.stage.frame();
    });
    return element("div", { class: "finder" }, input, answer);
  }

  focus() {
    const { groups } = this.view;
    if (groups[this.picked]?.remote) return this.members[this.picked];
    if (this.highlight.length) return this.highlight;
    return this.members.filter((_, n) => !groups[n].remote).flat();
  }

  draw() {
    const { town, theme, ground: pen } = this.stage;
    pen.streets(town, this.highlight, { colour: theme.highlight, width: 9 + 7 * pen.boldness });
    this.view.groups.forEach((group, n) => {
      if (this.picked !== null && this.picked !== n) return;
      const width = Math.max(1, group.width * pen.boldness);
      pen.streets(town, this.members[n], { ...group, width });
    });
  }

  describe(street) {
    return this.view.notes[this.view.note[street]].split("\n");
  }

  colourAt(street) {
    return this.view.groups[this.view.group[street]]?.colour;
  }

  close() {}
}
