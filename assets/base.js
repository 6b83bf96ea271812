// Hands the modules to the scripts that do not yet import them.
import { element, icon, setText } from "./common/dom.js";
import { Emitter } from "./common/emitter.js";
import { figure } from "./common/numbers.js";
import { BrowserStorage } from "./common/storage.js";
import { prepare, Brush } from "./map/brush.js";
import { showHover } from "./map/hover.js";
import { Network } from "./map/network.js";
import { overlayKey } from "./map/overlay_key.js";
import { Picture } from "./map/picture.js";
import { mountSearch } from "./map/search.js";
import { Tiles } from "./map/tiles.js";
import { zoneTint } from "./map/tints.js";
import { Viewport } from "./map/viewport.js";
import { ChartCursors } from "./playback/chart_cursor.js";
import { Clock } from "./playback/clock.js";
import { Restoration } from "./playback/restoration.js";
import { RunningFigures } from "./playback/running_figures.js";
import { mountTransport } from "./playback/transport.js";
import { Present } from "./present/present.js";
import { Editor } from "./workspace/editor.js";
import { mountJobBar } from "./workspace/job_bar.js";
import { Jobs } from "./workspace/jobs.js";

window.Gridmend = {
  element,
  icon,
  setText,
  Emitter,
  figure,
  prepare,
  Brush,
  showHover,
  Network,
  overlayKey,
  Picture,
  mountSearch,
  Tiles,
  zoneTint,
  Viewport,
  ChartCursors,
  Clock,
  Restoration,
  RunningFigures,
  mountTransport,
  Present,
  Editor,
  mountJobBar,
  Jobs,
  CHART_CONFIG: { displayModeBar: false, showSendToCloud: false, responsive: true },
  storage: new BrowserStorage(window),
};
