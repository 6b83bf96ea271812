// Gives scenarios names that tell them apart.

export const MOST_NAME_CHARACTERS = 80;
/** Leaves room for what `distinct` adds. */
const MOST_STEM_CHARACTERS = 60;

/** @param {string} text */
export function tidy(text, most = MOST_NAME_CHARACTERS) {
  return [...text.replace(/\s+/g, " ").trim()].slice(0, most).join("").trim();
}

/**
 * @param {string} name
 * @param {string[]} names
 */
export function isAmong(name, names) {
  return names.some((other) => other.toLowerCase() === name.toLowerCase());
}

/**
 * A name that is taken gets the date and time, which say more than a number would.
 * @param {string} wanted
 * @param {string[]} taken
 */
export function distinct(wanted, taken, now = new Date()) {
  const name = tidy(wanted) || "Untitled";
  if (!isAmong(name, taken)) return name;
  const day = now.toLocaleDateString("en-GB", { day: "numeric", month: "short" });
  const time = now.toLocaleTimeString("en-GB", { hour: "2-digit", minute: "2-digit" });
  const dated = `${tidy(name, MOST_STEM_CHARACTERS)}, ${day} ${time}`;
  let candidate = dated;
  for (let count = 2; isAmong(candidate, taken); count++) candidate = `${dated} #${count}`;
  return candidate;
}

/**
 * @param {string} name
 * @param {string} remark It is the name that is cut short, if one must be.
 */
export function withRemark(name, remark) {
  const ending = ` (${remark})`;
  return tidy(name, MOST_STEM_CHARACTERS - ending.length) + ending;
}

/**
 * The name of the one file or folder, or nothing if there are several.
 * @param {string[]} paths
 */
export function nameOfFiles(paths) {
  const tops = new Set(paths.map((path) => path.split("/").find(Boolean) ?? ""));
  const [top] = tops;
  if (tops.size !== 1) return "";
  return paths[0].endsWith(top) ? top.replace(/(\.gridmend)?\.\w+$/i, "") : top;
}
