"""Random storms."""
