// Sends dropped or chosen files to the server, and shows what came of them.
import { button } from "../common/buttons.js";
import { element, find, setText } from "../common/dom.js";
import { figure } from "../common/numbers.js";
import { PreviewDialog } from "../importing/preview.js";
import { remember, rememberedMappings } from "../importing/remembered.js";
import { nameOfFiles } from "../scenarios/names.js";
import { ask } from "./connection.js";
import { closeDialog, showDialog } from "./dialogs.js";
import { listenForDrops } from "./dropping.js";

/** @import { ImportReport, Refusal, Settings, Study } from "../types/messages.js" */
/** @import { Mapping, Preview } from "../types/preview.js" */
/** @import { App } from "./app.js" */
/** @import { Upload } from "./dropping.js" */

/**
 * @typedef {object} Wish
 * @property {string} [list] The table that the files must hold. Otherwise the server works it out.
 * @property {string} [master] Which of several models to open.
 * @property {"open" | "preview" | "accept"} [step]
 * @property {Mapping} [mapping]
 * @property {boolean} [reattach] Whether they hold the feeder of a scenario that would not open.
 */

/** @typedef {{report: ImportReport} & ({base: string} | {settings: Settings} | {state: Study})} Opened */

const MOST_FILES = 10000;
const MAPPABLE = /\.(csv|tsv|txt|xlsx|xlsm|geojson|gpkg|shp|zip|gdbtable)$/i;

export class Files {
  #app;
  #veil = find(document, ".veil");
  #input = element("input", { type: "file", multiple: "", hidden: "", id: "file-input" });
  /** @type {Wish} */
  #wish = {};
  #reading = Promise.resolve();

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
    document.body.append(this.#input);
    this.#input.addEventListener("change", () => this.#chosen());
    listenForDrops(
      (isOver) => this.#cover(isOver ? "Drop to open" : null),
      (uploads) => this.#send(uploads, {}),
    );
  }

  /** @param {{folder?: string, list?: string, reattach?: boolean}} asked */
  choose({ folder, list, reattach }) {
    this.#input.webkitdirectory = Boolean(folder);
    this.#wish = { list, reattach };
    this.#input.click();
  }

  #chosen() {
    const files = [...(this.#input.files ?? [])];
    const uploads = files.map((file) => ({ path: file.webkitRelativePath || file.name, file }));
    this.#input.value = "";
    this.#send(uploads, this.#wish);
    this.#wish = {};
  }

  /** @param {string | null} words Null uncovers the page. */
  #cover(words) {
    this.#veil.classList.toggle("shown", Boolean(words));
    if (words) setText(this.#veil, words);
  }

  /**
   * @param {Upload[]} uploads
   * @param {Wish} wish
   */
  #send(uploads, wish) {
    // One at a time, since a list must be read against the feeder that was dropped before it.
    const read = () => this.#read(uploads, wish);
    this.#reading = this.#reading.then(read, read);
  }

  /**
   * @param {Upload[]} uploads
   * @param {Wish} wish
   */
  async #read(uploads, wish) {
    await this.#app.late.mount();
    await this.#app.editor.settled();
    closeDialog();
    this.#cover(uploads.length ? "Reading…" : null);
    if (!uploads.length) return;
    const answer = await this.#answerTo(uploads, wish);
    this.#cover(null);
    const { editor, desk } = this.#app;
    if ("masters" in answer) {
      askForMaster(answer.masters, (master) => this.#send(uploads, { ...wish, master }));
    } else if ("preview" in answer) {
      this.#showPreview(answer.preview, uploads, wish);
    } else if ("problems" in answer) {
      const comfort = element("p", {}, "Your study is as it was.");
      const problems = bullets("problems", answer.problems);
      tell(
        "These files could not be opened",
        problems,
        comfort,
        this.#mapButton(uploads, wish),
        doneButton(),
      );
    } else if ("state" in answer) {
      const edit = { kind: "new_travel", ...answer.state };
      editor.ask({ kind: "edit", edit, report: answer.report });
    } else if ("base" in answer && wish.reattach) {
      this.#reattach(answer.base);
    } else if ("base" in answer) {
      const name = nameOfFiles(uploads.map(({ path }) => path));
      desk.scenarios.openUpload(answer.base, name, { report: answer.report });
    } else {
      const edit = { kind: "merge", settings: answer.settings };
      editor.ask({ kind: "edit", edit, report: answer.report });
    }
  }

