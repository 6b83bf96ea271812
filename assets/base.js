// Hands the modules to the scripts that do not yet import them.
import { element, icon, setText } from "./common/dom.js";
import { Emitter } from "./common/emitter.js";
import { figure, percentRestored, countUpTo } from "./common/numbers.js";
import { BrowserStorage } from "./common/storage.js";

window.Gridmend = {
  element,
  icon,
  setText,
  Emitter,
  figure,
  percentRestored,
  countUpTo,
  CHART_CONFIG: { displayModeBar: false, showSendToCloud: false, responsive: true },
  storage: new BrowserStorage(window),
};
