"""Bytes to Impedance: decoding, Touchstone, tables and NEC output."""
