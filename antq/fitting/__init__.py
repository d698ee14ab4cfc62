"""Samples to a smooth model of Z(f), its slope and their uncertainty."""
