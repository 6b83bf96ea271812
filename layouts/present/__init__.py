"""The Present mode."""
