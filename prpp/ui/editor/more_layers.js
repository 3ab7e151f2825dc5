// The layers that fewer towns need, which wait behind "More". See layers.js for what a layer is.

const AS_THE_STREET = "as the street";
const ONE_RULE = JSON.stringify([AS_THE_STREET, AS_THE_STREET]);
const NOT_SERVED = { label: "Not served", value: "none" };

// The compass side on which a street's right kerb lies, and then its left one.
function kerbSides(town, s) {
  const [dx, dy] = town.middles.subarray(4 * s + 2, 4 * s + 4);
  const sides = Math.abs(dx) >= Math.abs(dy) ? ["south", "north"] : ["west", "east"];
  return (Math.abs(dx) >= Math.abs(dy) ? dx : dy) > 0 ? sides : sides.reverse();
}

const SWAP = { label: "Swap sides", value: "swap", title: "Give each kerb the other's days" };
const CONFIRM = { label: "Sides are right", value: "confirm", title: "They are no longer guessed" };
const GUESSED = "?";
const settlesSides = ({ chosen }) => [SWAP.value, CONFIRM.value].includes(chosen[0]);

// A street's `kerb_rules` is the JSON of the words for its left and its right kerb.
LAYERS.kerb_rules = {
  label: "Kerb days",
  about: "Other days on each side of a street",
  hint: (editor) =>
    settlesSides(editor)
      ? "Click a street. Dashed kerbs are guessed, as the map has no house numbers there."
      : "Choose a side and its days, then mark streets.",
  several: true,
  accepts: (editor, s) =>
    settlesSides(editor) ? editor.marks.kerb_rules[s] !== ONE_RULE : isCollectable(editor, s),
  refusal: (editor) =>
    settlesSides(editor) ? "That street has the same days on both kerbs." : LAYERS.frequency.refusal,
  options: (editor) => (settlesSides(editor) ? [] : ["side", ...ruleOption(editor)]),
  choices: (editor) => [
    ...dayChoices(editor),
    ...[OTHER_RULE, NOT_SERVED, ERASE],
    ...(editor.data.columns.kerb_rules.table.length > 1 ? [SWAP] : []),
    ...(editor.data.columns.sides_guessed.values.includes(1) ? [CONFIRM] : []),
  ],
  edit: (editor, streets) =>
    settlesSides(editor) && { field: "swap_sides", streets, value: editor.chosen[0] === SWAP.value },
  value({ chosen, data, options, town }, s) {
    if (chosen[0] === ERASE.value) return ONE_RULE;
    const names = chosen.map((position) => data.calendar.weekdays[position]);
    let words = WEEKDAYS.filter((name) => names.includes(name)).join("+");
    if (chosen[0] === OTHER_RULE.value) words = options.required("rule");
    const isRight = options.value("side").includes(kerbSides(town, s)[0]);
    return JSON.stringify(isRight ? [null, words] : [words, null]);
  },
  key({ marks }, s) {
    if (marks.kerb_rules[s] === ONE_RULE) return isMarked({ marks }, s) && ONE_RULE;
    return marks.sides_guessed[s] ? GUESSED + marks.kerb_rules[s] : marks.kerb_rules[s];
  },
  style(editor, key) {
    if (!key) return plainStyle(editor, "Driven only");
    if (key === ONE_RULE) return quietStyle(editor, "Same days on both kerbs");
    const dashed = key.startsWith(GUESSED);
    const weekdays = [...new Set([...editor.data.calendar.weekdays, ...WEEKDAYS])];
    const others = editor.data.columns.kerb_rules.table.flatMap((pair) => JSON.parse(pair));
    const known = [
      ...new Set([...weekdays, ...others.filter((words) => words && words !== AS_THE_STREET)]),
    ];
    const strands = JSON.parse(dashed ? key.slice(1) : key).map((words) => {
      if (!words) return { ...plainStyle(editor, "Kerb not served"), width: 3 };
      return {
        label: dashed ? `Kerb: ${words}, side guessed` : `Kerb: ${words}`,
        dashed,
        colour: seriesColour(editor, known, words),
        width: 3,
        rank: 2 + known.indexOf(words),
      };
    });
    return { strands, rank: 2 };
  },
};

