// What can be set on streets. Each layer says which streets it may change (`accepts`), what the
// planner can choose (`choices`), and how a street looks: `key` groups streets, `style` draws one.

const ERASE = "Erase";
const [OPENED, CLOSED, AS_MAPPED] = [1, -1, 2];

function directionOf({ town, marks }, s) {
  return marks.direction[s] === AS_MAPPED ? town.direction[s] : marks.direction[s];
}

const isMarked = ({ marks }, s) => marks.frequency[s] > 0;
const plainStyle = ({ palette }, label) => ({
  label,
  colour: palette.frequency[0],
  width: 1.2,
  rank: 0,
});
const quietStyle = ({ palette }, label) => ({
  label,
  colour: palette.theme.muted,
  width: 1.8,
  rank: 1,
});

function frequencyStyle({ palette, data }, frequency) {
  const label = frequencyName(frequency, data.week);
  const shown = Math.min(frequency, data.week.days.length);
  return { label, colour: palette.frequency[shown], width: data.widths[shown], rank: frequency };
}

function daysStyle({ palette, data }, mask, prefix = "") {
  const days = daysOf(mask);
  return {
    label: prefix + dayNames(mask, data.week),
    colour: palette.daySets[mask] ?? palette.day[days[0]] ?? palette.theme.ink,
    width: data.widths[days.length] ?? 5,
    rank: 100 * days.length + days[0],
  };
}

function dayChoices({ palette, data }) {
  return data.week.days.map((label, day) => ({ label, value: day, colour: palette.day[day] }));
}

function daysLayer(field, label, prefix, hint) {
  return {
    label,
    hint,
    several: true,
    accepts: isMarked,
    choices: (editor) => [...dayChoices(editor), { label: ERASE, value: "0" }],
    key: (editor, s) => (isMarked(editor, s) ? editor.marks[field][s] : "none"),
    style(editor, key) {
      if (key === "none") return plainStyle(editor, "Driven only");
      return key === "0" ? quietStyle(editor, "Any day") : daysStyle(editor, key, prefix);
    },
  };
}

// A layer with a few fixed looks, given as [label, position of a day's colour].
function namedStyle(looks) {
  return (editor, key) => {
    const [label, hue] = looks[key];
    if (hue === undefined) return plainStyle(editor, label);
    if (hue === null) return quietStyle(editor, label);
    return { label, colour: editor.palette.day[hue], width: 4, rank: 2 + hue };
  };
}

const LAYERS = {
  frequency: {
    label: "Frequency",
    hint: "Choose how often, then mark streets.",
    accepts: ({ town }, s) => town.collectable[s],
    refusal: "Motorways and the margin round the town are driven, never collected.",
    choices: (editor) => [
      ...editor.data.week.frequencies.map((value) => {
        const { label, colour, width } = frequencyStyle(editor, value);
        return { label: `${value}×`, title: label, value, colour, width };
      }),
      { label: ERASE, value: 0 },
    ],
    key: ({ town, marks }, s) => (town.collectable[s] ? marks.frequency[s] : -1),
    style: (editor, key) =>
      key < 0
        ? {
            ...plainStyle(editor, "Motorway or margin"),
            colour: editor.palette.theme.street,
            rank: -1,
          }
        : frequencyStyle(editor, key),
  },
  pinned: daysLayer(
    "pinned",
    "Pinned days",
    "Pinned to ",
    "Choose one day or several, then mark streets.",
  ),
  barred: daysLayer("barred", "Barred days", "Never on ", "Days to avoid, such as market day."),
  both_kerbs: {
    label: "Kerbs",
    hint: "Wide or busy streets need a pass along each kerb.",
    accepts: isMarked,
    choices: () => [
      { label: "Both kerbs", value: true },
      { label: "One pass", value: false },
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
    key: ({ town, marks }, s) =>
      marks.direction[s] === AS_MAPPED ? Math.abs(town.direction[s]) : 2 + !marks.direction[s],
    style: namedStyle([["Two-way"], ["One-way", 0], ["Made one-way", 1], ["Made two-way", 2]]),
  },
};

LAYERS.places = {
  ...LAYERS.frequency,
  label: "Depot and tips",
  hint: "Click the map to place it. Click a marker to remove it.",
  choices: () => [
    { label: "Depot", value: "depot" },
    { label: "Tip", value: "tip" },
  ],
};

// The week map. A street that waits to be moved is dotted in its new day's colour.
const MOVE_LAYER = {
  hint: "Choose a day, then mark streets to move them there.",
  accepts: isMarked,
  choices: (editor) => [...dayChoices(editor), { label: "Any day", value: "0" }],
  key({ marks }, s) {
    const [days, pinned] = [marks.days[s], marks.pinned[s]];
    return pinned !== "0" && BigInt(pinned) & ~BigInt(days) ? `>${pinned}` : days;
  },
  style(editor, key) {
    if (key === "0") return plainStyle(editor, "Not collected");
    if (!key.startsWith(">")) return daysStyle(editor, key);
    const style = daysStyle(editor, key.slice(1), "Moves to ");
    return { ...style, dashed: true, width: 6, rank: 1e4 + style.rank };
  },
};
