// Play, pause, step, scrub and speed.
"use strict";
Gridmend.mountTransport = (container, clock) => {
  const { element, icon, figure, setText } = Gridmend;
  const button = (label, glyph, onClick) => {
    const made = element("button", { class: "button square quiet", type: "button", title: label, "aria-label": label }, icon(glyph));
    made.addEventListener("click", onClick);
    return made;
  };
  const [glyph, word] = [icon("play"), element("span", {}, "Play")];
  const play = element("button", { class: "button play", type: "button", disabled: "" }, glyph, word);
  const scrub = element("input", { class: "scrub", type: "range", min: 0, max: 1000, value: 0, "aria-label": "Hour" });
  const readout = element("span", { class: "hour" });
  const speeds = [0.25, 0.5, 1, 2, 4, 8].map((speed) => element("option", { value: speed }, `${speed}×`));
  const speed = element("select", { class: "speed", "aria-label": "Playback speed" }, ...speeds);
  speed.value = clock.speed;

  play.addEventListener("click", () => clock.toggle());
  scrub.addEventListener("input", () => clock.seek((scrub.value / scrub.max) * clock.horizon));
  speed.addEventListener("change", () => (clock.speed = Number(speed.value)));
  container.replaceChildren(
    play,
    button("Previous event", "previous", () => clock.step(-1)),
    button("Next event", "next", () => clock.step(1)),
    scrub,
    readout,
    speed,
  );

  clock.on("tick", (hour) => {
    const share = clock.horizon ? hour / clock.horizon : 0;
    const label = clock.playing ? "Pause" : share === 1 ? "Replay" : "Play";
    if (word.textContent !== label) glyph.className = `icon icon-${clock.playing ? "pause" : "play"}`;
    setText(word, label);
    setText(readout, `Hour ${hour.toFixed(1)} of ${figure(clock.horizon, 3)}`);
    play.disabled = !clock.horizon;
    scrub.value = share * scrub.max;
    scrub.style.setProperty("--played", `${100 * share}%`);
    if (!clock.playing) scrub.setAttribute("aria-valuetext", readout.textContent);
  });
};
