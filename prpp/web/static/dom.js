// Elements. Users' text only ever becomes a text node.

function element(tag, attributes = {}, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) node.addEventListener(name.slice(2), value);
    else if (value !== undefined) node.setAttribute(name, value);
  }
  node.append(...children.filter(Boolean));
  return node;
}

function button(attributes, onclick, ...children) {
  return element("button", { type: "button", onclick, ...attributes }, ...children);
}

// A short line that looks like the streets of one style.
function swatch({ colour, width = 4, dashed = false }) {
  const line = element("span", { class: "swatch" });
  line.style.borderTop = `${Math.round(width)}px ${dashed ? "dashed" : "solid"} ${colour}`;
  return line;
}

// Leaflet takes credits as HTML.
function asHtml(text) {
  return element("span", {}, text).innerHTML;
}
