// The mappings that the user has accepted, kept in the browser for files with the same header.

/** @import { BrowserStorage } from "../common/storage.js" */
/** @import { Mapping } from "../types/preview.js" */

const MOST_KEPT = 12;

/**
 * @param {BrowserStorage} storage
 * @returns {Mapping[]} The latest first.
 */
export function rememberedMappings(storage) {
  const kept = storage.read("mappings");
  return Array.isArray(kept) ? kept : [];
}

/**
 * @param {BrowserStorage} storage
 * @param {Mapping} mapping
 */
export function remember(storage, mapping) {
  /** @param {Mapping} own */
  const headers = (own) => JSON.stringify(own.tables.map(({ header }) => header));
  const others = rememberedMappings(storage).filter((own) => headers(own) !== headers(mapping));
  storage.write("mappings", [mapping, ...others].slice(0, MOST_KEPT));
}
