// The parts of Dash, Plotly and AG Grid that the scripts use. No page loads this file.

/**
 * @typedef {object} DashClientside
 * @property {(id: string, properties: object) => void} set_props
 * @property {DashCallbackContext} callback_context
 */

/**
 * @typedef {object} DashCallbackContext
 * @property {{id: string, value: unknown}[]} inputs_list
 * @property {{prop_id: string, value: unknown}[]} triggered
 */

/** @typedef {{name?: string, type?: string, showlegend?: boolean}} Trace */
/** @typedef {{font?: object, [setting: string]: unknown}} Layout */
/** @typedef {{data: Trace[], layout: Layout}} Figure */

/**
 * @typedef {object} Plotly
 * @property {(node: HTMLElement, data: Trace[], layout: Layout, config: object) => void} react
 * @property {(node: HTMLElement, changes: object) => void} relayout
 * @property {(figure: Figure, size: object) => Promise<string>} toImage
 * @property {{resize: (node: HTMLElement) => void}} Plots
 */

/**
 * @typedef {object} Axis
 * @property {boolean} visible
 * @property {number} _offset
 * @property {number} _length
 * @property {(value: number) => number} l2p
 * @property {(pixel: number) => number} p2l
 */

/** @typedef {{points: {data: Trace, x: number, y: number, customdata?: number[]}[], event: MouseEvent}} ChartClick */

/**
 * An element that Plotly has drawn in.
 * @typedef {HTMLElement & Figure & {
 *   _fullLayout?: {xaxis?: Axis, yaxis: Axis},
 *   removeAllListeners?: (event: string) => void,
 *   on?: (event: string, listener: (click: ChartClick) => void) => void,
 * }} Graph
 */

/** @typedef {{at: number, project?: number, line?: string, job_id?: number, bus?: string, order?: number, hour?: number, from_hour?: number, taken?: string, by?: string, check?: string, crew?: string}} Row */
/** @typedef {{data: Row, displayed: boolean, setSelected: (on: boolean) => void}} RowNode */

/**
 * @typedef {object} GridApi
 * @property {() => boolean} isDestroyed
 * @property {() => unknown[]} getEditingCells
 * @property {(options: object) => void} refreshCells
 * @property {() => void} deselectAll
 * @property {(key: string) => RowNode | undefined} getRowNode
 * @property {(index: number) => RowNode | undefined} getDisplayedRowAtIndex
 * @property {(row: RowNode, position: string) => void} ensureNodeVisible
 * @property {(visit: (row: RowNode) => void) => void} forEachNodeAfterFilterAndSort
 */

export {};
