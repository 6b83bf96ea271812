// Play, pause, step, scrub and speed.
import { iconButton } from "../common/buttons.js";
import { element, icon, setText } from "../common/dom.js";
import { figure } from "../common/numbers.js";
import { timeWords } from "../common/times.js";

/** @import { Clock } from "./clock.js" */

const SPEEDS = [0.25, 0.5, 1, 2, 4, 8];
const SCRUB_STEPS = 1000;

/**
 * @param {HTMLElement} container
 * @param {Clock} clock
 */
export function mountTransport(container, clock) {
  container.replaceChildren(
    playButton(clock),
    iconButton("Previous event", "previous", () => clock.step(-1)),
    iconButton("Next event", "next", () => clock.step(1)),
    ...scrubber(clock),
    speedChoice(clock),
  );
}

/** @param {Clock} clock */
function playButton(clock) {
  const glyph = icon("play");
  const word = element("span", {}, "Play");
  const attributes = { class: "button play", type: "button", disabled: "" };
  const button = element("button", attributes, glyph, word);
  button.addEventListener("click", () => clock.toggle());
  clock.on("tick", (hour) => {
    let label = "Play";
    if (clock.playing) label = "Pause";
    else if (clock.horizon && hour === clock.horizon) label = "Replay";
    if (word.textContent !== label) {
      word.textContent = label;
      glyph.className = `icon icon-${clock.playing ? "pause" : "play"}`;
    }
    button.disabled = !clock.horizon;
  });
  return button;
}

/**
 * The slider, and the hour in words.
 * @param {Clock} clock
 */
function scrubber(clock) {
  const slider = element("input", {
    class: "scrub",
    type: "range",
    min: 0,
    max: SCRUB_STEPS,
    value: 0,
    "aria-label": "Hour",
  });
  const readout = element("span", { class: "hour" });
  slider.addEventListener("input", () => {
    clock.seek((slider.valueAsNumber / SCRUB_STEPS) * clock.horizon);
  });
  clock.on("tick", (hour) => {
    const share = clock.horizon ? hour / clock.horizon : 0;
    const words = clock.storm
      ? timeWords(clock.storm, hour)
      : `Hour ${hour.toFixed(1)} of ${figure(clock.horizon, 3)}`;
    setText(readout, words);
    slider.valueAsNumber = share * SCRUB_STEPS;
    slider.style.setProperty("--played", `${100 * share}%`);
    if (!clock.playing) slider.setAttribute("aria-valuetext", words);
  });
  return [slider, readout];
}

/** @param {Clock} clock */
function speedChoice(clock) {
  const options = SPEEDS.map((speed) => element("option", { value: speed }, `${speed}×`));
  const choice = element("select", { class: "speed", "aria-label": "Playback speed" }, ...options);
  choice.value = String(clock.speed);
  choice.addEventListener("change", () => {
    clock.speed = Number(choice.value);
  });
  return choice;
}
