"""Errors, quantities, limits, arrays and clock times, which every other package uses."""
