"""Uncertain repair times, and runs of a plan under them."""
