// The shapes of what layouts/map_data.py, map_flows.py and content.py send. No page loads this file.

/** @typedef {{x: number, y: number}} Point */
/** @typedef {{left: number, top: number, right: number, bottom: number}} Box */
/** @typedef {[begins: number, hours: number]} Shift */
/** @typedef {{start: number, zone: string, secondWeek: number}} StormClock `start` is in ms. */
/** @typedef {"line" | "bus"} Kind */
/** @typedef {{kind: Kind, index: number}} Item A line or a bus. */

/**
 * @typedef {object} Buses
 * @property {string[]} name
 * @property {string[]} label
 * @property {number[]} x
 * @property {number[]} y
 * @property {number[] | null} kw
 * @property {number[] | null} customers
 * @property {number[]} size How large to draw the load, from 0 to 1.
 */

/**
 * @typedef {object} Lines
 * @property {string[]} name
 * @property {number[]} from
 * @property {number[]} to
 * @property {Record<number, number[] | undefined>} bends The x and y of each point between its ends.
 * @property {(number | null)[]} km
 * @property {number[]} thickness
 */

/**
 * A column for each fact, and a row for each part of a road.
 * @typedef {object} RoadData
 * @property {string[]} id That of its road.
 * @property {number[]} direction 1 if it is one-way as drawn, -1 if against that, and else 0.
 * @property {number[]} first Where it begins in `points`. There is one more, for the end.
 * @property {number[]} points The x and y of each point in turn.
 */

/** @typedef {Point & {scale: number}} Earth Ties map points to the Web Mercator square. */

/**
 * @typedef {object} NetworkData
 * @property {Buses} buses
 * @property {Lines} lines
 * @property {number[]} sources
 * @property {Earth | null} earth
 * @property {RoadData | null} roads
 */

/**
 * A column for each fact, and a row for each job. A line may have several jobs, which may overlap.
 * @typedef {object} Repairs
 * @property {number[]} line
 * @property {number[]} crew Counted from 1.
 * @property {number[]} departure
 * @property {number[]} arrival
 * @property {number[]} start
 * @property {number[]} finish
 */

/**
 * The share of `total` that has power from each of the hours on.
 * @typedef {{hours: number[], restored: number[], total: number}} Curve
 */

/**
 * One plan, as it is played.
 * @typedef {object} Scene
 * @property {number} horizon
 * @property {Repairs} repairs
 * @property {(number | null)[]} busHours When each bus has power for good, or null for never.
 * @property {{spans: Span[], buses: number[]}[]} outages Of buses that lose power after hour 0.
 * @property {number[] | null} failed For each of the repairs: when its line fails. Null if all are 0.
 * @property {[line: number, failed: number, assumedEnd: number][]} held The jobs that have no crew.
 * @property {number[]} ties The lines that are normally open.
 * @property {[line: number, hour: number, closes: boolean][]} moves In order of time.
 * @property {[line: number, from: number, until: number][]} backFed While its power would be a tie's.
 * @property {boolean} hasHeldBack Whether the limits keep a line open.
 * @property {boolean} hasFlows Whether loadings and voltages can be asked for.
 * @property {(Point & {name: string})[]} depots There are none unless crews drive.
 * @property {number[]} depotOfCrew With no roster, all start from the first.
 * @property {number[][]} ways For each of the repairs, if crews drive on roads: x and y along them.
 * @property {number[]} closedRoads Parts of the feeder's roads.
 * @property {string[]} crewNames Those of the roster.
 * @property {Shift[] | null} shifts For each of the repairs. Null if no crew rests.
 * @property {boolean} hasRoster
 * @property {boolean} hasManyCrews More than the timeline has rows.
 * @property {boolean} hasAreas
 * @property {boolean} hasTickets
 * @property {Record<string, number>} tickets The line of each.
 * @property {StormClock | null} clock
 * @property {(Point & {row: number})[]} doubts Tickets to settle, each with its row in their table.
 * @property {number | null} now The hour from which the storm was planned again.
 * @property {number[] | null} switches Null if every line has one.
 * @property {number[] | null} zones The bus at the head of each bus's zone.
 * @property {Record<number, number>} critical Priority factors, by bus.
 * @property {Curve & {harm: number[]}} curve
 * @property {Record<string, Curve>} loads By unit.
 * @property {string} unit
 */

/**
 * One quantity for every state and line.
 * @typedef {object} FlowScale
 * @property {string} title
 * @property {string} how
 * @property {string} codes Bytes in base 64. A value is `least` plus `step` times its code less 1.
 * @property {number} least
 * @property {number} step
 * @property {string} unit
 * @property {number} decimals
 * @property {number[]} limits Where each class but the worst ends, from the safest on.
 * @property {[label: string, colour: string][]} classes The last is for a code of 0.
 */

/** @typedef {{hours: number[], isThinned: boolean, loading: FlowScale, voltage: FlowScale}} FlowData */

/** @typedef {{track: Point[], width: number}} Footprint Where a storm's wind is strong. */

/**
 * A view's own colours for the lines.
 * @typedef {object} Overlay
 * @property {string} title
 * @property {[label: string, colour: string][]} classes
 * @property {number[]} lines Each line's place in `classes`, or -1.
 * @property {Record<number, string>} details By line.
 * @property {number} bolder
 * @property {boolean} damage
 * @property {Footprint | null} footprint
 * @property {{lines: number[], kind: number}[]} [groups] Projects, which are numbered on the map.
 * @property {number} [picked] The one group to show.
 */

export {};

/** @typedef {[from: number, until: number]} Span */
