"""Turns tickets, marks and sheets into reports in a storm's record."""
