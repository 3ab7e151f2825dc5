"use strict";
const MOST_SHOWN = 12;
const MOST_TYPOS = 0.34; // of the letters typed

const { dates, words } = JSON.parse(document.getElementById("data").textContent);
const form = document.querySelector("form");
const input = document.getElementById("street");
const statusLine = document.getElementById("status");
const streets = Array.from(document.querySelectorAll("#streets > details"), (element) => ({
  element,
  key: plain(element.firstElementChild.textContent),
  spellings: plain(`${element.firstElementChild.textContent} ${element.dataset.spellings}`),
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
  const parts = typed.split(" ");
  for (const wanted of [parts, parts.filter((part) => !/^\d+[a-z]?$/.test(part))]) {
    const found = streets.filter(({ spellings }) => wanted.every((part) => spellings.includes(part)));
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

  let status = "";
  if (typed && !found.length) status = shown.length ? words.didYouMean : words.noStreet;
  else if (found.length > MOST_SHOWN) status = words.tooMany.replace("{number}", found.length);
  else if (found.length > 1) status = words.choose;
  statusLine.textContent = status;
}

function add(parent, tag, className, text = "") {
  return parent.appendChild(Object.assign(document.createElement(tag), { className, textContent: text }));
}

/** A date of the page's list, such as "2027-03-30*", as the reader is told it. */
function dateInWords(text, today) {
  const day = new Date(`${text.slice(0, 10)}T00:00`);
  const { lang } = document.documentElement;
  let date = day.toLocaleDateString(lang, { weekday: "long", day: "numeric", month: "long" });
  if (lang === "en-GB") date = date.replace(",", ""); // Browsers differ in this.
  if (text.endsWith("-")) return words.cancelled.replace("{date}", date);
  if (+day === today) date += ` (${words.today})`;
  return text.endsWith("*") ? `${date} (${words.moved})` : date;
}

/** Write the coming dates under each of a street's collections. */
function showDates(street) {
  const today = new Date().setHours(0, 0, 0, 0);
  for (const pickup of street.querySelectorAll("[data-dates]")) {
    const coming = dates[pickup.dataset.dates].filter(
      (text) => new Date(`${text.slice(0, 10)}T00:00`) >= today,
    );
    delete pickup.dataset.dates;
    while (coming[0]?.endsWith("-")) add(pickup, "span", "next", dateInWords(coming.shift(), today));
    const [next, ...later] = coming.map((text) => dateInWords(text, today));
    add(pickup, "span", "next", next ? words.next.replace("{date}", next) : words.noMore);
    if (later.length) {
      const more = add(street, "details", "dates");
      add(more, "summary", "", words.later);
      const list = add(more, "ul", "");
      for (const date of later) add(list, "li", "", date);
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
