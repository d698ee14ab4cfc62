"""The sample decks, solved by antq, beside the impedances that nec2c gave for them.

Usage: python examples/against_nec2c.py
"""

from pathlib import Path

import numpy as np

import antq

SAMPLES = Path(__file__).parent.parent / "sample_data"


def resonances(frequency, x):
    k = np.flatnonzero(x[:-1] * x[1:] < 0)
    return frequency[k] - x[k] * (frequency[k + 1] - frequency[k]) / (x[k + 1] - x[k])


def main():
    print("deck                      MHz  X = 0   worst  Q_Z median   worst  balance")
    for deck in sorted(SAMPLES.glob("*.nec")):
        if not deck.with_suffix(".s1p").exists():
            continue
        ours, theirs = antq.simulate(deck), antq.load(deck.with_suffix(".s1p"))
        f = theirs.frequency_hz
        shift = np.abs(resonances(f, ours.x_ohm) / resonances(f, theirs.z_ohm.imag) - 1)
        apart = np.abs(ours.q_z / antq.sweep(theirs).q_z - 1)
        print(
            f"{deck.stem:20} {f[0] / 1e6:4.0f}-{f[-1] / 1e6:3.0f} {shift.size:6}",
            f"{shift.max():7.2%} {np.median(apart):11.2%} {apart.max():7.2%}",
            f"{ours.settings['models'][0]['power_balance']:8.0e}",
        )


if __name__ == "__main__":
    main()
