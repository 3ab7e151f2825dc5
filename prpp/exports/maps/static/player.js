// Play and scrub through a day. It rests at the end, where every route is drawn in full.

const PLAY_SECONDS = 60; // for the whole day, at the first speed
const SPEEDS = [1, 3, 0.25];
// The slider counts seconds, so that dragging is smooth. A key moves it by so many minutes.
const KEY_MINUTES = { ArrowLeft: -5, ArrowDown: -5, ArrowRight: 5, ArrowUp: 5, PageDown: -30, PageUp: 30 };

class Player {
  // With `startSeconds`, the time after midnight at which the day begins, it shows a clock.
  constructor(map, startSeconds, onTime) {
    Object.assign(this, { startSeconds, onTime });
    this.speed = 0;
    this.toggle = button({ class: "play" }, () => (this.playing ? this.pause() : this.play()));
    this.slider = element("input");
    Object.assign(this.slider, { type: "range", step: 1, ariaLabel: "Time since the start" });
    this.slider.addEventListener("input", () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
    });
    this.slider.addEventListener("keydown", (event) => {
      if (!(event.key in KEY_MINUTES)) return;
      event.preventDefault();
      this.pause();
      const minutes = event.shiftKey ? Math.sign(KEY_MINUTES[event.key]) : KEY_MINUTES[event.key];
      this.seek(Math.max(0, Math.min(this.duration, this.time + 60 * minutes)));
    });
    const speed = button(
      { class: "speed" },
      () => {
        this.speed = (this.speed + 1) % SPEEDS.length;
        speed.textContent = `${SPEEDS[this.speed]}×`;
      },
      "1×",
    );
    speed.title = "Speed";
    this.clock = element("span", { class: "clock" });
    this.status = element("span", { class: "status" });
    this.breaks = element("div", { class: "breaks" });
    this.node = panel(map, "player");
    const words = element("div", { class: "words" }, this.status, this.clock);
    this.node.append(
      this.toggle,
      element("div", { class: "line" }, words, this.slider, this.breaks),
      speed,
    );
  }

  reset(tracks) {
    this.pause();
    this.slider.max = this.duration = Math.max(...tracks.map((track) => track.duration));
    this.set(this.duration);
    const mark = ({ from, to }, { label, colour }, what) => {
      const node = element("i", { class: what, title: `${label}: ${what} ${this.when(from)}` });
      const [left, width] = [from, to - from].map((time) => `${(100 * time) / this.duration}%`);
      Object.assign(node.style, { left, width, background: colour });
      return node;
    };
    const marks = tracks.flatMap((track) => [
      ...(track.breakSeconds && track.rest ? [mark(track.rest, track, "break")] : []),
      ...track.waiting.map((wait) => mark(wait, track, "wait")),
    ]);
    this.breaks.replaceChildren(...marks);
  }

  // Such as "at 09:40", or without a clock "after 2:10 h".
  when(time) {
    return this.startSeconds === null
      ? `after ${clock(time)} h`
      : `at ${timeOfDay(this.startSeconds + time)}`;
  }

  set(time) {
    this.slider.value = this.time = time;
    const whole = `${clock(this.duration)} h`;
    if (this.startSeconds === null) {
      this.clock.textContent = time < this.duration ? `${clock(time)} of ${whole}` : whole;
    } else {
      const [start, now] = [0, time].map((since) => timeOfDay(this.startSeconds + since));
      this.clock.textContent = time < this.duration ? now : `${start} to ${now}`;
    }
    this.slider.ariaValueText = this.clock.textContent;
  }

  seek(time) {
    this.set(time);
    this.onTime();
  }

  play() {
    if (this.time >= this.duration) this.seek(0);
    this.mark(true);
    let before = null;
    const advance = (now) => {
      // After a spell in a hidden tab, go on from where it was.
      const passed = Math.min(now - (before ?? now), 250) / 1000;
      const share = (passed * SPEEDS[this.speed]) / PLAY_SECONDS;
      before = now;
      this.seek(Math.min(this.duration, this.time + share * this.duration));
      if (this.time < this.duration) this.request = requestAnimationFrame(advance);
      else this.pause();
    };
    this.request = requestAnimationFrame(advance);
  }

  pause() {
    cancelAnimationFrame(this.request);
    this.mark(false);
  }

  mark(playing) {
    this.playing = playing;
    this.toggle.ariaLabel = this.toggle.title = playing ? "Pause" : "Play";
    this.toggle.classList.toggle("playing", playing);
  }

  remove() {
    this.pause();
    this.node.remove();
  }
}
