"""The positive-real fit, Brune synthesis, Fano limits and matching networks."""
