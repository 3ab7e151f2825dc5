// What the tooltip says about a street.

const MOST_VISITS_TOLD = 8;

function describeStreet(editor, s) {
  const { town, marks, data } = editor;
  const days = (words, mask) =>
    mask !== NO_DAYS && data.calendar.current && words + dayNames(mask, data.calendar);
  const way = directionOf(editor, s) ? "one-way" : "two-way";
  const often = marks.by_stream?.[s] ?? [frequencyStyle(editor, marks.frequency[s]).label];
  const access = ["Closed", town.noAccess[s] && "No trucks, says the map", "Opened"];
  return [
    `${className(town.kinds[town.kindOf[s]])}, ${distance(town.metres[s], data.miles)}, ${way}`,
    ...often,
    marks.both_kerbs[s] && "A pass along each kerb",
    ...describeKerbs(editor, s),
    ...describeHours(editor, s),
    ...describeVisits(editor, s),
    days("Pinned: ", marks.pinned[s]),
    days("Barred: ", marks.barred[s]),
    ...(editor.field === "rounds" ? describeRounds(editor, s) : []),
    access[marks.access[s] + 1],
    ...marks.closures[s].split(" ").filter(Boolean).map(closureWords),
    marks.turning[s] && TURNING[marks.turning[s]],
    town.drawn[s] && "Drawn by you",
    marks.trouble[s] && element("span", { class: "trouble" }, `Left out: ${marks.trouble[s]}`),
  ];
}

function describeKerbs({ town, marks }, s) {
  if (marks.kerb_rules[s] === ONE_RULE) return [];
  const rules = JSON.parse(marks.kerb_rules[s]).reverse();
  return [
    ...kerbSides(town, s).map((side, n) => `${capital(side)} kerb: ${rules[n] || "not served"}`),
    marks.sides_guessed[s] && "The sides are guessed. Swap them under Kerb days if they are wrong.",
  ];
}

function describeHours({ town, marks }, s) {
  const [street, left, right] = JSON.parse(marks.hours[s]);
  const [out, pass] = JSON.parse(marks.avoid[s]);
  const [rightSide, leftSide] = kerbSides(town, s).map(capital);
  return [
    street && `Hours: ${street}`,
    right && `${rightSide} kerb's hours: ${right}`,
    left && `${leftSide} kerb's hours: ${left}`,
    out && `Keep out: ${out}`,
    pass && `No collecting: ${pass}`,
    town.mapHours[s] && `Shut, says the map: ${town.mapHours[s]}`,
  ];
}

// A line for each stream, kerb and truck, with its days.
function describeVisits(editor, s) {
  const { plan, calendar } = editor.data;
  const lines = new Map();
  for (const { day, truck, stream, side, given, locked } of visitsOf(editor, s).all) {
    const kerb = side && `${kerbSides(editor.town, s)[Number(side === editor.data.leftSide)]} kerb`;
    const parts = [
      plan.trucks[truck].name,
      plan.streams.length > 1 && plan.streams[stream],
      kerb,
      given && "given by hand",
      locked && "locked",
    ];
    const words = parts.filter(Boolean).join(", ");
    lines.set(words, [...(lines.get(words) ?? []), day]);
  }
  const told = [...lines].map(
    ([words, days]) => `Planned: ${dayNames(maskOf(days), calendar)}${words && ` · ${words}`}`,
  );
  return told.slice(0, MOST_VISITS_TOLD);
}

function describeRounds({ marks, data }, s) {
  const visits = JSON.parse(marks.rounds[s]);
  return [...new Set(visits.map(([, name]) => name))].map((name) => {
    const days = visits.filter((visit) => visit[1] === name).map(([day]) => day);
    return `${roundLabel(name)}: ${dayNames(maskOf(days), data.calendar)}`;
  });
}

// The classes whose names in OpenStreetMap would puzzle a planner.
const CLASS_NAMES = {
  residential: "Residential street",
  living_street: "Living street",
  pedestrian: "Pedestrian street",
  unclassified: "Minor road",
  service: "Service road or alley",
  road: "Road of unknown class",
  busway: "Road for buses",
  motorway: "Motorway",
};

function className(kind) {
  if (kind.endsWith("_link")) return `${capital(kind.replace("_link", ""))} slip road`;
  return CLASS_NAMES[kind] ?? `${capital(kind.replaceAll("_", " "))} road`;
}

function capital(words) {
  return words.charAt(0).toUpperCase() + words.slice(1);
}
