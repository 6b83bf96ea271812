// Where the dashboard starts.
import "./base.js";
import "./workspace/actions.js";
import "./workspace/app.js";