LAYERS.containers = {
  label: "Containers",
  about: "Bins and banks beside a street",
  hint: "Click beside a street to add one. Click a container to remove it.",
  options: (editor) => ["litres", ...ruleOption(editor)],
  choices: (editor) => [...frequencyChoices(editor), OTHER_RULE],
  usual: LAYERS.frequency.usual,
  onContainer: (_, { place, name }) => ({ field: "remove_container", value: place, name }),
  place(editor, { at }) {
    const often = chosenFrequency(editor);
    const asItsStream = editor.data.frequencies.fixed && typeof often === "number";
    const litres = Number(editor.options.value("litres"));
    return { field: "container", value: placeOf(at), litres, often: asItsStream ? 0 : often };
  },
  key: (editor, s) => Number(isMarked(editor, s)),
  style: namedStyle([["Driven only"], ["Collected door to door", null]]),
};

const NO_TURNING = { label: "No turning here", value: "junction", title: "Click a junction" };
const TURNING = ["As mapped", "Turn", "Reverse in", "Walk out"]; // by their values in `turning`
const marksJunctions = ({ chosen }) => chosen[0] === NO_TURNING.value;

LAYERS.turning = {
  label: "Turning",
  about: "Turn, reverse in or walk out",
  hint: (editor) =>
    marksJunctions(editor)
      ? "Click a junction where no truck may turn round. Click it again to allow that."
      : "Say how a dead end is served. Rings are the map's turning circles.",
  choices: () => [
    ...[1, 2, 3].map((value) => ({ label: TURNING[value], value })),
    NO_TURNING,
    { label: TURNING[0], value: 0 },
  ],
  places: marksJunctions,
  place({ town }, { at, reach }) {
    const ends = town
      .within([at.x, at.y, at.x, at.y], reach)
      .flatMap((street) => [0, 1].map((end) => ({ street, end, ...town.end(street, end) })));
    const nearest = nearestOf(ends, at, 1.5 * reach);
    if (!nearest) throw new MissingInput("Click a junction, or the end of a street.");
    return { field: "no_turn", street: nearest.street, end: nearest.end };
  },
  key: ({ marks }, s) => marks.turning[s],
  style: namedStyle(TURNING.map((label, value) => (value ? [label, value - 1] : [label]))),
};

// A street's `rounds` is the JSON of its visits, each a day and the name of a round.
LAYERS.rounds = {
  label: "Today's rounds",
  about: "The rounds as they are driven now",
  hint: "Name a round and choose its days, then mark its streets.",
  several: true,
  accepts: isMarked,
  options: () => ["round", "weeks"],
  choices: (editor) => [...plainDayChoices(editor), ERASE],
  // Visits on other days stay, as far as the street's frequency has room for them.
  value(editor, s) {
    if (editor.chosen[0] === ERASE.value) return "[]";
    const [days, name] = [chosenDays(editor, "weeks"), editor.options.required("round")];
    const others = JSON.parse(editor.marks.rounds[s]).filter(([day]) => !days.includes(day));
    const room = Math.max(visitsNeeded(editor, s) - days.length, 0);
    const visits = [...others.slice(0, room), ...days.map((day) => [day, name])];
    return JSON.stringify(visits.sort(([a], [b]) => a - b));
  },
  key: (editor, s) => isMarked(editor, s) && editor.marks.rounds[s],
  style(editor, key) {
    if (!key) return plainStyle(editor, "Driven only");
    const [visits, days] = [JSON.parse(key), chosenDays(editor, "weeks")];
    if (!visits.length) return { ...quietStyle(editor, "In no round yet"), dashed: true };
    const shown = visits.find(([day]) => days.includes(day) || !days.length);
    if (!shown) return { ...plainStyle(editor, "On other days"), width: 2 };
    const names = roundNames(editor);
    const colour = seriesColour(editor, names, shown[1]);
    return { label: roundLabel(shown[1]), colour, width: 3.4, rank: 3 + names.indexOf(shown[1]) };
  },
};

function visitsNeeded({ marks, data }, s) {
  return typeof marks.frequency[s] === "number" ? marks.frequency[s] : data.calendar.days.length;
}

function roundNames({ data }) {
  const names = data.columns.rounds.table.flatMap((visits) =>
    JSON.parse(visits).map(([, name]) => name),
  );
  return [...new Set(names)].sort((a, b) => a.localeCompare(b, "en", { numeric: true }));
}

function roundLabel(name) {
  return /^round/i.test(name) ? name : `Round ${name}`;
}
