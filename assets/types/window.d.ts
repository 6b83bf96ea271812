// All that the scripts read from the window, or put on it.
import type { DashClientside, Plotly } from "./libraries.js";

declare global {
  interface Window {
    /** The handle by which tests and benchmarks drive the page. */
    Gridmend?: { app: import("../workspace/app.js").App };
    dash_clientside: DashClientside;
    dashAgGridFunctions?: object;
    dashAgGridComponentFunctions?: object;
    React: { createElement: (tag: string, properties: object, child?: object) => object };
    /** Dash loads it along with the first chart. */
    Plotly?: Plotly;
  }
}
