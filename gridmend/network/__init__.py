"""The feeder, its zones and the repair tree."""
