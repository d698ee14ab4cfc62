"""The commands that join the other parts: a trace's Q beside its limits, and the report."""
