// Where the dashboard starts.
import "./base.js";
import "./workspace/actions.js";
import "./workspace/app.js";
import "./workspace/connection.js";
import "./workspace/controls.js";
import "./workspace/files.js";
import "./workspace/grids.js";
import "./workspace/pictures.js";
import "./workspace/placing.js";
import "./workspace/sharing.js";
import "./workspace/stage.js";
import "./workspace/views.js";
