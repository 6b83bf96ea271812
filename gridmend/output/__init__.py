"""Results as tables, JSON, exports and sentences."""
