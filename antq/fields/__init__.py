"""Wires and surfaces by the method of moments: stored energy, exact Q, and bounds for a shape."""
