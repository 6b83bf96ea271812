"""Drives along a feeder's roads: their graph, the search for quickest routes, and the times kept."""
