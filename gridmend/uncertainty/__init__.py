"""Uncertain repair times, and storms that have not happened yet."""
