"""How the ties are used: one radial tree (section 6.1), or a sequence of states within limits."""
