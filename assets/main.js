// Where the dashboard starts.
import "./base.js";
import "./workspace/actions.js";
import "./workspace/app.js";
import "./workspace/grids.js";
import "./workspace/placing.js";
import "./workspace/stage.js";
import "./workspace/views.js";
