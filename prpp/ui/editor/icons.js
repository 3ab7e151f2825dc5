// The editor's icons.

const ICONS = {
  click: "M5 3l14 8-6 2-3 6z",
  brush: "M20 4l-9 9M11 13c-3-2-5 1-5 3s-1 3-3 4c5 1 10-1 8-7z",
  lasso: "M7 15c-2-1-4-3-4-5 0-3 4-6 9-6s9 3 9 6-4 6-9 6c-6 0-7-4-4-3 2 1 1 6-3 8",
  street: "M7 3L4 21M17 3l3 18M12 4v3M12 11v3M12 18v3",
  class: "M3 6h18M3 7h18M3 13h18M3 19h3M10 19h4M18 19h3",
  more: "M5 12h1M11.5 12h1M18 12h1",
  undo: "M8 5L3 10l5 5M3 10h12a5 5 0 010 10h-4",
  redo: "M16 5l5 5-5 5M21 10H9a5 5 0 000 10h4",
  fit: "M4 9V4h5M20 9V4h-5M4 15v5h5M20 15v5h-5",
};

function icon(name) {
  const holder = element("span", { class: "icon", "aria-hidden": "true" });
  holder.innerHTML = `<svg viewBox="0 0 24 24"><path d="${ICONS[name]}"/></svg>`;
  return holder;
}
