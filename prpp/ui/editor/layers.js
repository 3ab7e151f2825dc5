// What can be set on streets. A layer has a `label` for its tab and a `hint`. One that waits behind
// "More" also says what it is `about`. Its functions all take the editor first:
//   choices       what the planner can choose above the map; a `folded` choice waits for "Other"
//   accepts(s)    whether the layer may change a street; `refusal` says why not
//   value(s)      what marking gives a street; without it, the choice itself
//   edit(streets) the edit that marking makes, where that does not set the layer's own field
//   key(s)        groups the streets that look alike, and `style(key)` says how
//   place(click)  the edit that a click anywhere makes, while `places` holds or is not given
//   onContainer   the edit that a click on a container makes
// `options` names the boxes of options.js that it shows. With `several`, days add up to a set.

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

const USUAL_CHOICES = 3; // up to three times a week

function frequencyChoices(editor) {
  const { offered } = editor.data.frequencies;
  const inUse = editor.data.columns.frequency.table;
  return offered.map((value, n) => {
    const { label, short, number, colour, width } = frequencyStyle(editor, value);
    const usual = n < USUAL_CHOICES || value === Math.max(...offered) || inUse.includes(value);
    return { label: short, title: label, value, number, colour, width, folded: !usual };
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

function daysLayer(field, prefix, option) {
  return {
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
      ? { label: "Outside, or motorway", colour: editor.palette.theme.street, width: 1.2, rank: -1 }
      : frequencyStyle(editor, key),
};

const LAYERS = {
  frequency: {
    ...FREQUENCY_LOOKS,
    label: "Frequency",
    hint: ({ data }) =>
      data.frequencies.containersOnly
        ? "This stream has containers only. Marking streets gives it a kerbside round."
        : "Choose how often, then mark streets.",
    accepts: isCollectable,
    refusal: "Trucks only drive there: it is a motorway, or outside the town.",
    options: ruleOption,
    choices: (editor) => [...frequencyChoices(editor), OTHER_RULE, ERASE],
    usual: ({ data }) => data.frequencies.usual,
    value: chosenFrequency,
  },
  pinned: {
    ...daysLayer("pinned", "Pinned to ", "week"),
    label: "Pinned days",
    about: "Days on which a street must be served",
    hint: "Choose one day or several, then mark streets.",
  },
  barred: {
    ...daysLayer("barred", "Never on ", "weeks"),
    label: "Barred days",
    about: "Days on which it may not be",
    hint: "Days to avoid, such as market day.",
  },
  both_kerbs: {
    label: "Kerbs",
    about: "One pass, or one along each kerb",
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
    about: "Keep trucks out, or let them in",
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
    about: "Correct a one-way street",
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
    place: ({ chosen, options }, { at }) => ({
      field: chosen[0],
      value: placeOf(at),
      name: options.take("placeName"),
    }),
  },
};
