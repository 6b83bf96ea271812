// What each button with a data-action does.
import { setProps } from "../common/dash.js";
import { find } from "../common/dom.js";
import { Present } from "../present/present.js";
import { closeDialog, showDialog } from "./dialogs.js";
import { download, giveOut } from "./downloads.js";
import { showImportReport } from "./files.js";
import { saveChart, saveMap } from "./pictures.js";
import { copyLink, createLink } from "./sharing.js";

/** @import { Edit } from "../types/messages.js" */
/** @import { App } from "./app.js" */

/**
 * @typedef {object} Press
 * @property {HTMLElement} node
 * @property {Record<string, string>} data The button's data attributes.
 * @property {string} origin The message slot that is nearest to it.
 */

const ZOOM_STEP = 1.6;

/** @type {Record<string, (app: App, press: Press) => void>} */
export const ACTIONS = {
  // The study
  undo: (app) => app.editor.ask({ kind: "undo" }),
  redo: (app) => app.editor.ask({ kind: "redo" }),
  reset: (app) => app.editor.ask({ kind: "reset" }),
  edit(app, { data, origin }) {
    app.editor.edit(
      {
        kind: data.edit,
        names: [data.name],
        value: data.value,
        id: data.id,
        subject: data.subject,
      },
      origin,
    );
  },
  set(app, { data, origin }) {
    app.editor.edit({ kind: "set", field: data.field, value: JSON.parse(data.value) }, origin);
  },
  merge(app, { data, origin }) {
    app.editor.edit({ kind: "merge", settings: JSON.parse(data.settings) }, origin);
  },
  clearDamage: (app, { origin }) => app.editor.edit({ kind: "clear_damage" }, origin),
  randomStorm(app, { origin }) {
    drawStorm(app, { kind: "random_storm", percent: app.preferences["storm-percent"] }, origin);
  },
  thesisStorm: (app, { origin }) => drawStorm(app, { kind: "thesis_storm" }, origin),
  windStorm: (app, { origin }) => drawStorm(app, { kind: "wind_storm" }, origin),
  replanNow(app, { origin }) {
    app.editor.edit({ kind: "replan", value: Number(app.clock.hour.toFixed(2)) }, origin);
  },
  repairFirst: (app, { data, origin }) => app.moveRepair(data.name, 1, origin),
  place(app, { data, origin }) {
    const steps = data.steps.split("|");
    const takes = /** @type {"bus" | "line" | "road" | undefined} */ (data.takes);
    app.stage.placing.begin({ edit: data.edit, steps, takes, subject: data.subject, origin });
  },

  // The map and the clock
  showTable(app, { data }) {
    app.showSubject(null);
    app.grids.scrollToTop();
    setProps("dock", { value: data.table });
    if (["crews", "review"].includes(data.table)) app.root.classList.add("tall-dock");
    find(app.root, ".dock").scrollIntoView();
  },
  zoomIn: (app) => app.stage.viewport.zoomBy(ZOOM_STEP),
  zoomOut: (app) => app.stage.viewport.zoomBy(1 / ZOOM_STEP),
  fit(app) {
    app.stage.unpick();
    app.stage.viewport.fit();
  },
  toggleStreets: (app) => app.stage.tiles.toggle(),
  deselect(app) {
    if (app.stage.placing.asked) app.stage.placing.end();
    else app.showSubject(null);
  },
  playOrPause: (app) => app.clock.toggle(),
  nextEvent: (app) => app.clock.step(1),
  previousEvent: (app) => app.clock.step(-1),

  // Views and slides
  resizeDock: (app) => app.root.classList.toggle("tall-dock"),
  cancelOrResume: (app) => app.jobs.cancelOrResume(),
  preview: (app, { data }) => app.views.preview(data.name),
  endPreview: (app) => app.editor.ask({ kind: "draw" }),
  pin: (app) => app.views.pin(app.editor.present),
  unpin: (app) => app.views.pin(null),
  manageScenarios: (app) => app.desk.manager.show(),
  present(app, { data }) {
    app.present ??= new Present(app);
    app.present.open(data.deck);
  },
  nextSlide: (app) => app.present?.turn(1),
  previousSlide: (app) => app.present?.turn(-1),

  // Files and links
  showDialog: (_, { data }) => showDialog(data.dialog),
  closeDialog,
  chooseFiles: (app, { data }) => app.files.choose(data),
  showReport(app) {
    if (app.report) showImportReport(app.report);
  },
  share: createLink,
  copyLink: (_, { node }) => copyLink(node),
  saveMap,
  saveChart: (_, { node }) => saveChart(node.closest(".chart") ?? node),
  download: (app, { data, origin }) => download(app, { ...data, origin }),
  giveOut: (app, { data, origin }) => giveOut(app, { ...data, origin }),
  downloadReport(app, { origin }) {
    const opened = [...app.views.opened];
    const others = { pinned: app.editor.pinned, scenarios: app.desk.selection.compared };
    download(app, { what: "report", opened, ...others, origin });
  },
  downloadTable(app) {
    const which = app.views.hasTable
      ? { what: "view-table", ...app.views.asked }
      : { what: "table", rows: app.grids.visibleRows };
    download(app, { ...which, table: app.preferences.dock, origin: "table" });
  },
};

/**
 * Asking for the same storm twice in a row moves on to the next seed.
 * @param {App} app
 * @param {Edit} storm
 * @param {string} origin
 */
function drawStorm(app, storm, origin) {
  const edit = { ...storm, seed: app.preferences["storm-seed"] };
  if (JSON.stringify(edit) === JSON.stringify(app.lastEdit)) {
    edit.seed = Number(edit.seed) + 1;
    app.preferences["storm-seed"] = edit.seed;
    setProps("storm-seed", { value: edit.seed });
  }
  app.editor.edit(edit, origin);
}
