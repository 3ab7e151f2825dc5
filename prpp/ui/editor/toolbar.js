// The buttons above and beside the map, and their keys.

const HINT_PIXELS = 230;

const TOOLS = {
  click: ["Click", "c", "Click one block at a time; drag to move the map"],
  brush: ["Brush", "b", "Drag along streets; the right button moves the map"],
  lasso: ["Lasso", "l", "Draw round an area; the right button moves the map"],
  street: ["Whole street", "w", "Click to mark every block of that name"],
  class: ["Road class", "k", "Mark every street of one class"],
};
// The layers behind "More", in columns: about days and hours, about the work, about the roads.
const MENU = [
  ["pinned", "barred", "hours", "avoid"],
  ["both_kerbs", "kerb_rules", "containers", "rounds"],
  ["access", "closures", "direction", "turning", "draw"],
];
const FIRST_TOOLS = ["click", "brush"];

// Buttons are replaced only when they change, or a click in progress would be lost.
function refill(parent, children) {
  const html = children.map((child) => child.outerHTML).join("");
  if (parent.filledWith === html) return;
  const buttons = () => [...parent.querySelectorAll("button")];
  const focused = buttons().indexOf(document.activeElement);
  parent.replaceChildren(...children);
  if (focused >= 0) (buttons()[focused] ?? buttons().at(-1))?.focus();
  parent.filledWith = html;
}

class Toolbar {
  constructor(editor) {
    this.editor = editor;
    const group = (name, label) =>
      element("div", { class: name, role: "group", "aria-label": label });
    this.tabs = group("tabs", "What to mark");
    this.menu = group("menu panel", "More to mark");
    this.menu.hidden = true;
    this.opened = new Set(); // the further layers that have been used, and so keep a tab
    this.choices = group("choices", "Value");
    this.history = group("history", "History");
    this.tools = group("tools panel", "Tool");
    this.classes = group("classes panel", "Road classes");
    this.hint = element("span", { class: "hint", role: "status" });
    const { before, after } = editor.options;
    this.controls = element("div", { class: "controls" }, ...before, this.choices, ...after);
    const row = element("div", { class: "row" }, this.controls, this.hint, this.history);
    this.bar = element("div", { class: "bar" }, this.tabs, this.menu, row);
    const elsewhere = ({ target }) => !target.closest?.(".prpp-editor :is(.menu, .more)");
    window.addEventListener("pointerdown", (event) => elsewhere(event) && this.showMenu(false));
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
    refill(this.tools, this.toolButtons());
    if (editor.chosen[0] === OTHER_RULE.value) this.allChoices = true;
    const shown = ({ folded, value }) => !folded || this.allChoices || editor.chosen.includes(value);
    const choices = editor.layer.choices(editor).filter(shown);
    refill(
      this.choices,
      choices.map((choice) => this.choice(choice)),
    );
    refill(this.history, [this.step("undo", "Undo", "Z"), this.step("redo", "Redo", "Y")]);
    if (editor.tool === "class") refill(this.classes, this.roadClasses());
    this.hint.textContent = editor.message ?? editor.words("hint");
    // Where many choices leave it no room, the hint lies on the map below them.
    this.hint.classList.add("afloat");
    const spare = this.history.offsetLeft - this.controls.offsetLeft - this.controls.offsetWidth;
    this.hint.classList.toggle("afloat", spare < HINT_PIXELS);
    this.hint.classList.toggle("urgent", Boolean(editor.message));
  }

  toolButtons() {
    const { editor } = this;
    this.allTools ||= !FIRST_TOOLS.includes(editor.toolName);
    const all = this.allTools || editor.data.mode === "hand";
    const tool = (name) => {
      const [label, key, help] = TOOLS[name];
      return button(
        { "aria-pressed": name === editor.tool, title: `${help} (${key.toUpperCase()})` },
        () => editor.choose({ toolName: name }),
        icon(name),
        element("span", { class: "words" }, label),
      );
    };
    if (all) return Object.keys(TOOLS).map(tool);
    const unfold = () => {
      this.allTools = true;
      this.render();
    };
    const words = element("span", { class: "words" }, "More tools");
    return [...FIRST_TOOLS.map(tool), button({ class: "quiet" }, unfold, icon("more"), words)];
  }

  layerTabs() {
    const { editor } = this;
    this.opened.add(editor.layerName);
    const hasTab = (name) =>
      !LAYERS[name].about || this.opened.has(name) || editor.data.layersUsed.includes(name);
    const tab = (name) =>
      button(
        { "aria-pressed": name === editor.layerName },
        () => editor.choose({ layerName: name }),
        LAYERS[name].label,
      );
    const first = Object.keys(LAYERS).filter((name) => !LAYERS[name].about);
    const further = MENU.flat().filter(hasTab);
    const more = button({ class: "more quiet" }, () => this.showMenu(this.menu.hidden), "More…");
    more.ariaHasPopup = "true";
    return [element("div", { class: "scrolls" }, ...[...first, ...further].map(tab)), more];
  }

  showMenu(shown) {
    const { editor, menu } = this;
    menu.hidden = !shown;
    if (!shown) return;
    const entry = (name) => {
      const open = () => {
        this.showMenu(false);
        editor.choose({ layerName: name });
        this.tabs.querySelector("[aria-pressed=true]").focus();
      };
      const { label, about } = LAYERS[name];
      return button({ "aria-label": label }, open, label, element("small", {}, about));
    };
    menu.replaceChildren(...MENU.map((names) => element("div", {}, ...names.map(entry))));
    menu.querySelector("button").focus();
  }

  choice({ label, value, title, colour, width, act, disabled }) {
    if (act) return Object.assign(button({ class: "act" }, act, label), { disabled });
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
    const node = button({ title }, go, icon(field), element("span", { class: "words" }, label));
    node.disabled = !data[field] && !marks.pending.length;
    return node;
  }

  roadClasses() {
    const { editor } = this;
    const ofKind = (kind) =>
      editor.accepted(editor.town.where((s) => kind < 0 || editor.town.kindOf[s] === kind));
    const rows = ["All streets", ...editor.town.kinds.map(className)].map((name, i) => {
      const metres = editor.town.length(ofKind(i - 1));
      const node = button({}, () => editor.paint(ofKind(i - 1)), name);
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
    if (key === "escape") return this.escape();
    const isValue = ({ value, act }) => !act && ![OTHER_RULE.value, ALL_DAYS.value].includes(value);
    const choices = editor.layer.choices(editor).filter(isValue);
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

  escape() {
    const { editor } = this;
    if (!this.menu.hidden) this.tabs.querySelector(".more").focus();
    this.showMenu(false);
    if (editor.field === "picked") editor.clearPicked();
    else editor.sketch.cancel();
  }
}
