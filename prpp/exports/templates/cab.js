// The page: choosing a route, the instruction, the buttons and the phone's position.

const FIX_LASTS_MS = 60e3;
const METRES_PER_FOOT = 0.3048;
const FEET_PER_MILE = 5280;

const data = JSON.parse(document.getElementById("data").textContent);
const { town, words } = data;
const byId = (id) => document.getElementById(id);
const lists = [...document.querySelectorAll("#rounds details")];
const map = new CabMap(document.querySelector("canvas"), town);
let progress = null; // of the route that is open
let fix = null; // the last position
let refused = !navigator.geolocation;
let watching = false;

function filled(sentence, values) {
  return sentence.replace(/\{(\w+)\}/g, (_, name) => `\u2068${values[name]}\u2069`);
}

function distance(metres) {
  const short = data.miles ? metres / METRES_PER_FOOT : metres;
  const long = data.miles ? short / FEET_PER_MILE : metres / 1000;
  const { lang } = document.documentElement;
  if (short < 995) return `${Math.round(short / 10) * 10} ${data.miles ? "ft" : "m"}`;
  return `${long.toLocaleString(lang, { maximumFractionDigits: 1 })} ${data.miles ? "mi" : "km"}`;
}

// Opens the route that the address names, so that a reload comes back to it.
function openRoute() {
  const named = data.routes.findIndex(({ key }) => `#${key}` === location.hash);
  const number = data.routes.length === 1 ? 0 : named;
  byId("rounds").hidden = number >= 0;
  byId("cab").hidden = number < 0;
  progress = null;
  if (number < 0) return;
  const route = data.routes[number];
  const cues = [...lists[number].querySelectorAll("li")].map((node) => {
    const [first, beyond] = node.dataset.steps?.split(" ").map(Number) ?? [route.arcs.length, route.arcs.length];
    return { node, first, beyond };
  });
  progress = new Progress(new Course(route, town), cues);
  byId("menu").querySelector("h2").textContent = lists[number].querySelector("b").textContent;
  watchPosition();
  keepAwake();
  show();
}

function watchPosition() {
  if (watching || refused) return;
  watching = true;
  const failed = (error) => {
    refused = error.code === error.PERMISSION_DENIED;
    show();
  };
  navigator.geolocation.watchPosition(moved, failed, { enableHighAccuracy: true });
}

function moved({ coords }) {
  const [lon, lat] = town.centre;
  const east = ((coords.longitude - lon + 540) % 360) - 180;
  fix = {
    x: east * Math.cos((lat * Math.PI) / 180) * town.metresPerDegree,
    y: (coords.latitude - lat) * town.metresPerDegree,
    accuracy: coords.accuracy,
    time: Date.now(),
  };
  progress?.follow(fix);
  show();
}

function keepAwake() {
  // A phone that refuses only dims its screen as usual.
  if (progress && !document.hidden) navigator.wakeLock?.request("screen").catch(() => {});
}

function show() {
  if (!progress) return;
  const { cues, cue, course } = progress;
  const isFresh = fix && fix.accuracy <= WORST_ACCURACY_M && Date.now() - fix.time < FIX_LASTS_MS;
  const isLost = Boolean(isFresh) && progress.follower.best.lost;
  if (byId("now").shown !== cues[cue]) {
    byId("now").shown = cues[cue];
    byId("now").replaceChildren(cues[cue].node.cloneNode(true));
  }
  const following = cues[cue + 1];
  byId("then").hidden = !following;
  byId("next").disabled = !following;
  byId("back").disabled = cue === 0;
  if (following) {
    const metres = course.start(following.first).along - progress.point.along;
    const isNear = !isFresh || isLost || metres < 5;
    const parts = [following.node.querySelector(".sign"), ...following.node.querySelector("h2").childNodes];
    const lead = isNear ? words.then : filled(words.inDistance, { distance: distance(metres) });
    byId("then").replaceChildren(lead, ...parts.map((part) => part.cloneNode(true)));
  }
  let status = refused ? words.noPosition : words.searching;
  if (isFresh) status = isLost ? words.offRoute : words.following;
  if (progress.forgetful) status += ` ${words.notKept}`;
  if (byId("status").textContent !== status) byId("status").textContent = status;
  byId("status").classList.toggle("alert", isLost);
  byId("rejoin").hidden = !isLost || progress.follower.rejoining(fix) === undefined;
  map.draw(progress, isFresh ? fix : null);
}

// Offers the blocks from the truck to the end of the next cue, and those marked already.
function chooseBlocks() {
  const { route, cues, cue } = progress;
  const steps = new Map(Object.entries(progress.blocked).map(([street, step]) => [Number(street), step]));
  const beyond = cues[Math.min(cue + 1, cues.length - 1)].beyond;
  for (let step = Math.min(progress.done, cues[cue].first); step < beyond; step++) {
    if (route.arcs[step] !== TIP && !steps.has(route.arcs[step] >> 1)) steps.set(route.arcs[step] >> 1, step);
  }
  const rows = [...steps].map(([street, step]) => {
    const box = Object.assign(document.createElement("input"), { type: "checkbox" });
    box.checked = street in progress.blocked;
    box.addEventListener("change", () => {
      progress.block(step, box.checked);
      show();
    });
    const name = town.names[town.nameOf[street]] || words.unnamed;
    const row = document.createElement("label");
    row.append(box, route.ends[step] ? filled(words.block, { street: name, place: route.ends[step] }) : name);
    return row;
  });
  byId("blocks").querySelector("div").replaceChildren(...rows);
  byId("blocks").showModal();
}

function openMenu() {
  const number = progress.skipped.length;
  byId("missed").textContent = number ? filled(words.missed, { number }) : "";
  byId("others").hidden = data.routes.length === 1;
  byId("menu").showModal();
}

function save() {
  const report = progress.report(data);
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([JSON.stringify(report)], { type: "application/json" }));
  link.download = `done ${report.round} ${report.time}`.replace(/[^\p{L}\p{N}]+/gu, "-").toLowerCase() + ".json";
  link.click();
}

function startAgain() {
  if (!confirm(words.startAgain)) return;
  progress.clear();
  progress.keep();
}

const ACTIONS = {
  now: () => progress.tap(1),
  next: () => progress.tap(1),
  back: () => progress.tap(-1),
  rejoin: () => progress.rejoin(progress.follower.rejoining(fix)),
  closer: () => map.zoomBy(-1),
  wider: () => map.zoomBy(1),
  block: chooseBlocks,
  more: openMenu,
  save,
  again: startAgain,
  others: () => (location.hash = ""),
};
for (const [id, act] of Object.entries(ACTIONS)) {
  byId(id).addEventListener("click", () => {
    act();
    show();
  });
}
lists.forEach((list, number) =>
  list.firstElementChild.addEventListener("click", (event) => {
    event.preventDefault();
    location.hash = data.routes[number].key;
  }),
);
addEventListener("hashchange", openRoute);
document.addEventListener("visibilitychange", keepAwake);
new ResizeObserver(show).observe(byId("view"));
setInterval(show, FIX_LASTS_MS / 4);
openRoute();
