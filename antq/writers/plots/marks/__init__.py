"""What several plots draw over their curves: bands, limits, labels and the Smith grid."""
