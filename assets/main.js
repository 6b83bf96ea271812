// Where the dashboard starts. callbacks/browser.py forwards Dash's events to the functions here.
import { closest } from "./common/dom.js";
import { standInForBlockedStorage } from "./common/stand_in.js";
import { Viewport } from "./map/viewport.js";
import { App } from "./workspace/app.js";
import { originOf } from "./workspace/messages.js";
import { noteChoiceOfView } from "./workspace/sharing.js";

/** @import { Preferences } from "./types/messages.js" */

/** @type {App | undefined} */
let app;
let isStarting = false;
/** These stand for the controls that are mounted late, until they are. */
let latestPreferences = /** @type {Preferences} */ ({ dock: "timeline", question: "times" });

/** Dash loads Cytoscape only after it has drawn the rest of the page. */
function startOnceMapIsReady() {
  if (!Viewport.isReady(document.getElementById("map"))) {
    requestAnimationFrame(startOnceMapIsReady);
    return;
  }
  app = new App(latestPreferences);
  window.Gridmend = { app };
  document.querySelector(".splash")?.remove();
  app.start();
}

const gridmend = {
  preferences() {
    const inputs = window.dash_clientside.callback_context.inputs_list;
    const values = Object.fromEntries(inputs.map(({ id, value }) => [id, value]));
    latestPreferences = { ...latestPreferences, ...values };
    if (isStarting) app?.setPreferences(latestPreferences);
    else startOnceMapIsReady();
    isStarting = true;
  },

  lateParts: () => app?.late.components,

  /** @param {{line?: number}} node */
  treeTap({ line }) {
    if (line !== undefined) app?.stage.select({ kind: "line", index: line }, "tree");
  },

  setting() {
    for (const { prop_id: property, value } of window.dash_clientside.callback_context.triggered) {
      const [id] = property.split(".");
      if (!app?.controls.isNew(id, value)) continue;
      const node = document.getElementById(id);
      // An empty field is on its way to another value, unless it may stay empty.
      if (value === "" && !closest(node, "[data-optional]")) continue;
      // A storm's first start time is taken to be in the browser's own zone.
      const zone =
        id === "set-start_time" ? Intl.DateTimeFormat().resolvedOptions().timeZone : undefined;
      app.editor.edit({ kind: "set", field: id.replace(/^\w+-/, ""), value, zone }, originOf(node));
    }
  },
};

standInForBlockedStorage(window);
noteChoiceOfView();
window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { gridmend });
