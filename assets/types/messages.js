// What the page and callbacks/ say to each other, and what the browser keeps. No page loads this.

/** @import { Scenario } from "../scenarios/record.js" */
/** @import { Box, NetworkData, Overlay, Scene } from "./feeder.js" */
/** @import { Figure } from "./libraries.js" */

/**
 * Only the server understands all of them.
 * @typedef {{
 *   options?: {hardening: {threat: string}, harden_view: {question: string}, storm: {shape: string}},
 *   record?: {jobs: {line: string}[], orders: object | null, kept: object | null},
 *   [name: string]: unknown,
 * }} Settings
 */

/**
 * @typedef {object} Study
 * @property {string} base The feeder that it starts from.
 * @property {Settings | null} settings Null for that feeder's own.
 */

/**
 * A change to a study. callbacks/edits/ knows each kind's details.
 * @typedef {{kind: string, field?: string, [detail: string]: unknown}} Edit
 */

/** @typedef {{title: string, runs?: number, run?: number}} Preview A plan that a view offers. */
/** @typedef {Study & {outcome: object | null, preview?: Preview | null, name?: string}} Shown */
/** @typedef {{notes: string[], warnings: string[]}} ImportReport */
/** @typedef {Record<string, Record<string, unknown>>} ControlProperties By id. */
/** @typedef {{problems: string[], consent?: string}} Refusal With `consent`, it is a question. */

/**
 * Where the user is in the storm and on the map. A share link adds the open view.
 * @typedef {object} Place
 * @property {string} base
 * @property {number} hour
 * @property {Box | null} box
 * @property {Record<string, string>} [controls]
 * @property {boolean} [zones]
 */

/** @typedef {{state: Study, pinned: Study | null, place: Place, name?: string | null}} Shared */

/**
 * @typedef {object} Compared
 * @property {string} name
 * @property {Study | null} state The open scenario has none here.
 * @property {number} [unanswered] How many of its edits are not in that state.
 */

/**
 * One entry in the editor's queue.
 * @typedef {object} Task
 * @property {"edit" | "undo" | "redo" | "reset" | "draw" | "open"} kind
 * @property {Edit} [edit]
 * @property {string} [origin] The message slot in which a refusal will appear.
 * @property {() => Scenario} [read] Gives the scenario to open, as it is by then.
 * @property {(title: string) => string} [naming] Names that scenario after its feeder.
 * @property {boolean} [follows] Whether it opens the same scenario, as another tab has changed it.
 * @property {string} [replaces] The base that the scenario had, if it opens on another.
 * @property {"own" | "example"} [fallback] What stands in for a scenario that would not open.
 * @property {Shared} [shared]
 * @property {Preview | null} [preview] To draw in place of the study's own plan.
 * @property {boolean} [play]
 * @property {string[]} [notice] To say once it is drawn.
 * @property {ImportReport} [report] To show once it is drawn.
 */

/**
 * @typedef {object} EditRequest
 * @property {number} serial
 * @property {Study} state
 * @property {Edit} [edit]
 * @property {string} [drawn] Names the network that the browser already has.
 * @property {object | null} [outcome] The best plan so far, in case the server has lost it.
 * @property {Preview | null} [preview]
 */

/**
 * @typedef {object} Reply
 * @property {number} serial
 * @property {Study} state
 * @property {Shown} shown
 * @property {boolean} pending Whether a job could improve the plan.
 * @property {string} title
 * @property {boolean} isPlain Whether the study is in the thesis's model.
 * @property {ImportReport} report
 * @property {NetworkData | null} network Null if the browser already has it.
 * @property {string} drawn
 * @property {Scene} scene
 * @property {ControlProperties} controls
 * @property {ControlProperties} [page] New properties for components.
 */

/**
 * @typedef {object} JobStatus
 * @property {string} token
 * @property {string} title
 * @property {number} share How far the present step has come.
 * @property {number} done How many steps have their result.
 * @property {number} [place] In line, while it waits for others' jobs.
 * @property {boolean} [ended]
 * @property {string[]} [problems]
 */

/** @typedef {{title?: string, scene: Scene, overlay?: Overlay | null}} PaneContent */

/**
 * @typedef {object} Slide
 * @property {string} sentence
 * @property {string} caption
 * @property {PaneContent[]} panes
 * @property {[label: string, values: string[]][]} figures With a value for each pane.
 * @property {Figure} chart
 */

/** @typedef {{network: NetworkData, slides: Slide[]}} Deck */

/**
 * @typedef {object} ViewContent
 * @property {Overlay | null} overlay
 * @property {Record<string, Preview>} previews By the name that their button carries.
 * @property {string[]} tables The tabs that have a table to download.
 * @property {ControlProperties} controls
 */

/** @typedef {{tabs: string[]} & ({stale: true} | ViewContent)} PanelReply */
/** @typedef {{pending: boolean, page?: ControlProperties} & ({deck: Deck | null} | PanelReply)} ViewReply */

/**
 * The values of the controls that are not part of the study, by id.
 * @typedef {{
 *   tool: string,
 *   colour: "power" | "loading" | "voltage",
 *   dock: string,
 *   view: string,
 *   question: string,
 *   "tool-hours": number | "",
 *   "tool-factor": number | "",
 *   "storm-percent": number | "",
 *   "storm-seed": number | "",
 *   "colour-zones": boolean,
 *   "timeline-crews"?: string,
 * }} Preferences
 */

export {};
