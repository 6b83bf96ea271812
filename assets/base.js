// Hands the modules to the scripts that do not yet import them.
import { Emitter } from "./common/emitter.js";
import { figure } from "./common/numbers.js";
import { BrowserStorage } from "./common/storage.js";
import { Brush } from "./map/brush.js";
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
import { SILENT, watchRequests } from "./workspace/connection.js";
import { Controls } from "./workspace/controls.js";
import { showDialog } from "./workspace/dialogs.js";
import { Editor } from "./workspace/editor.js";
import { Files, showImportReport } from "./workspace/files.js";
import { mountJobBar } from "./workspace/job_bar.js";
import { Jobs } from "./workspace/jobs.js";
import { originOf, say, clearMessages } from "./workspace/messages.js";
import { saveMap, saveChart } from "./workspace/pictures.js";
import { createLink, copyLink, taskInAddress, showSharedView } from "./workspace/sharing.js";

window.Gridmend = {
  Emitter,
  figure,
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
  SILENT,
  watchRequests,
  Controls,
  showDialog,
  Editor,
  Files,
  showImportReport,
  mountJobBar,
  Jobs,
  originOf,
  say,
  clearMessages,
  saveMap,
  saveChart,
  createLink,
  copyLink,
  taskInAddress,
  showSharedView,
  CHART_CONFIG: { displayModeBar: false, showSendToCloud: false, responsive: true },
  storage: new BrowserStorage(window),
};
