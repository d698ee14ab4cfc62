"""The report: one HTML page that opens with a summary, of one antenna or of a lot."""
