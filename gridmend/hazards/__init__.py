"""Wind fields, fragility, and the damage that they do."""
