// Sets of days, and their names. A set is a bit mask written in decimal, as it may not fit a
// JavaScript number.

const NO_DAYS = "0";
const EVERY_WEEK = "every";
const WEEKDAYS = ["Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun"];

function daysOf(mask) {
  return [...BigInt(mask).toString(2)].reverse().flatMap((bit, day) => (bit === "1" ? [day] : []));
}

function maskOf(days) {
  return String([...days].reduce((mask, day) => mask | (1n << BigInt(day)), 0n));
}

// The days of the period that some positions in the working week stand for, in one week or all.
function daysIn({ days, weekdays }, positions, week) {
  const inWeek = (day) => week === EVERY_WEEK || Math.floor(day / weekdays.length) === Number(week);
  return [...days.keys()].filter((day) => positions.includes(day % weekdays.length) && inWeek(day));
}

// Such as "Mon, Thu" for days that come every week, or else "Mon 1, Thu 2".
function dayNames(mask, calendar) {
  const days = daysOf(mask);
  if (days.length === calendar.days.length && days.length > 1) return "Every day";
  const positions = [...new Set(days.map((day) => day % calendar.weekdays.length))];
  const weekly = daysIn(calendar, positions, EVERY_WEEK).length === days.length;
  const names = weekly
    ? positions.map((n) => calendar.weekdays[n])
    : days.map((n) => calendar.days[n]);
  return names.join(", ");
}
