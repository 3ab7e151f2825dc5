// The layers about time: posted hours, hours to avoid, and closures with dates. See layers.js.

const NO_HOURS = JSON.stringify(["", "", ""]);
const NOTHING_AVOIDED = JSON.stringify(["", ""]);
const BOTH_KERBS = { label: "Both kerbs", value: "street" };
const KERBS = [
  { label: "North or east kerb", value: "north or east" },
  { label: "South or west kerb", value: "south or west" },
];

// All the hours that are in use in a column and on containers, so that each has a lasting colour.
const knownHours = new WeakMap();
function hoursInUse({ data }, column) {
  const { table } = data.columns[column];
  if (!knownHours.has(table)) {
    const ofContainers = column === "hours" ? data.containers.map(({ hours }) => hours) : [];
    const all = [...table.flatMap((parts) => JSON.parse(parts)), ...ofContainers];
    knownHours.set(table, [...new Set(all)].filter(Boolean).sort());
  }
  return knownHours.get(table);
}

function hoursStyle(editor, column, hours, prefix = "") {
  const known = hoursInUse(editor, column);
  const colour = seriesColour(editor, known, hours);
  return { label: prefix + hours, colour, width: 3.4, rank: 3 + known.indexOf(hours) };
}

const typedHours = ({ chosen, options }) =>
  chosen[0] === ERASE.value ? "" : options.required("hours");
const hoursOption = ({ chosen }) => (chosen[0] === ERASE.value ? [] : ["hours"]);

// A street's `hours` is the JSON of the hours of the street, of its left kerb and of its right one.
LAYERS.hours = {
  label: "Posted hours",
  about: "Serve a street only at certain hours",
  hint: "Type the hours, then mark streets or click containers.",
  accepts: isMarked,
  options: hoursOption,
  choices: () => [BOTH_KERBS, ...KERBS, ERASE],
  value(editor, s) {
    const [[choice], hours] = [editor.chosen, typedHours(editor)];
    if (!KERBS.some(({ value }) => value === choice)) return JSON.stringify([hours, "", ""]);
    const isRight = choice.includes(kerbSides(editor.town, s)[0]);
    return JSON.stringify(isRight ? [null, null, hours] : [null, hours, null]);
  },
  onContainer: (editor, { place, name }) => ({
    field: "container_hours",
    value: place,
    name,
    hours: typedHours(editor),
  }),
  containerColour: (editor, { hours }) =>
    hours ? hoursStyle(editor, "hours", hours).colour : editor.palette.theme.muted,
  key: (editor, s) => (isMarked(editor, s) ? editor.marks.hours[s] : ""),
  style(editor, key) {
    if (!key) return plainStyle(editor, "Driven only");
    const [street, ...kerbs] = JSON.parse(key);
    const [left, right] = kerbs.map((kerb) =>
      kerb || street ? hoursStyle(editor, "hours", kerb || street) : quietStyle(editor, "Any time"),
    );
    return left.label === right.label ? left : { strands: [left, right], rank: 3 };
  },
};

// A street's `avoid` is the JSON of the hours in which trucks keep out, and in which they only drive.
LAYERS.avoid = {
  label: "Hours to avoid",
  about: "School times and the rush hour",
  hint: "Type the hours, then mark streets.",
  options: hoursOption,
  choices: () => [
    { label: "Keep out", value: "out", title: "Neither served nor driven" },
    { label: "No collecting", value: "pass", title: "Driven, but not served" },
    ERASE,
  ],
  value(editor) {
    const hours = typedHours(editor);
    const parts = { out: [hours, null], pass: [null, hours] };
    return JSON.stringify(parts[editor.chosen[0]] ?? ["", ""]);
  },
  key: ({ town, marks }, s) =>
    marks.avoid[s] === NOTHING_AVOIDED && town.mapHours[s] ? "mapped" : marks.avoid[s],
  style(editor, key) {
    if (key === NOTHING_AVOIDED) return plainStyle(editor, "Any time");
    if (key === "mapped")
      return { ...quietStyle(editor, "Shut at times, says the map"), width: 3.4, dashed: true };
    const [out, pass] = JSON.parse(key);
    const strands = [
      out && hoursStyle(editor, "avoid", out, "Keep out: "),
      pass && { ...hoursStyle(editor, "avoid", pass, "No collecting: "), dashed: true },
    ];
    return { strands: strands.filter(Boolean), rank: 3 };
  },
};

// A street's `closures` lists them with spaces between, each as "2027-03-01..2027-03-14".
LAYERS.closures = {
  label: "Closures by date",
  about: "Road works, markets and festivals",
  hint: "Give the dates, then mark streets.",
  options: ({ chosen }) => (chosen[0] === ERASE.value ? [] : ["from", "until"]),
  choices: () => [{ label: "Closed", value: "closed" }, ERASE],
  value({ chosen, options }) {
    if (chosen[0] === ERASE.value) return "";
    const first = options.required("from");
    return `${first}..${options.value("until") || first}`;
  },
  key: ({ marks }, s) => marks.closures[s],
  style(editor, key) {
    if (!key) return plainStyle(editor, "Open");
    const known = [...new Set(editor.data.columns.closures.table.join(" ").trim().split(/ +/))];
    const strands = key.split(" ").map((dates) => ({
      label: closureWords(dates),
      colour: seriesColour(editor, known.sort(), dates),
      width: 4,
      rank: 3 + known.indexOf(dates),
    }));
    return { strands, rank: 3 };
  },
};

const DATES = new Intl.DateTimeFormat("en-GB", { dateStyle: "medium", timeZone: "UTC" });

function closureWords(dates) {
  const days = [...new Set(dates.split(".."))].map((day) => new Date(day));
  return `Closed ${days.map((day) => (isNaN(day) ? "?" : DATES.format(day))).join(" to ")}`;
}
