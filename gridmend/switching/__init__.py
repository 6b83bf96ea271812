"""Choosing one radial tree when ties may close (section 6.1)."""
