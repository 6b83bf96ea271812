// Shows what the background job is doing.
import { find, setText } from "../common/dom.js";

/** @import { Jobs } from "./jobs.js" */

/**
 * @param {HTMLElement} bar
 * @param {Jobs} jobs
 */
export function mountJobBar(bar, jobs) {
  jobs.on("state", (state, words) => {
    const title = find(bar, ":scope > :first-child");
    bar.dataset.state = state;
    title.title = words;
    setText(title, words);
    setText(find(bar, ".button-label"), state === "stopped" ? "Try again" : "Cancel");
  });
  jobs.on("progress", (share) => {
    find(bar, ".meter div").style.transform = `scaleX(${share})`;
  });
}
