// The boxes beside a layer's choices, such as the name of a round. They keep what is typed.

const RULE_EXAMPLES = [
  "every 2 weeks",
  "every 4 weeks",
  "once a month",
  "1st and 3rd Tuesday",
  "last Friday",
  "Mon+Thu or Tue+Fri",
];

const HOURS_EXAMPLES = ["08:00-12:00", "Mon-Fri 07:30-08:30, 15:00-16:00", "Tue 22:00-02:00"];
const DRAWN_CLASSES = [
  ...["residential", "living_street", "service", "unclassified"],
  ...["tertiary", "secondary", "primary"],
];

// Thrown when an edit lacks something, such as a box that is not filled in.
class MissingInput extends Error {}

class Options {
  constructor(editor) {
    this.editor = editor;
    const onchange = () => editor.choose({});
    const select = (label, change = onchange) =>
      element("select", { "aria-label": label, title: label, onchange: change });
    const input = (label, more) =>
      element("input", { "aria-label": label, title: label, onchange, ...more });
    this.lists = Object.fromEntries(
      ["rule", "round", "placeName", "hours"].map((name) => [
        name,
        element("datalist", { id: `prpp-${name}` }),
      ]),
    );
    this.boxes = {
      stream: select("Stream", (event) =>
        editor.commit({ field: "stream", value: event.target.value }),
      ),
      side: select("Side of the street"),
      week: select("Week"),
      weeks: select("Weeks"),
      round: input("Name of the round", { list: "prpp-round", size: 7 }),
      litres: input("Litres", { type: "number", value: 1100, min: 1 }),
      rule: input("How often", { list: "prpp-rule", placeholder: "every 2 weeks", size: 17 }),
      placeName: input("Name of the place", {
        list: "prpp-placeName",
        placeholder: "Name, if there are several",
        size: 21,
      }),
      hours: input("Hours", { list: "prpp-hours", placeholder: "such as 08:00-12:00", size: 24 }),
      from: input("First day", { type: "date" }),
      until: input("Last day", { type: "date" }),
      streetName: input("Name of the street", { placeholder: "Name", size: 14 }),
      roadClass: select("Class of the street"),
      direction: select("Direction of the street"),
      homes: input("Homes", { type: "number", min: 0, placeholder: "Homes" }),
    };
    const captions = { round: "Round", litres: "Litres", hours: "Hours", from: "From", until: "to" };
    this.labels = Object.fromEntries(
      Object.entries(this.boxes).map(([name, box]) => [
        name,
        element("label", {}, captions[name], box, this.lists[name]),
      ]),
    );
    const { stream, side, round, litres, hours, from, until, ...others } = this.labels;
    this.before = [stream, side, round, litres, hours, from, until];
    this.after = Object.values(others);
    fill(
      this.boxes.roadClass,
      DRAWN_CLASSES.map((kind) => [kind, className(kind)]),
    );
    fill(this.boxes.direction, [
      ["both", "Two-way"],
      ["forward", "One-way, as drawn"],
    ]);
  }

  value(name) {
    return this.boxes[name].value.trim();
  }

  required(name) {
    if (this.value(name)) return this.value(name);
    this.boxes[name].focus();
    throw new MissingInput(`Fill in “${this.boxes[name].ariaLabel}” first.`);
  }

  // The value of a box that is to be used only once.
  take(name) {
    const value = this.value(name);
    this.boxes[name].value = "";
    return value;
  }

  // Fills the lists. Call it before anything reads a value.
  receive() {
    const { data, marks } = this.editor;
    const weeks = Array.from({ length: data.calendar.weeks }, (_, n) => [n, `Week ${n + 1}`]);
    const same = (names) => names.map((name) => [name, name]);
    const streams = data.streams.map((name) => [
      name,
      data.containerStreams.includes(name) ? `${name} (containers only)` : name,
    ]);
    fill(this.boxes.stream, [["", "All streams"], ...streams]);
    if (!marks.pending.length) this.boxes.stream.value = data.stream;
    fill(this.boxes.side, same(["north or east kerb", "south or west kerb"]));
    fill(this.boxes.week, weeks);
    fill(this.boxes.weeks, [[EVERY_WEEK, "Every week"], ...weeks]);
    fill(this.lists.rule, same([...new Set([...data.frequencies.rules, ...RULE_EXAMPLES])]));
    const hours = ["hours", "avoid"].flatMap((column) => hoursInUse(this.editor, column));
    fill(this.lists.hours, same([...new Set([...hours, ...HOURS_EXAMPLES])]));
    const rounds = roundNames(this.editor);
    fill(this.lists.round, same(rounds));
    this.boxes.round.defaultValue = rounds[0] ?? "1"; // It shows until the planner types another.
    fill(
      this.lists.placeName,
      same(data.places.map(({ removal }) => removal?.name).filter(Boolean)),
    );
  }

  render() {
    const { data, layer } = this.editor;
    const shown = [...(layer.options?.(this.editor) ?? []), data.streams.length > 1 && "stream"];
    for (const [name, label] of Object.entries(this.labels)) {
      label.hidden =
        !shown.includes(name) || (name.startsWith("week") && data.calendar.weeks === 1);
    }
  }
}

function fill(list, entries) {
  refill(
    list,
    entries.map(([value, label]) => element("option", { value }, label)),
  );
}
