"""The stages of a search. `rows.py` says which each method has, when, and with how much work."""
