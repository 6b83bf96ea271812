"""The Harden view."""
