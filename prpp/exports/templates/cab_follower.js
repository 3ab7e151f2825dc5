// Finds the truck's place on its route from the phone's positions.
//
// A route passes many places twice, so the nearest point is often the wrong one. The follower keeps
// several guesses, each with a cost for how badly it explains the positions so far, and takes the
// cheapest (the Viterbi algorithm). Driving on along the route is cheap. A leap costs by the work
// that it leaves out, so the truck is taken to be off the route until many positions say otherwise.

const LEAST_MOVE_M = 10; // Closer positions are the noise of a truck that stands.
const WORST_ACCURACY_M = 60;
const ON_ROUTE_M = 45;
const NOISE_M = 12;
const PACE_M = 15; // by so much the way along the route may differ from the way between positions
const LEAVING_COST = 5; // so that one stray position does not raise the alarm
const LOST_COST = 1.6; // of each position off the route
const LEAP_COST = 5;
const WORK_M_PER_COST = 25;
const DEAREST_LEAP = 30; // so that a crew which goes on elsewhere is followed after some 300 m
const UNSEEN_MINUTES = 1; // After so long without a position, the truck may have worked on.
const MOST_GUESSES = 120;

class Follower {
  // `gaps` are the runs of points that the truck has left out, each as [first, beyond].
  constructor(course, point, gaps = []) {
    this.course = course;
    this.reset(point, gaps);
  }

  reset(point, gaps) {
    this.guesses = [{ point, gaps: gapsBefore(gaps, point), cost: 0, lost: false }];
  }

  get best() {
    return this.guesses[0];
  }

  // Takes a position as { x, y, accuracy, time }, with the time in milliseconds.
  follow(given) {
    if (given.accuracy > WORST_ACCURACY_M) return;
    const fix = (this.smoothed = smoothed(this.smoothed, given));
    const unseen = (fix.time - (this.seenAt ?? fix.time)) / 60000;
    this.seenAt = fix.time;
    const moved = this.last ? apart(fix, this.last) : LEAST_MOVE_M;
    if (moved < LEAST_MOVE_M) return;
    this.last = fix;

    const { points } = this.course;
    const noise = Math.max(NOISE_M, fix.accuracy / 2);
    const found = this.course.near(fix, ON_ROUTE_M).map((point) => {
      const ways = this.guesses.map((guess) => this.onTo(guess, point, moved, unseen));
      const way = ways.reduce((best, other) => (other.cost < best.cost ? other : best));
      return { ...way, cost: way.cost + (apart(points[point], fix) / noise) ** 2 / 2 };
    });
    // A guess that is off the route keeps the point at which the truck left it.
    const lost = new Map();
    for (const guess of this.guesses) {
      const { step } = points[guess.point];
      const cost = guess.cost + LOST_COST + (guess.lost ? 0 : LEAVING_COST);
      if (!(lost.get(step)?.cost <= cost)) lost.set(step, { ...guess, lost: true, cost });
    }
    this.guesses = [...found, ...lost.values()].sort((a, b) => a.cost - b.cost).slice(0, MOST_GUESSES);
    const least = this.best.cost;
    for (const guess of this.guesses) guess.cost -= least;
  }

  // The guess that the truck went from an earlier guess to a point.
  onTo(guess, point, moved, unseen) {
    const [from, to] = [this.course.points[guess.point], this.course.points[point]];
    const ahead = to.along - from.along;
    const result = (cost, gaps) => ({ point, gaps, cost: guess.cost + cost, lost: false });
    const expected = Math.max(0, moved - NOISE_M / 2);
    if (!guess.lost && ahead >= 0 && ahead <= 2 * moved + PACE_M) {
      return result(Math.abs(ahead - expected) / PACE_M, guess.gaps);
    }
    if (ahead >= 0 && unseen >= UNSEEN_MINUTES && to.minutes - from.minutes <= 2 * unseen) {
      return result(LEAP_COST / 5 + Math.abs(to.minutes - from.minutes - unseen) / unseen, guess.gaps);
    }
    // Going back into a gap takes up its work, and any other way back repeats some.
    const gap = guess.gaps.find(([first, beyond]) => first <= point && point < beyond);
    const work = Math.abs(to.work - (gap ? this.course.points[gap[0]] : from).work);
    const cost = Math.min(LEAP_COST + work / WORK_M_PER_COST + Math.abs(ahead) / 1000, DEAREST_LEAP);
    if (ahead < 0) return result(gap ? cost : cost + LEAP_COST, gapsBefore(guess.gaps, point));
    return result(cost, [...guess.gaps, [guess.point, point]]);
  }

  // The point from which the route would go on here: the first that is still to come, if any is.
  rejoining(fix) {
    const near = this.course.near(fix, ON_ROUTE_M / 2);
    return near.find((point) => point >= this.best.point) ?? near.at(-1);
  }
}

// At a walking pace the noise is greater than the move, so near positions are averaged.
function smoothed(before, fix) {
  if (!before || apart(before, fix) > 2 * NOISE_M) return fix;
  return { ...fix, x: (before.x + fix.x) / 2, y: (before.y + fix.y) / 2 };
}

function gapsBefore(gaps, point) {
  return gaps.filter(([first]) => first < point).map(([first, beyond]) => [first, Math.min(beyond, point)]);
}
