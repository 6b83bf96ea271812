// The scenario that this tab has open: keeps its edits, and keeps in step with other tabs.
import { Emitter } from "../common/emitter.js";
import { parsed } from "../common/storage.js";
import { migrate } from "./migration.js";
import { isAmong, tidy, withRemark } from "./names.js";
import { copyOf, essence, isScenario, newScenario, onFeeder } from "./record.js";
import { ScenarioStore } from "./store.js";

/** @import { BrowserStorage } from "../common/storage.js" */
/** @import { Shared, Task } from "../types/messages.js" */
/** @import { Editor } from "../workspace/editor.js" */
/** @import { Scenario, Work } from "./record.js" */

const FIRST_BASE = "ieee9500";
const MISSED = "The scenario that this tab had open is no longer kept in this browser.";

/** @extends {Emitter<{changed: [], forked: [original: string, copy: string]}>} */
export class Scenarios extends Emitter {
  /**
   * As this tab and the store last agreed on it. Null until one has opened.
   * @type {Scenario | null}
   */
  current = null;
  /**
   * The last one on an uploaded feeder that would not open, until it or another on that feeder does.
   * @type {Scenario | null}
   */
  stranded = null;
  #editor;
  #storage;
  /** The essence of the other tab's work that is being opened, lest a refusal be repeated. */
  #followed = "";
  /** Whether this tab has deleted its own scenario, and is on its way to another. */
  #isLeaving = false;

