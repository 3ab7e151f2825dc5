// How far a route has got. It is kept in the browser, so that it outlasts a reload.

const WARNING_M = 25; // A turn is shown this far before its junction.
const LEFT_STOP_M = 20; // A stop is shown until the truck is this far past it.
const TAP_HOLDS_M = 150; // A tap overrules the position, unless that lies further back than this.
const KEPT_HOURS = 16; // Older progress is that of another day.

class Progress {
  // Each cue is { first, beyond }: its steps. The last one is the end of the route.
  constructor(course, cues) {
    Object.assign(this, { course, cues, route: course.route, key: `prpp-cab-${course.route.key}` });
    const metres = ({ first, beyond }) => course.start(beyond).along - course.start(first).along;
    // The metres along the route from which each cue is shown. Of several stops at one place,
    // the first is shown until a tap or until the truck leaves.
    let leftStop = -Infinity;
    this.shownFrom = cues.map((cue, n) => {
      const { along } = course.start(cue.first);
      const from = Math.max(leftStop, along - (n ? Math.min(WARNING_M, metres(cues[n - 1]) / 2) : 0));
      if (!metres(cue)) leftStop = along + LEFT_STOP_M;
      return from;
    });
    this.clear();
    this.load();
  }

  clear() {
    this.cue = this.tapped = 0;
    this.blocked = {}; // by street, the step from which it could not be driven
    this.follower = new Follower(this.course, this.course.starts[this.route.first]);
  }

  get point() {
    return this.course.points[this.follower.best.point];
  }

  // The number of steps that lie behind the truck.
  get done() {
    const { first, beyond } = this.cues[this.cue];
    const stands = this.course.starts[first] === this.course.starts[beyond];
    const reached = Math.max(this.point.step, this.cues[this.tapped].first);
    return stands && first < beyond ? Math.min(reached, first) : reached;
  }

  // The collecting steps behind the truck that were blocked, or that it mostly left out.
  get skipped() {
    const { starts } = this.course;
    const { gaps } = this.follower.best;
    const leftOut = (step) => {
      const [first, beyond] = [starts[step], starts[step + 1]];
      if (first === beyond) return gaps.some(([from, to]) => from < first && first < to);
      const shared = ([from, to]) => Math.max(0, Math.min(to, beyond) - Math.max(from, first));
      return 2 * gaps.reduce((sum, gap) => sum + shared(gap), 0) > beyond - first;
    };
    const steps = Array.from({ length: this.done }, (_, step) => step);
    return steps.filter((step) => this.route.collect[step] && (this.isBlocked(step) || leftOut(step)));
  }

  isBlocked(step) {
    return step >= this.blocked[this.route.arcs[step] >> 1];
  }

  block(step, isBlocked) {
    const street = this.route.arcs[step] >> 1;
    if (isBlocked) this.blocked[street] = step;
    else delete this.blocked[street];
    this.keep();
  }

  // A tap forwards says that the cue was done.
  tap(by) {
    this.cue = this.tapped = Math.max(0, Math.min(this.cues.length - 1, this.cue + by));
    this.follower.reset(this.course.starts[this.cues[this.cue].first], this.follower.best.gaps);
    this.keep();
  }

  follow(fix) {
    this.follower.follow(fix);
    this.showPlace();
  }

  // Goes on from a point of the route, and leaves out what lies between.
  rejoin(point) {
    const { best } = this.follower;
    this.follower.reset(point, [...best.gaps, [best.point, point]]);
    this.showPlace();
  }

  showPlace() {
    const { along } = this.point;
    if (along < this.course.start(this.cues[this.tapped].first).along - TAP_HOLDS_M) this.tapped = 0;
    this.cue = Math.max(this.tapped, this.shownFrom.findLastIndex((from) => from <= along));
    this.keep();
  }

  keep() {
    const { point, gaps } = this.follower.best;
    const { cue, tapped, blocked } = this;
    const state = { cue, tapped, blocked, point, gaps, seenAt: this.follower.seenAt, at: Date.now() };
    try {
      localStorage.setItem(this.key, JSON.stringify(state));
    } catch {
      this.forgetful = true;
    }
  }

  load() {
    try {
      const state = JSON.parse(localStorage.getItem(this.key));
      if (!state || Date.now() - state.at > KEPT_HOURS * 3600e3) return;
      // The same route has other cues once its break, its waits or its first step have changed.
      if (state.cue >= this.cues.length || state.point < this.follower.best.point) return;
      Object.assign(this, { cue: state.cue, tapped: state.tapped, blocked: state.blocked });
      this.follower.reset(state.point, state.gaps);
      this.follower.seenAt = state.seenAt;
    } catch {
      this.forgetful = true;
    }
  }

  // The file that prpp reads to plan the rest of the day; see crews/done.py.
  report({ format, plan, town }) {
    const { key, round, day, truck, arcs } = this.route;
    return {
      ...{ format, version: 1, plan, round, day, truck, route: key },
      time: new Date().toTimeString().slice(0, 5),
      steps: arcs.length,
      done: this.done,
      skipped: this.skipped,
      blocked: Object.keys(this.blocked).map((street) => town.ids[street]),
    };
  }
}
