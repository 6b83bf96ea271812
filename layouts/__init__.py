"""Pure functions from results to components, figures and map data."""
