"""Tuning, exact bands, Q, resonances, the reference plane and checks."""
