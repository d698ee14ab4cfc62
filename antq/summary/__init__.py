"""What a report says first, gathered from the checks, the bands, the limits and the network."""
