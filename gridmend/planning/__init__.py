"""The one route from a study to a problem, and from decisions to a plan."""
