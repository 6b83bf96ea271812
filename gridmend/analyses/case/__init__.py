"""A hardening case: the storms to expect, the projects to build, and what they are worth."""
