"""The plan, and what is read from it."""
