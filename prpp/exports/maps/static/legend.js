// The boxes over a result map, and the rows of its legend.

// A box over the map that keeps clicks and scrolling to itself.
function panel(map, className) {
  const node = element("div", { class: `panel ${className}` });
  L.DomEvent.disableClickPropagation(node);
  L.DomEvent.disableScrollPropagation(node);
  L.DomEvent.on(node, "mousemove keydown", L.DomEvent.stopPropagation);
  node.addEventListener("mouseenter", () => map.fire("mouseout"));
  map.getContainer().append(node);
  return node;
}

function legendCells(entry) {
  const cell = (name) => element("span", { class: name }, entry[name]);
  return [swatch(entry), cell("label"), cell("detail")];
}

// One row per entry. A click shows that entry alone, and a second click shows them all again.
function pickList(entries, onPick) {
  let picked = null;
  const row = (entry, n) => button({ class: "row" }, () => pick(n), ...legendCells(entry));
  const rows = entries.map(row);
  const list = element("div", { class: "rows" }, ...rows);
  function pick(n) {
    picked = picked === n ? null : n;
    rows.forEach((row, i) => row.setAttribute("aria-pressed", i === picked));
    list.classList.toggle("picked", picked !== null);
    onPick(picked);
  }
  for (const row of rows) {
    row.disabled = rows.length < 2;
    if (!row.disabled) row.title = "Show only this";
  }
  return list;
}
