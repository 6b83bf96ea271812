// Sends dropped or chosen files to the server, and shows what came of them.
"use strict";
Gridmend.Files = class {
  static MOST_FILES = 10000;

  constructor(app) {
    this.app = app;
    this.veil = document.querySelector(".veil");
    this.input = Gridmend.element("input", { type: "file", multiple: "", hidden: "", id: "file-input" });
    document.body.append(this.input);
    this.input.addEventListener("change", () => {
      const files = [...this.input.files].map((file) => [file.webkitRelativePath || file.name, file]);
      this.input.value = "";
      this.#send(files, this.asked);
      this.asked = {};
    });
    const hasFiles = (event) => event.dataTransfer?.types.includes("Files");
    addEventListener("dragover", (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      this.#cover("Drop to open");
    });
    addEventListener("dragleave", (event) => event.relatedTarget || this.#cover(null));
    addEventListener("drop", async (event) => {
      if (!hasFiles(event)) return;
      event.preventDefault();
      const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
      const dropped = items.map((item) => item.webkitGetAsEntry() ?? item.getAsFile());
      this.#send((await Promise.all(dropped.map((entry) => Gridmend.Files.#under(entry)))).flat());
    });
  }

  /** `list` names the table that the files must hold. Without it, the server works that out. */
  choose({ folder, list }) {
    this.input.webkitdirectory = Boolean(folder);
    this.asked = { list };
    this.input.click();
  }

  static async #under(entry) {
    if (entry instanceof File) return [[entry.name, entry]];
    if (entry.name.startsWith(".")) return [];
    if (entry.isFile) return [[entry.fullPath, await new Promise((done, fail) => entry.file(done, fail))]];
    const [reader, entries] = [entry.createReader(), []];
    for (let batch; (batch = await new Promise((done, fail) => reader.readEntries(done, fail))).length; ) entries.push(...batch);
    return (await Promise.all(entries.map((inner) => Gridmend.Files.#under(inner)))).flat();
  }

  #cover(words) {
    this.veil.classList.toggle("shown", Boolean(words));
    if (words) Gridmend.setText(this.veil, words);
  }

  async #send(files, asked = {}) {
    Gridmend.actions.closeDialog();
    this.#cover(files.length ? "Reading…" : null);
    if (!files.length) return;
    const answer = await this.#answerTo(files, asked);
    this.#cover(null);
    const { editor } = this.app;
    const { report } = answer;
    if (answer.masters) this.#askForMaster(answer.masters, (master) => this.#send(files, { ...asked, master }));
    else if (answer.problems) this.#tell("These files could not be opened", this.#list("problems", answer.problems), Gridmend.element("p", {}, "Your study is as it was."));
    else if (answer.base) editor.ask({ kind: "open", base: answer.base, fresh: true, report });
    else editor.ask({ kind: "edit", edit: { kind: "merge", settings: answer.settings }, report });
  }

  async #answerTo(files, asked) {
    const [size, most] = [files.reduce((total, [, file]) => total + file.size, 0), Number(this.veil.dataset.most)];
    if (!most) return { problems: ["Uploads are turned off on this site."] };
    if (size > most) return { problems: [`The upload is ${(size / 1e6).toFixed(1)} MB, and the limit is ${most / 1e6} MB. A zip may fit.`] };
    if (files.length > Gridmend.Files.MOST_FILES) return { problems: [`There are over ${Gridmend.figure(Gridmend.Files.MOST_FILES)} files, which is the limit.`] };
    const body = new FormData();
    const [source, keepSecondaries] = [document.getElementById("open-source").value, document.getElementById("open-secondaries").checked];
    body.append("asked", JSON.stringify({ ...asked, source, keepSecondaries, shown: this.app.shown, paths: files.map(([path]) => path) }));
    for (const [, file] of files) body.append("file", file, "file");
    return Gridmend.ask("upload", { method: "POST", body, headers: { "X-Gridmend": "upload" } });
  }

  #list(kind, lines) {
    return Gridmend.element("ul", { class: kind }, ...lines.map((line) => Gridmend.element("li", {}, line)));
  }

  #tell(title, ...content) {
    const dialog = Gridmend.showDialog("report");
    const done = Gridmend.element("button", { class: "button primary", type: "button", "data-action": "closeDialog" }, "Done");
    dialog.querySelector("h2").textContent = title;
    dialog.querySelector(".dialog-body").replaceChildren(...content, done);
    return done;
  }

  showReport({ notes, warnings }) {
    const checks = warnings.length ? [Gridmend.element("h3", {}, "Please check"), this.#list("warnings", warnings)] : [];
    this.#tell("Import report", notes.length ? this.#list("notes", notes) : "The study opened as it was saved.", ...checks);
  }

  #askForMaster(masters, onChoice) {
    const buttons = masters.map((master) => {
      const button = Gridmend.element("button", { class: "button", type: "button" }, master);
      button.addEventListener("click", () => onChoice(master));
      return button;
    });
    this.#tell("There are several models. Which one?", ...buttons).remove();
  }
};
