// The buttons above and beside the map, and their keys.

const HINT_PIXELS = 230;

const TOOLS = {
  click: ["Click", "c", "Click one block at a time; drag to move the map"],
  brush: ["Brush", "b", "Drag along streets; the right button moves the map"],
  lasso: ["Lasso", "l", "Draw round an area; the right button moves the map"],
  street: ["Whole street", "w", "Click to mark every block of that name"],
  class: ["Road class", "k", "Mark every street of one class"],
};

// Buttons are replaced only when they change, or a click in progress would be lost.
function refill(parent, children) {
  const html = children.map((child) => child.outerHTML).join("");
  if (parent.filledWith === html) return;
  const focused = [...parent.children].indexOf(document.activeElement);
  parent.replaceChildren(...children);
  parent.children[focused]?.focus();
  parent.filledWith = html;
}

class Toolbar {
  constructor(editor) {
    this.editor = editor;
    const group = (name, label) =>
      element("div", { class: name, role: "group", "aria-label": label });
    this.tabs = group("tabs", "What to mark");
    this.choices = group("choices", "Value");
    this.history = group("history", "History");
    this.tools = group("tools panel", "Tool");
    this.classes = group("classes panel", "Road classes");
    this.hint = element("span", { class: "hint", role: "status" });
    const { before, after } = editor.options;
    this.controls = element("div", { class: "controls" }, ...before, this.choices, ...after);
    const row = element("div", { class: "row" }, this.controls, this.hint, this.history);
    this.bar = element("div", { class: "bar" }, this.tabs, row);
    window.addEventListener("keydown", (event) => this.key(event), { capture: true });
  }

  render() {
    const { editor } = this;
    const { mode } = editor.data;
    this.bar.hidden = mode === "view";
    this.tabs.hidden = mode !== "mark";
    this.tools.hidden = ["look", "place"].includes(editor.tool);
    this.classes.hidden = editor.tool !== "class";
    refill(this.tabs, this.layerTabs());
    editor.options.render();
    const tool = ([name, [label, key, help]]) =>
      button(
        { "aria-pressed": name === editor.tool, title: `${help} (${key.toUpperCase()})` },
        () => editor.choose({ toolName: name }),
        icon(name),
        label,
      );
    refill(this.tools, Object.entries(TOOLS).map(tool));
    refill(
      this.choices,
      editor.layer.choices(editor).map((choice) => this.choice(choice)),
    );
    refill(this.history, [this.step("undo", "Undo", "Z"), this.step("redo", "Redo", "Y")]);
    if (editor.tool === "class") refill(this.classes, this.roadClasses());
    this.hint.textContent = editor.message ?? editor.layer.hint;
    // Where many choices leave it no room, the hint lies on the map below them.
    this.hint.classList.add("afloat");
    const spare = this.history.offsetLeft - this.controls.offsetLeft - this.controls.offsetWidth;
    this.hint.classList.toggle("afloat", spare < HINT_PIXELS);
    this.hint.classList.toggle("urgent", Boolean(editor.message));
  }

  layerTabs() {
    const { editor } = this;
    const inUse = (name) => name === editor.layerName || editor.data.layersUsed.includes(name);
    const names = Object.keys(LAYERS).filter(
      (name) => !LAYERS[name].folded || this.unfolded || inUse(name),
    );
    const tab = (name) =>
      button(
        { "aria-pressed": name === editor.layerName },
        () => editor.choose({ layerName: name }),
        LAYERS[name].label,
      );
    const unfold = () => {
      this.unfolded = true;
      this.render();
    };
    const more = button(
      { class: "more", title: "Kerb days, containers and today's rounds" },
      unfold,
      "More…",
    );
    return [...names.map(tab), ...(names.length < Object.keys(LAYERS).length ? [more] : [])];
  }

  choice({ label, value, title, colour, width }) {
    const pressed = this.editor.chosen.includes(value);
    const before = colour && swatch({ colour, width });
    const node = button(
      { "aria-pressed": pressed, title },
      () => this.editor.pick(value),
      before,
      label,
    );
    node.dataset.field = this.editor.field;
    return node;
  }

  step(field, label, key) {
    const { data, marks } = this.editor;
    const title = `${label} ${data[field] ?? ""} (Ctrl+${key})`;
    const go = () => this.editor.commit({ field });
    const node = button({ title }, go, icon(field), label);
    node.disabled = !data[field] && !marks.pending.length;
    return node;
  }

  roadClasses() {
    const { editor } = this;
    const ofKind = (kind) =>
      editor.accepted(editor.town.where((s) => kind < 0 || editor.town.kindOf[s] === kind));
    const rows = ["all streets", ...editor.town.kinds].map((name, i) => {
      const metres = editor.town.length(ofKind(i - 1));
      const node = button({}, () => editor.paint(ofKind(i - 1)), className(name));
      node.append(element("span", { class: "amount" }, distance(metres, editor.data.miles)));
      return { node, metres };
    });
    rows.sort((a, b) => b.metres - a.metres);
    return rows.filter(({ metres }) => metres > 0).map(({ node }) => node);
  }

  key(event) {
    const { editor } = this;
    const typing = event.target.closest?.("input, select, textarea, [role=dialog]");
    if (typing || event.altKey || !this.bar.offsetParent) return;
    const key = event.key.toLowerCase();
    if (event.ctrlKey || event.metaKey) {
      if (key !== "z" && key !== "y") return;
      event.preventDefault();
      return editor.commit({ field: key === "y" || event.shiftKey ? "redo" : "undo" });
    }
    if (key === "escape" && editor.field === "picked") return editor.clearPicked();
    const choices = editor.layer.choices(editor).filter(({ value }) => value !== OTHER_RULE.value);
    // A digit means so many visits where the choices are frequencies, and otherwise the nth choice.
    const counts = choices.some(({ number }) => number);
    const numbered = ({ number }, i) => (counts ? number : i + 1) === Number(key);
    const choice =
      key === "e"
        ? choices.find(({ value }) => value === ERASE.value)
        : /^[1-9]$/.test(key) && choices.find(numbered);
    const toolName = Object.keys(TOOLS).find((name) => TOOLS[name][1] === key);
    if (choice || toolName) event.stopPropagation(); // to Leaflet, 6 means "zoom out"
    if (choice) editor.pick(choice.value);
    else if (toolName) editor.choose({ toolName });
  }
}
