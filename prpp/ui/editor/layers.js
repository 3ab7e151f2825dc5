// What can be set on streets. A layer has a `label` for its tab, a `hint`, and these functions,
// which all take the editor first:
//   choices       what the planner can choose above the map
//   accepts(s)    whether the layer may change a street; `refusal` says why not
//   value(s)      what marking gives a street; without it, the choice itself
//   key(s)        groups the streets that look alike, and `style(key)` says how
//   place(at)     what a click anywhere on the map does, in a layer that does not mark streets
// `options` names the boxes of options.js that it shows. With `several`, days add up to a set.
// A layer that is `folded` waits behind "More", and one that is `optional` may have no choice.

const ERASE = { label: "Erase", value: "erase" };
const [OPENED, CLOSED, AS_MAPPED] = [1, -1, 2];

function directionOf({ town, marks }, s) {
  return marks.direction[s] === AS_MAPPED ? town.direction[s] : marks.direction[s];
}

const isMarked = ({ marks }, s) => marks.frequency[s] !== 0;
const isCollectable = ({ town }, s) => town.collectable[s];

function dayChoices({ palette, data }) {
  return data.calendar.weekdays.map((label, n) => ({ label, value: n, colour: palette.series[n] }));
}

// For layers in which colours mean something other than days.
function plainDayChoices(editor) {
  return dayChoices(editor).map(({ label, value }) => ({ label, value }));
}

// The chosen weekdays as days of the period, in the week that an option names.
function chosenDays({ data, chosen, options }, option) {
  return daysIn(
    data.calendar,
    chosen,
    data.calendar.weeks > 1 ? options.value(option) : EVERY_WEEK,
  );
}

function frequencyChoices(editor) {
  return editor.data.frequencies.offered.map((value) => {
    const { label, short, number, colour, width } = frequencyStyle(editor, value);
    return { label: short, title: label, value, number, colour, width };
  });
}

const OTHER_RULE = {
  label: "Other…",
  value: "other",
  title: "Such as every 2 weeks, or 1st and 3rd Tuesday",
};
const ruleOption = ({ chosen }) => (chosen[0] === OTHER_RULE.value ? ["rule"] : []);

// The chosen number of visits, or the words of the rule that is typed.
function chosenFrequency({ chosen: [value], options }) {
  if (value === OTHER_RULE.value) return options.required("rule");
  return value === ERASE.value ? 0 : value;
}

function daysLayer(field, label, prefix, hint, option) {
  return {
    label,
    hint,
    several: true,
    options: () => [option],
    accepts: isMarked,
    choices: (editor) => [...dayChoices(editor), ERASE],
    value: (editor) => maskOf(chosenDays(editor, option)),
    key: (editor, s) => (isMarked(editor, s) ? editor.marks[field][s] : "none"),
    style(editor, key) {
      if (key === "none") return plainStyle(editor, "Driven only");
      return key === NO_DAYS ? quietStyle(editor, "Any day") : daysStyle(editor, key, prefix);
    },
  };
}

const FREQUENCY_LOOKS = {
  key: ({ town, marks }, s) => (town.collectable[s] ? marks.frequency[s] : -1),
  style: (editor, key) =>
    key === -1
      ? { label: "Motorway or margin", colour: editor.palette.theme.street, width: 1.2, rank: -1 }
      : frequencyStyle(editor, key),
};

const LAYERS = {
  frequency: {
    ...FREQUENCY_LOOKS,
    label: "Frequency",
    hint: "Choose how often, then mark streets.",
    accepts: isCollectable,
    refusal: "Motorways and the margin round the town are driven, never collected.",
    options: ruleOption,
    choices: (editor) => [...frequencyChoices(editor), OTHER_RULE, ERASE],
    usual: ({ data }) => data.frequencies.usual,
    value: chosenFrequency,
  },
  pinned: daysLayer(
    "pinned",
    "Pinned days",
    "Pinned to ",
    "Choose one day or several, then mark streets.",
    "week",
  ),
  barred: daysLayer(
    "barred",
    "Barred days",
    "Never on ",
    "Days to avoid, such as market day.",
    "weeks",
  ),
  both_kerbs: {
    label: "Kerbs",
    hint: "Wide or busy streets need a pass along each kerb.",
    accepts: isMarked,
    choices: () => [
      { label: "Both kerbs", value: 1 },
      { label: "One pass", value: 0 },
    ],
    key: (editor, s) => (isMarked(editor, s) ? 1 + editor.marks.both_kerbs[s] : 0),
    style: namedStyle([["Driven only"], ["One pass", null], ["Both kerbs", 0]]),
  },
  access: {
    label: "Close or open",
    hint: "Close a street, or open one that the map bars to trucks.",
    choices: () => [
      { label: "Closed", value: CLOSED },
      { label: "Opened", value: OPENED },
      { label: "As mapped", value: 0 },
    ],
    key: ({ town, marks }, s) => [3, town.noAccess[s] ? 1 : 0, 2][marks.access[s] + 1],
    style: namedStyle([["Open"], ["No trucks, says the map", 1], ["Opened", 2], ["Closed", 5]]),
  },
  direction: {
    label: "Direction",
    hint: "Mark a one-way street again to reverse it.",
    choices: () => [
      { label: "One-way", value: "reverse" },
      { label: "Two-way", value: 0 },
      { label: "As mapped", value: AS_MAPPED },
    ],
    value(editor, s) {
      const [value] = editor.chosen;
      if (value !== "reverse") return value;
      return directionOf(editor, s) === 1 ? -1 : 1;
    },
    key: ({ town, marks }, s) =>
      marks.direction[s] === AS_MAPPED ? Math.abs(town.direction[s]) : 2 + !marks.direction[s],
    style: namedStyle([["Two-way"], ["One-way", 0], ["Made one-way", 1], ["Made two-way", 2]]),
  },
  places: {
    ...FREQUENCY_LOOKS,
    label: "Depot and tips",
    hint: "Click the map to place it. Click a flag to remove it.",
    options: () => ["placeName"],
    choices: () => [
      { label: "Depot", value: "depot" },
      { label: "Tip", value: "tip" },
    ],
    place: ({ chosen, options }, at) => ({
      field: chosen[0],
      value: at,
      name: options.take("placeName"),
    }),
  },
};
