// How streets look. A style has a label for the legend, and those of higher rank are drawn on top.

const plainStyle = ({ palette }, label) => ({
  label,
  colour: palette.unmarked,
  width: 1.2,
  rank: 0,
});
const quietStyle = ({ palette }, label) => ({
  label,
  colour: palette.theme.muted,
  width: 1.8,
  rank: 1,
});

// `key` is a number of visits or a rule's words. A rule that has just been typed has no look yet.
function frequencyStyle(editor, key) {
  if (key === 0) return plainStyle(editor, "Driven only");
  const look = editor.data.frequencies.looks.find((look) => look.key === key);
  if (!look) return { label: key, colour: editor.palette.theme.ink, width: 2.4, rank: 1000 };
  return { ...look, colour: look.colours[Number(editor.dark)] };
}

function daysStyle({ palette, data: { calendar } }, mask, prefix = "") {
  const days = daysOf(mask);
  const weekdays = [...new Set(days.map((day) => day % calendar.weekdays.length))];
  return {
    label: prefix + dayNames(mask, calendar),
    colour: palette.daySets[mask] ?? palette.series[weekdays[0]] ?? palette.theme.ink,
    width: calendar.widths[weekdays.length] ?? 5,
    rank: 1000 * weekdays.length + 100 * weekdays[0] + days[0] + 2,
  };
}

// The styles of a layer with a few fixed looks, given as [label, position of a colour].
function namedStyle(looks) {
  return (editor, key) => {
    const [label, hue] = looks[key];
    if (hue === undefined) return plainStyle(editor, label);
    if (hue === null) return quietStyle(editor, label);
    return { label, colour: editor.palette.series[hue], width: 4, rank: 2 + hue };
  };
}

// A colour for each of some names, such as rounds, that does not depend on the streets in view.
function seriesColour({ palette }, names, name) {
  return palette.series[
    (names.includes(name) ? names.indexOf(name) : names.length) % palette.series.length
  ];
}
