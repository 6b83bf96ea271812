// The one clock that the map, figures, charts and tables follow.
import { Emitter } from "../common/emitter.js";
import { clamp } from "../common/numbers.js";

/** @typedef {Pick<Window, "requestAnimationFrame" | "cancelAnimationFrame">} Frames */

const SECONDS_PER_STORM = 24;
/** A tab that was hidden carries on from where it was. */
const LONGEST_FRAME_SECONDS = 0.25;

/** @extends {Emitter<{tick: [hour: number], pause: []}>} */
export class Clock extends Emitter {
  /** @type {import("../types/feeder.js").StormClock | null} */
  storm = null;
  hour = 0;
  horizon = 0;
  speed = 1;
  playing = false;
  /** @type {number[]} */
  #events = [];
  #frames;
  #frame = 0;

  /** @param {Frames} frames */
  constructor(frames = window) {
    super();
    this.#frames = frames;
  }

  /**
   * Takes on another plan's span without stopping or starting.
   * @param {number} horizon
   * @param {number[]} events The hours to step between, in order.
   */
  setSpan(horizon, events) {
    this.horizon = horizon;
    this.#events = events;
    this.seek(this.hour);
  }

  /** @param {number} hour */
  seek(hour) {
    this.hour = clamp(hour, 0, this.horizon);
    this.emit("tick", this.hour);
  }

  play() {
    if (this.playing || !this.horizon) return;
    this.playing = true;
    this.seek(this.hour >= this.horizon ? 0 : this.hour);
    this.#awaitFrame(null);
  }

  pause() {
    if (!this.playing) return;
    this.#frames.cancelAnimationFrame(this.#frame);
    this.playing = false;
    this.emit("tick", this.hour);
    this.emit("pause");
  }

  toggle() {
    if (this.playing) this.pause();
    else this.play();
  }

  /** @param {1 | -1} direction To the next event, or to the one before. */
  step(direction) {
    this.pause();
    if (direction > 0) this.seek(this.#events.find((hour) => hour > this.hour) ?? this.horizon);
    else this.seek(this.#events.findLast((hour) => hour < this.hour) ?? 0);
  }

  /** @param {number | null} last The time of the frame before, in milliseconds. */
  #awaitFrame(last) {
    this.#frame = this.#frames.requestAnimationFrame((now) => {
      const seconds = Math.min(LONGEST_FRAME_SECONDS, (now - (last ?? now)) / 1000);
      this.seek(this.hour + (seconds * this.speed * this.horizon) / SECONDS_PER_STORM);
      if (this.hour >= this.horizon) this.pause();
      else this.#awaitFrame(now);
    });
  }
}
