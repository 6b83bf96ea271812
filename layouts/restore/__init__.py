"""The Restore view."""
