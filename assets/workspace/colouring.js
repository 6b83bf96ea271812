// Fetches the plan's loadings and voltages when the map is to be coloured by them.
import { Flows } from "../map/flows.js";

/** @import { FlowData, Scene } from "../types/feeder.js" */
/** @import { Refusal } from "../types/messages.js" */
/** @import { App } from "./app.js" */

export class Colouring {
  #app;
  /** @type {{scene: Scene, data: FlowData | null} | null} */
  #asked = null;

  /** @param {App} app */
  constructor(app) {
    this.#app = app;
  }

  /** For a new plan, or another choice of colours. */
  async refresh() {
    const { stage, preferences } = this.#app;
    const scene = stage.restoration?.scene;
    if (!scene?.hasFlows || preferences.colour === "power") {
      stage.setFlows(null);
      return;
    }
    if (this.#asked?.scene === scene && this.#asked.data) {
      stage.setFlows(new Flows(this.#asked.data, preferences.colour));
      return;
    }
    stage.setFlows(null, "Working out the flows…");
    if (this.#asked?.scene === scene) return;
    this.#asked = { scene, data: null };
    /** @type {FlowData | Refusal | null} */
    const data = await this.#app.ask("flows", {});
    if (!data || this.#asked.scene !== scene) return;
    if ("problems" in data) {
      this.#asked = null;
      stage.setFlows(null);
    } else {
      this.#asked.data = data;
      this.refresh();
    }
  }
}
