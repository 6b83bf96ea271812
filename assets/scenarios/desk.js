// Joins the scenarios to the page: the header, the dialogs, the Compare view and other tabs.
import { setProps } from "../common/dash.js";
import { find } from "../common/dom.js";
import { closeDialog } from "../workspace/dialogs.js";
import { askToSaveAs } from "./dialogs.js";
import { Manager } from "./manager.js";
import { mountNotices } from "./notices.js";
import { mountPicker } from "./picker.js";
import { Scenarios } from "./scenarios.js";
import { Selection } from "./selection.js";

/** @import { App } from "../workspace/app.js" */

/** The Compare view's tab that holds the table of scenarios. */
const SCENARIOS_TAB = "second";

export class Desk {
  #app;
  #compared = "[]";

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    const picker = find(app.root, ".scenario-picker");
    const { examples = "{}", most } = picker.dataset;
    const scenarios = new Scenarios(app.editor, app.storage, JSON.parse(examples));
    this.scenarios = scenarios;
    this.selection = new Selection(scenarios, app.storage);
    this.manager = new Manager(scenarios, this.selection, Number(most) || Infinity, () =>
      this.#compare(),
    );
    const manage = () => this.manager.show();
    mountPicker(picker, scenarios, { saveAs: () => askToSaveAs(scenarios), manage });
    const chooseFeeder = () => app.files.choose({ reattach: true });
    mountNotices(find(app.root, ".notices"), scenarios, { manage, chooseFeeder });
    scenarios.on("changed", () => this.#reflect());

    addEventListener("storage", () => scenarios.refresh());
    // A page that the Back button revives has missed its storage events.
    addEventListener("pageshow", () => scenarios.refresh());
    addEventListener("focus", () => scenarios.markUsed());
    addEventListener("beforeunload", (event) => {
      if (scenarios.store.unkept.some(({ source }) => !source)) event.preventDefault();
    });
  }

  #compare() {
    closeDialog();
    if (this.#app.preferences.view === "compare") setProps("dock", { value: SCENARIOS_TAB });
    else setProps("view", { value: "compare" });
  }

  #reflect() {
    const { shown, root, editor, views, jobs } = this.#app;
    if (!shown) return;
    shown.name = this.scenarios.name;
    root.classList.toggle("pinned", Boolean(editor.pinned));
    const compared = JSON.stringify(this.selection.compared);
    if (compared === this.#compared) return;
    this.#compared = compared;
    if (views.asked.view !== "compare") return;
    jobs.outdate();
    views.refresh();
  }
}
