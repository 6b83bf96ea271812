// The one clock that the map, figures, charts and tables follow.
"use strict";
Gridmend.Clock = class extends Gridmend.Emitter {
  static SECONDS_PER_STORM = 24;
  hour = 0;
  horizon = 0;
  speed = 1;
  playing = false;
  #events = [];
  #frame = 0;

  /** Takes on another plan's span without stopping or starting. */
  setSpan(horizon, events) {
    this.horizon = horizon;
    this.#events = events;
    this.seek(this.hour);
  }

  seek(hour) {
    this.hour = Math.max(0, Math.min(this.horizon, hour));
    this.emit("tick", this.hour);
  }

  play() {
    if (this.playing || !this.horizon) return;
    this.playing = true;
    this.seek(this.hour >= this.horizon ? 0 : this.hour);
    let last;
    const advance = (now) => {
      // A tab that was hidden carries on from where it was.
      const seconds = Math.min(0.25, (now - (last ?? now)) / 1000);
      last = now;
      this.seek(this.hour + (seconds * this.speed * this.horizon) / Gridmend.Clock.SECONDS_PER_STORM);
      if (this.hour >= this.horizon) this.pause();
      else this.#frame = requestAnimationFrame(advance);
    };
    this.#frame = requestAnimationFrame(advance);
  }

  pause() {
    if (!this.playing) return;
    cancelAnimationFrame(this.#frame);
    this.playing = false;
    this.emit("tick", this.hour);
    this.emit("pause");
  }

  toggle() {
    if (this.playing) this.pause();
    else this.play();
  }

  /** To the next event, or with a direction of -1 to the one before. */
  step(direction) {
    this.pause();
    const next = this.#events.find((hour) => hour > this.hour) ?? this.horizon;
    this.seek(direction > 0 ? next : (this.#events.findLast((hour) => hour < this.hour) ?? 0));
  }
};
