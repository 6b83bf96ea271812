// Takes files and folders that are dropped on the page.

/** @typedef {{path: string, file: File}} Upload */

/**
 * @param {(isOver: boolean) => void} onDrag
 * @param {(uploads: Upload[]) => void} onDrop
 */
export function listenForDrops(onDrag, onDrop) {
  addEventListener("dragover", (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    onDrag(true);
  });
  addEventListener("dragleave", (event) => {
    if (!event.relatedTarget) onDrag(false);
  });
  addEventListener("drop", async (event) => {
    if (!event.dataTransfer?.types.includes("Files")) return;
    event.preventDefault();
    const items = [...event.dataTransfer.items].filter(({ kind }) => kind === "file");
    onDrop(await filesUnder(items.map((item) => item.webkitGetAsEntry() ?? item.getAsFile())));
  });
}

/**
 * Hidden files and folders are left out.
 * @param {(FileSystemEntry | File | null)[]} entries
 * @returns {Promise<Upload[]>}
 */
async function filesUnder(entries) {
  const found = entries.map(async (entry) => {
    if (entry instanceof File) return [{ path: entry.name, file: entry }];
    if (!entry || entry.name.startsWith(".")) return [];
    if (entry.isFile) {
      const file = await fileOf(/** @type {FileSystemFileEntry} */ (entry));
      return [{ path: entry.fullPath, file }];
    }
    return filesUnder(await entriesOf(/** @type {FileSystemDirectoryEntry} */ (entry)));
  });
  return (await Promise.all(found)).flat();
}

/**
 * @param {FileSystemFileEntry} entry
 * @returns {Promise<File>}
 */
function fileOf(entry) {
  return new Promise((done, fail) => entry.file(done, fail));
}

/** @param {FileSystemDirectoryEntry} folder */
async function entriesOf(folder) {
  const reader = folder.createReader();
  const entries = [];
  // A reader gives a batch at a time, and then an empty one.
  for (;;) {
    /** @type {FileSystemEntry[]} */
    const batch = await new Promise((done, fail) => reader.readEntries(done, fail));
    if (!batch.length) return entries;
    entries.push(...batch);
  }
}
