// Play and scrub through a day. It rests at the end, where every route is drawn in full.

const PLAY_SECONDS = 60; // for the whole day, at the first speed
const SPEEDS = [1, 3, 0.25];

class Player {
  constructor(map, onTime) {
    this.onTime = onTime;
    this.speed = 0;
    this.toggle = button({ class: "play" }, () => (this.playing ? this.pause() : this.play()));
    this.slider = element("input");
    Object.assign(this.slider, { type: "range", step: 1, ariaLabel: "Time since the start" });
    this.slider.addEventListener("input", () => {
      this.pause();
      this.seek(this.slider.valueAsNumber);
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
    this.node = panel(map, "player");
    const words = element("div", { class: "words" }, this.status, this.clock);
    this.node.append(this.toggle, element("div", { class: "line" }, words, this.slider), speed);
  }

  reset(duration) {
    this.pause();
    this.slider.max = this.duration = duration;
    this.set(duration);
  }

  set(time) {
    this.slider.value = this.time = time;
    const whole = `${clock(this.duration)} h`;
    this.clock.textContent = time < this.duration ? `${clock(time)} of ${whole}` : whole;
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