  /**
   * @param {Editor} editor
   * @param {BrowserStorage} storage
   * @param {Record<string, string>} examples The built-in feeders' titles, by base.
   */
  constructor(editor, storage, examples) {
    super();
    this.#editor = editor;
    this.#storage = storage;
    this.examples = examples;
    this.store = new ScenarioStore(storage);
    editor.on("opened", (scenario, title, task) => this.#opened(scenario, title, task));
    editor.on("refused", (_, task) => this.#refused(task));
    editor.on("status", () => this.#reconcile());
    this.store.on("forked", (original, copy) => {
      if (original.id === this.current?.id) this.#adopt(copy);
      this.emit("forked", original.name, copy.name);
    });
  }

  get name() {
    return this.current?.name ?? "";
  }

  /** Whether the scenario on the screen was deleted elsewhere. */
  get isDeleted() {
    return this.current !== null && !this.#isLeaving && !this.store.get(this.current.id);
  }

  /** @param {{link?: string, shared?: Shared, notice?: string[]}} arrival What the address held. */
  start({ link, shared, notice } = {}) {
    const migrated = migrate(this.#storage, this.store, this.examples);
    const wasOpen = migrated.sessionStorage ?? migrated.localStorage;
    const isNewTab = !this.#storage.text("sessionStorage", "open");
    if (wasOpen && (migrated.sessionStorage || isNewTab)) this.#storage.write("open", wasOpen);
    if (shared) this.#openShared(shared, `link ${link}`);
    else this.#openLast({ notice });
  }

  /** Takes in what other tabs have done. */
  refresh() {
    this.store.retry();
    this.#reconcile();
  }

  /** Makes this the scenario that a reload, or a new tab, opens. */
  markUsed() {
    if (this.current && !this.isDeleted) this.#storage.write("open", this.current.id);
  }

  /**
   * @param {Scenario} scenario
   * @param {Partial<Task>} details
   */
  open(scenario, details = {}) {
    // Edits that are still on their way may change it before its turn comes.
    const read = () => this.store.get(scenario.id) ?? scenario;
    this.#editor.ask({ kind: "open", read, ...details });
  }

  /**
   * @param {string} base
   * @param {Partial<Task>} details
   */
  openExample(base, details = {}) {
    const present = { base, settings: null };
    this.#openNew(newScenario({ name: this.examples[base], present, source: base }), details);
  }

  /**
   * @param {string} base
   * @param {string} name Without one, it takes its feeder's title.
   * @param {Partial<Task>} details
   */
  openUpload(base, name, details) {
    const naming = name ? undefined : (/** @type {string} */ title) => title;
    this.#openNew(newScenario({ name, present: { base, settings: null } }), { ...details, naming });
  }

  /**
   * Opens the stranded scenario on a feeder that was uploaded again, which may have a new base.
   * @param {string} base
   */
  reattach(base) {
    const { stranded } = this;
    if (!stranded) return;
    const read = () => onFeeder(this.store.get(stranded.id) ?? stranded, base);
    this.#editor.ask({ kind: "open", read, replaces: stranded.present.base });
  }

  /**
   * Why a scenario cannot have this name, if it cannot.
   * @param {string} name
   * @param {string} [id]
   */
  objection(name, id) {
    if (!tidy(name)) return "A scenario needs a name.";
    return isAmong(tidy(name), this.store.names(id)) ? "Another scenario has that name." : "";
  }

  /**
   * Carries on under a new name, and leaves the scenario as it is now.
   * @param {string} name
   */
  saveAs(name) {
    if (!this.current) return;
    this.#adopt(this.store.add(copyOf({ ...this.current, ...this.#editor.work }, name)));
    this.#reconcile();
  }

  /** @param {string} id */
  duplicate(id) {
    const scenario = this.store.get(id);
    const copy = scenario && this.store.add(copyOf(scenario, withRemark(scenario.name, "copy")));
    this.#reconcile();
    return copy;
  }

  /**
   * @param {string} id
   * @param {string} name
   */
  rename(id, name) {
    const scenario = this.store.get(id);
    if (scenario) this.store.add({ ...scenario, name, source: undefined });
    this.#reconcile();
  }

  /** @param {string} id */
  remove(id) {
    this.store.remove(id);
    if (id === this.current?.id) {
      this.#isLeaving = true;
      this.#openLast({});
    }
    this.#reconcile();
  }

  /** Stores again the scenario that was deleted elsewhere. */
  keep() {
    if (!this.current || !this.isDeleted) return;
    this.#adopt(this.store.add({ ...this.current, ...this.#editor.work, source: undefined }));
    this.#reconcile();
  }

  /**
   * @param {Shared} shared
   * @param {string} source
   */
  #openShared(shared, source) {
    const naming = (/** @type {string} */ name) => withRemark(name, "shared");
    const name = naming(shared.name || "Study");
    const { state: present, pinned = null } = shared;
    const details = { shared, naming: shared.name ? undefined : naming };
    this.#openNew(newScenario({ name, present, pinned, source }), details);
  }

  /**
   * An untouched copy of the same thing serves again, so that looking around leaves no litter.
   * @param {Scenario} scenario
   * @param {Partial<Task>} details
   */
  #openNew(scenario, details) {
    const twin = this.store.all.find(({ source }) => source && source === scenario.source);
    this.open(twin ?? this.store.add(scenario), details);
  }

  /** @param {Partial<Task>} details */
  #openLast(details) {
    const deleted = parsed(this.#storage.text("sessionStorage", "deleted"));
    const [latest] = this.store.all.sort((one, other) => other.changed - one.changed);
    const own = this.store.get(String(this.#storage.read("open")));
    const isStarting = !this.current;
    // A reload brings back the scenario that this tab was holding after another had deleted it.
    const held = isStarting && isScenario(deleted) ? deleted : null;
    const scenario = own ?? held ?? latest;
    // A tab that was asleep may not have seen its scenario go.
    const isMissed = isStarting && !own && !deleted && this.#storage.text("sessionStorage", "open");
    const told = isMissed ? { notice: [MISSED] } : details;
    if (scenario) this.open(scenario, told);
    else this.openExample(FIRST_BASE, told);
  }

  /**
   * @param {Scenario} scenario
   * @param {string} title
   * @param {Task} task
   */
  #opened(scenario, title, { naming, follows, replaces }) {
    const { base } = scenario.present;
    for (const other of replaces ? this.store.all : []) {
      if (other.present.base === replaces) this.store.put(onFeeder(other, base));
    }
    if (replaces || base === this.stranded?.present.base) this.stranded = null;
    const stored = this.store.get(scenario.id);
    if (stored && (naming || stored.feeder !== title)) {
      this.store.add({ ...stored, feeder: title, name: naming?.(title) ?? stored.name });
    }
    const opened = { ...scenario, name: this.store.get(scenario.id)?.name ?? scenario.name };
    this.#followed = "";
    if (follows) this.current = opened;
    else this.#adopt(opened);
  }

  /** @param {Scenario} scenario */
  #adopt(scenario) {
    this.current = scenario;
    this.#isLeaving = false;
    this.#storage.remove("sessionStorage", "deleted");
    this.markUsed();
  }

  /**
   * A scenario that does not open stays in the list, and the tab shows one that does.
   * @param {Task} task
   */
  #refused({ kind, shared, fallback, read, replaces, report }) {
    // A file or link that has just been given holds no work of the user's.
    const refused = replaces || report || shared ? undefined : read?.();
    if (refused && !(refused.present.base in this.examples)) this.stranded = refused;
    if (kind !== "open" || (this.current && !this.#isLeaving)) return;
    const own = this.store.get(String(this.#storage.read("open")));
    if (shared && own) this.open(own, { fallback: "own" });
    else if (fallback !== "example") this.openExample(FIRST_BASE, { fallback: "example" });
  }

  /** Sets this tab's work and the stored work against what they last agreed on. */
  #reconcile() {
    if (this.current && !this.#isLeaving) {
      const stored = this.store.get(this.current.id);
      if (stored) this.#merge(this.current, stored);
      else this.#holdDeleted(this.current);
    }
    this.emit("changed");
  }

  /**
   * @param {Scenario} agreed
   * @param {Scenario} stored
   */
  #merge(agreed, stored) {
    const { work } = this.#editor;
    const [before, mine, theirs] = [agreed, work, stored].map(essence);
    if (mine === theirs) {
      this.current = stored;
    } else if (theirs === before) {
      this.#write(stored, work);
    } else if (mine === before) {
      this.current = { ...agreed, name: stored.name };
      this.#follow(stored);
    } else {
      this.store.fork({ ...stored, ...work });
    }
  }

  /**
   * Only this tab has moved, so its work replaces what is stored.
   * @param {Scenario} stored
   * @param {Work} work
   */
  #write(stored, work) {
    // The first drawing only fills in the settings, which is no edit.
    const isEdit = work.queue.length + work.past.length + work.future.length > 0;
    const touched = isEdit ? { changed: Date.now(), source: undefined } : {};
    this.current = { ...stored, ...work, ...touched };
    this.store.put(this.current);
    // If this found room, so may those that found none before.
    if (this.store.unkept.every(({ id }) => id !== stored.id)) this.store.retry();
    this.markUsed();
  }

  /**
   * It waits until the other tab's edits have been answered, or both tabs would make them.
   * @param {Scenario} stored
   */
  #follow(stored) {
    if (stored.queue.length || this.#editor.isOpening || essence(stored) === this.#followed) return;
    this.#followed = essence(stored);
    this.#editor.ask({ kind: "open", read: () => stored, follows: true });
  }

  /**
   * An edit brings it back. Until then the tab holds it, even through a reload.
   * @param {Scenario} agreed
   */
  #holdDeleted(agreed) {
    const { work } = this.#editor;
    if (work.queue.length || essence(work) !== essence(agreed)) {
      this.#adopt(this.store.add({ ...agreed, ...work, source: undefined }));
    } else {
      this.#storage.put("sessionStorage", "deleted", JSON.stringify(agreed));
    }
  }
}
