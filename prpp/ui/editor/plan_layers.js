// The layers that show a plan, one for each of the editor's modes that do. See layers.js.

const ALL_DAYS = { label: "All days", value: "all" };
const BY_HOURS = { label: "By hours", value: "hours", title: "Colour streets by their posted hours" };
const OTHER_DAYS = "other";
const BY_DAY = { label: "Week by day", value: "days" };
const BY_TRUCK = { label: "Week by truck", value: "trucks" };

// A street's visits. Streets with the same visits share one list, so each is worked out once.
const knownVisits = new WeakMap();
function visitsOf({ marks, data }, s) {
  const listed = marks.visits?.[s];
  if (!listed) return { all: [], days: NO_DAYS, trucks: "" };
  if (!knownVisits.has(listed)) {
    const all = listed.map(([route, stream, side, given]) => ({
      ...data.plan.routes[route],
      stream,
      side,
      given,
    }));
    const trucks = [...new Set(all.map(({ truck }) => truck))].sort((a, b) => a - b).join();
    knownVisits.set(listed, { all, days: maskOf(all.map(({ day }) => day)), trucks });
  }
  return knownVisits.get(listed);
}

function plannedDaysStyle(editor, mask) {
  return mask === NO_DAYS ? plainStyle(editor, "Not collected") : daysStyle(editor, mask);
}

// `numbers` lists trucks with commas between. A street that they share has a strand for each.
function trucksStyle(editor, numbers, day) {
  if (!numbers) return plainStyle(editor, day === undefined ? "Not collected" : "Not on this day");
  const { trucks, routes } = editor.data.plan;
  const strands = numbers.split(",").map((number, _, all) => {
    const own = routes.filter(
      (route) => route.truck === Number(number) && (day ?? route.day) === route.day,
    );
    return {
      label:
        (trucks[number].name || "The route") +
        (own.every(({ locked }) => locked) ? " (locked)" : ""),
      colour: trucks[number].colours[Number(editor.dark)],
      width: all.length > 1 ? 2 : 3,
      rank: 1 + Number(number),
    };
  });
  return { strands, rank: 1 + strands.length };
}

// A layer without a `field` is only there to be looked at.
const PLAN_LAYERS = {
  // The choices filter the map. A street that has been pinned since is dashed in its new day's colour.
  week: {
    hint: "Choose a day to see only its streets.",
    options: ({ chosen }) => (typeof chosen[0] === "number" ? ["weeks"] : []),
    choices: (editor) => [
      ALL_DAYS,
      ...dayChoices(editor),
      ...(editor.data.layersUsed.includes("hours") ? [BY_HOURS] : []),
    ],
    key(editor, s) {
      const { days } = visitsOf(editor, s);
      const [choice] = editor.chosen;
      if (choice === BY_HOURS.value) return days === NO_DAYS ? days : editor.marks.hours[s];
      if (choice !== ALL_DAYS.value && days !== NO_DAYS)
        return BigInt(days) & editor.daysShown ? days : OTHER_DAYS;
      return choice === ALL_DAYS.value && editor.marks.moves[s] !== NO_DAYS
        ? `>${editor.marks.moves[s]}`
        : days;
    },
    style(editor, key) {
      if (key === OTHER_DAYS) return { ...plainStyle(editor, "On other days"), width: 2 };
      if (key.startsWith("[")) return LAYERS.hours.style(editor, key);
      if (!key.startsWith(">")) return plannedDaysStyle(editor, key);
      const style = daysStyle(editor, key.slice(1), "Moves to ");
      return { ...style, dashed: true, width: 5, rank: 1e5 + style.rank };
    },
  },

  trucks: {
    hint: "Each truck's streets for the whole period. Click a truck in the legend to find them.",
    choices: () => [],
    key: (editor, s) => visitsOf(editor, s).trucks,
    style: trucksStyle,
  },

  // The choices here only say what is shown. Marking picks streets for the panel to work on.
  hand: {
    field: "picked",
    verb: "Pick",
    hint: "Pick streets to move. Pick them again to let them go.",
    refusal: "That block is not collected on the days shown.",
    options: ({ chosen }) => (typeof chosen[0] === "number" ? ["week"] : []),
    choices: (editor) => [BY_DAY, BY_TRUCK, ...plainDayChoices(editor)],
    accepts(editor, s) {
      const day = editor.dayShown;
      return visitsOf(editor, s).all.some((visit) => (day ?? visit.day) === visit.day);
    },
    key(editor, s) {
      const { all, days, trucks } = visitsOf(editor, s);
      if (editor.dayShown === undefined) return editor.byTruck ? trucks : days;
      const onDay = all.filter(({ day }) => day === editor.dayShown);
      return [...new Set(onDay.map(({ truck }) => truck))].join();
    },
    style: (editor, key) =>
      editor.dayShown === undefined && !editor.byTruck
        ? plannedDaysStyle(editor, key)
        : trucksStyle(editor, key, editor.dayShown),
  },
};
