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

// A street's `kerb_rules` is the JSON of the words for its left and its right kerb.
LAYERS.kerb_rules = {
  label: "Kerb days",
  hint: "Choose a side and its days, then mark streets.",
  folded: true,
  several: true,
  accepts: isCollectable,
  refusal: LAYERS.frequency.refusal,
  options: (editor) => ["side", ...ruleOption(editor)],
  choices: (editor) => [...dayChoices(editor), OTHER_RULE, NOT_SERVED, ERASE],
  value(editor, s) {
    const { chosen, data, marks, options, town } = editor;
    if (chosen[0] === ERASE.value) return ONE_RULE;
    const names = chosen.map((position) => data.calendar.weekdays[position]);
    let words = WEEKDAYS.filter((name) => names.includes(name)).join("+");
    if (chosen[0] === OTHER_RULE.value) words = options.required("rule");
    const rules = JSON.parse(marks.kerb_rules[s]);
    rules[Number(options.value("side").includes(kerbSides(town, s)[0]))] = words;
    return JSON.stringify(rules);
  },
  key: (editor, s) =>
    (isMarked(editor, s) || editor.marks.kerb_rules[s] !== ONE_RULE) && editor.marks.kerb_rules[s],
  style(editor, key) {
    if (!key) return plainStyle(editor, "Driven only");
    if (key === ONE_RULE) return quietStyle(editor, "Same days on both kerbs");
    const weekdays = [...new Set([...editor.data.calendar.weekdays, ...WEEKDAYS])];
    const others = editor.data.columns.kerb_rules.table.flatMap((pair) => JSON.parse(pair));
    const known = [
      ...new Set([...weekdays, ...others.filter((words) => words && words !== AS_THE_STREET)]),
    ];
    const strands = JSON.parse(key).map((words) => {
      if (!words) return { ...plainStyle(editor, "Kerb not served"), width: 3 };
      const label = `Kerb: ${words}`;
      return {
        label,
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
  hint: "Click beside a street to add one. Click a container to remove it.",
  folded: true,
  options: (editor) => ["litres", ...ruleOption(editor)],
  choices: (editor) => [...frequencyChoices(editor), OTHER_RULE],
  usual: LAYERS.frequency.usual,
  place(editor, at, container) {
    if (container)
      return { field: "remove_container", value: container.place, name: container.name };
    const often = chosenFrequency(editor);
    const asItsStream = editor.data.frequencies.fixed && typeof often === "number";
    const litres = Number(editor.options.value("litres"));
    return { field: "container", value: at, litres, often: asItsStream ? 0 : often };
  },
  key: (editor, s) => Number(isMarked(editor, s)),
  style: namedStyle([["Driven only"], ["Collected door to door", null]]),
};

// A street's `rounds` is the JSON of its visits, each a day and the name of a round.
LAYERS.rounds = {
  label: "Today's rounds",
  hint: "Name a round and choose its days, then mark its streets.",
  folded: true,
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