  /**
   * A feeder is named by its content, so another name means that the file is not the same.
   * @param {string} base
   */
  #reattach(base) {
    const { scenarios } = this.#app.desk;
    if (base === scenarios.stranded?.present.base) {
      scenarios.reattach(base);
      return;
    }
    const words =
      `This file differs from the one that “${scenarios.stranded?.name}” was made on, or this version ` +
      "of Gridmend reads it differently. If you use it, every scenario on that feeder moves to it, with its history.";
    const use = button("Use it all the same", () => {
      closeDialog();
      scenarios.reattach(base);
    });
    const buttons = element(
      "div",
      { class: "buttons" },
      use,
      button("Cancel", closeDialog, "primary"),
    );
    tell("This is not the same file", element("p", {}, words), buttons);
  }

  /**
   * @param {Upload[]} uploads
   * @param {Wish} wish
   */
  #mapButton(uploads, wish) {
    if (!uploads.some(({ path }) => MAPPABLE.test(path))) return "";
    return button("Say which column is which", () =>
      this.#send(uploads, { ...wish, step: "preview" }),
    );
  }

  /**
   * @param {Preview} preview
   * @param {Upload[]} uploads
   * @param {Wish} wish
   */
  #showPreview(preview, uploads, wish) {
    /** @param {Mapping} mapping */
    const reread = (mapping) =>
      /** @type {Promise<{preview: Preview} | Refusal>} */ (
        this.#answerTo(uploads, { ...wish, mapping, step: "preview" })
      );
    new PreviewDialog(preview, reread, (mapping) => {
      remember(this.#app.storage, mapping);
      this.#send(uploads, { ...wish, mapping, step: "accept" });
    });
  }

  /**
   * @param {Upload[]} uploads
   * @param {Wish} wish
   * @returns {Promise<Opened | {masters: string[]} | {preview: Preview} | Refusal>}
   */
  async #answerTo(uploads, { list, master, mapping, step }) {
    const problem = overLimit(uploads, Number(this.#veil.dataset.most));
    if (problem) return { problems: [problem] };
    /** @type {HTMLInputElement[]} */
    const [source, secondaries, previews] = [
      find(document, "#open-source"),
      find(document, "#open-secondaries"),
      find(document, "#open-preview"),
    ];
    const asked = {
      list,
      master,
      mapping,
      step: step ?? (previews.checked ? "preview" : "open"),
      remembered: rememberedMappings(this.#app.storage),
      source: source.value,
      keepSecondaries: secondaries.checked,
      shown: this.#app.shown,
      paths: uploads.map(({ path }) => path),
    };
    const body = new FormData();
    body.append("asked", JSON.stringify(asked));
    for (const { file } of uploads) body.append("file", file, "file");
    return ask("upload", { method: "POST", body, headers: { "X-Gridmend": "upload" } });
  }
}

/** @param {ImportReport} report */
export function showImportReport({ notes, warnings }) {
  const content = [notes.length ? bullets("notes", notes) : "The study opened as it was saved."];
  if (warnings.length)
    content.push(element("h3", {}, "Please check"), bullets("warnings", warnings));
  tell("Import report", ...content, doneButton());
}

/**
 * Why the site would refuse these files, if it would.
 * @param {Upload[]} uploads
 * @param {number} mostBytes
 */
function overLimit(uploads, mostBytes) {
  const bytes = uploads.reduce((total, { file }) => total + file.size, 0);
  if (!mostBytes) return "Uploads are turned off on this site.";
  if (bytes > mostBytes) {
    const size = (bytes / 1e6).toFixed(1);
    return `The upload is ${size} MB, and the limit is ${mostBytes / 1e6} MB. A zip may fit.`;
  }
  if (uploads.length > MOST_FILES) {
    return `There are over ${figure(MOST_FILES)} files, which is the limit.`;
  }
  return null;
}

/**
 * @param {string[]} masters
 * @param {(master: string) => void} onChoice
 */
function askForMaster(masters, onChoice) {
  const buttons = masters.map((master) => button(master, () => onChoice(master)));
  tell("There are several models. Which one?", ...buttons);
}

/**
 * @param {string} title
 * @param {...(Node | string)} content
 */
function tell(title, ...content) {
  const dialog = showDialog("report");
  find(dialog, "h2").textContent = title;
  find(dialog, ".dialog-body").replaceChildren(...content);
}

/**
 * @param {string} kind
 * @param {string[]} lines
 * @returns {HTMLElement}
 */
function bullets(kind, lines) {
  return element("ul", { class: kind }, ...lines.map((line) => element("li", {}, line)));
}

function doneButton() {
  const attributes = { class: "button primary", type: "button", "data-action": "closeDialog" };
  return element("button", attributes, "Done");
}
