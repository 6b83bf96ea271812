// Hands the modules to the scripts that do not yet import them.
import { BrowserStorage } from "./common/storage.js";
import { Viewport } from "./map/viewport.js";
import { ChartCursors } from "./playback/chart_cursor.js";
import { Clock } from "./playback/clock.js";
import { Present } from "./present/present.js";
import { SILENT, watchRequests } from "./workspace/connection.js";
import { Controls } from "./workspace/controls.js";
import { showDialog } from "./workspace/dialogs.js";
import { Editor } from "./workspace/editor.js";
import { Files, showImportReport } from "./workspace/files.js";
import { Grids } from "./workspace/grids.js";
import { mountJobBar } from "./workspace/job_bar.js";
import { Jobs } from "./workspace/jobs.js";
import { originOf, say, clearMessages } from "./workspace/messages.js";
import { saveMap, saveChart } from "./workspace/pictures.js";
import { createLink, copyLink, taskInAddress, showSharedView } from "./workspace/sharing.js";
import { Stage } from "./workspace/stage.js";
import { Views } from "./workspace/views.js";

window.Gridmend = {
  Viewport,
  ChartCursors,
  Clock,
  Present,
  SILENT,
  watchRequests,
  Controls,
  showDialog,
  Editor,
  Files,
  showImportReport,
  Grids,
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
  Stage,
  Views,
  CHART_CONFIG: { displayModeBar: false, showSendToCloud: false, responsive: true },
  storage: new BrowserStorage(window),
};
