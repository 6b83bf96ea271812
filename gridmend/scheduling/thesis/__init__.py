"""The thesis's methods of ordering the repairs."""
