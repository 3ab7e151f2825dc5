// Distances, times and names as people read them.

const METRES_PER_FOOT = 0.3048;
const METRES_PER_MILE = 1609.344;

function distance(metres, miles) {
  const short = miles ? metres / METRES_PER_FOOT : metres;
  if (short < 995) return `${Math.round(short)} ${miles ? "ft" : "m"}`;
  const value = metres / (miles ? METRES_PER_MILE : 1000);
  const number = value < 1000 ? value.toFixed(1) : Math.round(value).toLocaleString("en");
  return `${number} ${miles ? "mi" : "km"}`;
}

// A running time, such as "2:05".
function clock(seconds) {
  const minutes = Math.round(seconds / 60);
  return `${Math.floor(minutes / 60)}:${String(minutes % 60).padStart(2, "0")}`;
}

// Seconds after midnight as "07:05". A night shift goes on at 00:00.
function timeOfDay(seconds) {
  return clock((Math.floor(seconds / 60) * 60) % (24 * 3600)).padStart(5, "0");
}

// Text for searching: in lower case, and without accents.
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().trim();
}
