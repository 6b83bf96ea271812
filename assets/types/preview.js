// What callbacks/services/upload_preview.py sends. No page loads this file.

/** @typedef {[x: number, y: number]} Position */

/**
 * @typedef {object} TableMapping
 * @property {string} name
 * @property {string[]} header
 * @property {string} role
 * @property {Record<string, string>} columns A title for each meaning.
 * @property {Record<string, string>} units
 * @property {Record<string, string[]>} values For a flag, those that mean yes.
 */

/**
 * @typedef {object} Mapping
 * @property {TableMapping[]} tables
 * @property {string[]} [sources]
 * @property {number | string | null} [snap]
 * @property {Position[][]} [joins]
 */

/** @typedef {{title: string, cells: string[], values: string[] | null}} Column */
/** @typedef {{name: string, rows: number, columns: Column[]}} Table */
/** @typedef {{points: Position[], names: string[], buses: string[]}} Spots */
/** @typedef {{words: string, size: string, ends: Position[], is_switched_off: boolean}} Gap */

/**
 * @typedef {object} Choices
 * @property {Record<string, string>} roles
 * @property {Record<string, string>} meanings
 * @property {Record<string, string[] | undefined>} units
 * @property {Record<string, string | undefined>} unitNames
 * @property {string[]} flags
 */

/**
 * @typedef {object} PreviewMap
 * @property {(number | null)[][]} connected The x and the y of the lines, with a break after each.
 * @property {(number | null)[][]} unconnected
 * @property {Spots} ends
 * @property {Spots} sources
 * @property {Gap[]} gaps
 * @property {number} stretch How much longer a unit of y is than one of x.
 */

/**
 * @typedef {object} Preview
 * @property {Mapping} mapping
 * @property {Table[]} tables
 * @property {Choices} choices
 * @property {boolean} isDrawn Whether lines can be joined by their places.
 * @property {string} summary
 * @property {PreviewMap | null} map
 * @property {string[]} problems
 * @property {string[]} warnings
 */

export {};
