"""What the wires can carry: a fast screen, and a power flow in OpenDSS."""
