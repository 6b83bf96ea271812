"""Spending a budget on stronger lines, and siting switches (chapter 5)."""
