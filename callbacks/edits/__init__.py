"""The edits that the browser can ask for."""
