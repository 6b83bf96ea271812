"""Questions about a study beyond its plan. Each asks `planning` for its problems."""
