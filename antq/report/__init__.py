"""Results to table, CSV, JSON, JUnit, plots and HTML."""
