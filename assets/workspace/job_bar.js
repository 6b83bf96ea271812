// Shows what the background job is doing.
import { find, setText } from "../common/dom.js";

/** @import { Jobs } from "./jobs.js" */

/**
 * @param {HTMLElement} bar
 * @param {Jobs} jobs
 */
export function mountJobBar(bar, jobs) {
  jobs.on("state", (state, words) => {
    bar.dataset.state = state;
    setText(find(bar, "[role=status]"), words);
    setText(find(bar, ".button-label"), state === "stopped" ? "Try again" : "Cancel");
  });
  jobs.on("progress", (share) => {
    find(bar, ".meter div").style.transform = `scaleX(${share})`;
  });
}
