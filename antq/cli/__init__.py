"""One short file per command: parse, call, hand to report."""
