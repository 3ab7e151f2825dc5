"use strict";
const MOST_SHOWN = 12;
const MOST_TYPOS = 0.34; // of the letters typed

const dates = JSON.parse(document.getElementById("dates").textContent);
const form = document.querySelector("form");
const input = document.getElementById("street");
const statusLine = document.getElementById("status");
const streets = Array.from(document.querySelectorAll("#streets > details"), (element) => ({
  element,
  key: plain(element.firstElementChild.textContent),
}));

/** A name without case, accents and punctuation. */
function plain(text) {
  const letters = text.toLowerCase().replace(/ß/g, "ss").normalize("NFD").replace(/\p{M}/gu, "");
  return letters.replace(/[^\p{L}\p{N}]+/gu, " ").trim();
}

/** The fewest letters to change so that `typed` is a part of `name`. */
function typos(typed, name) {
  let row = new Array(name.length + 1).fill(0);
  for (let i = 0; i < typed.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < name.length; j++) {
      next.push(Math.min(row[j] + (typed[i] === name[j] ? 0 : 1), row[j + 1] + 1, next[j] + 1));
    }
    row = next;
  }
  return Math.min(...row);
}

/** The streets whose names hold every word typed. People often type their house number too. */
function matching(typed) {
  const words = typed.split(" ");
  for (const wanted of [words, words.filter((word) => !/^\d+[a-z]?$/.test(word))]) {
    const found = streets.filter(({ key }) => wanted.every((word) => key.includes(word)));
    if (wanted.length && found.length) {
      const phrase = wanted.join(" ");
      const rank = ({ key }) => (key === phrase ? 0 : key.startsWith(phrase) ? 1 : 2);
      return found.sort((a, b) => rank(a) - rank(b));
    }
  }
  return [];
}

function similar(typed) {
  const scores = streets.map((street) => typos(typed, street.key));
  const best = Math.min(...scores, Math.floor(MOST_TYPOS * typed.length));
  return streets.filter((_, position) => scores[position] <= best);
}

function search() {
  const typed = plain(input.value);
  const found = typed ? matching(typed) : [];
  const shown = (found.length || !typed ? found : similar(typed)).slice(0, MOST_SHOWN);
  document.getElementById("streets").replaceChildren(...shown.map(({ element }) => element));
  for (const { element, key } of shown) element.open = found.length === 1 || key === typed;

  let words = "";
  if (typed && !found.length) {
    words = shown.length
      ? "No street has that name. Did you mean:"
      : "No street with a collection has that name. Check the spelling, or ask the council.";
  } else if (found.length > MOST_SHOWN) {
    words = `${found.length} streets match. Type more letters.`;
  } else if (found.length > 1) {
    words = "Choose your street:";
  }
  statusLine.textContent = words;
}

function add(parent, tag, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

/** Write the coming dates under each of a street's collections. */
function showDates(street) {
  const today = new Date().setHours(0, 0, 0, 0);
  const style = { weekday: "long", day: "numeric", month: "long" };
  for (const pickup of street.querySelectorAll("[data-dates]")) {
    const coming = dates[pickup.dataset.dates]
      .map((text) => ({ day: new Date(`${text.slice(0, 10)}T00:00`), moved: text.endsWith("*") }))
      .filter(({ day }) => day >= today)
      .map(({ day, moved }) => {
        const remark = (+day === today ? " (today)" : "") + (moved ? " (later, after a holiday)" : "");
        return day.toLocaleDateString("en-GB", style).replace(",", "") + remark;
      });
    delete pickup.dataset.dates;
    add(pickup, "span", "next", coming.length ? `Next: ${coming[0]}` : "This page has no more dates.");
    if (coming.length > 1) {
      const more = add(street, "details", "dates");
      add(more, "summary", "", "Later dates");
      const list = add(more, "ul", "");
      for (const words of coming.slice(1)) add(list, "li", "", words);
      pickup.after(more);
    }
  }
}

for (const { element } of streets) element.addEventListener("toggle", () => showDates(element));
input.addEventListener("input", search);
form.addEventListener("submit", (event) => {
  event.preventDefault();
  input.blur(); // This puts a phone's keyboard away.
});
form.hidden = false;
search();
