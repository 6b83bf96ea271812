"""A feeder, its storm's record, and the options that are set on it."""
