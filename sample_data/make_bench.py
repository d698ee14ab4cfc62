"""Write the stand-ins for measurements, in bench/. All are simulated, and then given noise.

Run from anywhere, with nec2c on PATH: python sample_data/make_bench.py
"""

from itertools import pairwise

import numpy as np
from make import HERE, LIGHT, solve, write_touchstone

NOISE = 0.001
LOOP_DECK = """\
CM a loop 1 m across, of 22 mm tube, with no loss and no tuning
CE
GA 1 36 0.5 0 360 0.011
GE 0
EX 0 1 1 0 1 0
FR 0 21 0 0 13 0.1
XQ
EN
"""
LOOP_HZ, LOOP_LOSS_OHM = 14.1e6, 0.1


def board() -> None:
    """A ground of 85 x 50 mm as a grid of wires, and an inverted F in the last 15 mm."""
    xs, ys = np.linspace(0, 85, 9), np.linspace(0, 50, 6)
    grid = [((a, y), (b, y)) for a, b in pairwise(xs) for y in ys]
    grid += [((x, a), (x, b)) for a, b in pairwise(ys) for x in xs]
    arm = [(85, 0), (100, 0), (100, 10), (100, 50), (92.5, 50), (92.5, 21)]
    wires = [(((85, 10), (100, 10)), 0.4), *((each, 0.4) for each in pairwise(arm))]
    cards = []
    for tag, ((a, b), radius) in enumerate(wires + [(each, 1.0) for each in grid], 1):
        segments = 3 if tag == 1 else max(round(np.hypot(*np.subtract(a, b)) / 7.5), 1)
        cards.append(f"GW {tag} {segments} {a[0]:g} {a[1]:g} 0 {b[0]:g} {b[1]:g} 0 {radius}")
    program = ["GS 0 0 0.001", "GE 0", "EX 0 1 2 0 1 0", "FR 0 401 0 0 700 1", "XQ", "EN"]
    z = solve("\n".join(["CE", *cards, *program]) + "\n")
    save("board", "an inverted F at the end of a 100 x 50 mm board", np.arange(700, 1101) * 1e6, z)


def loop() -> None:
    """Tuned by a capacitor, coupled by a small loop, and measured through 6 m of coax."""
    (HERE / "bench" / "loop.nec").write_text(LOOP_DECK)
    coarse, z = 13e6 + 0.1e6 * np.arange(21), solve(LOOP_DECK)
    frequency = np.linspace(14.04e6, 14.16e6, 401)

    def bare(f: np.ndarray | float) -> np.ndarray:
        return np.polyval(np.polyfit(coarse / LOOP_HZ - 1, z, 4), f / LOOP_HZ - 1)

    own = bare(LOOP_HZ)
    tuned = bare(frequency) + LOOP_LOSS_OHM - 1j * own.imag * LOOP_HZ / frequency
    coupling_ohm = 25.0  # the reactance of the small loop, and a mutual one that about matches it
    mutual = np.sqrt(60 * (own.real + LOOP_LOSS_OHM))
    at_the_loop = 1j * coupling_ohm + mutual**2 / tuned
    delay, loss_db = 6 / (0.66 * LIGHT), 0.35
    both_ways = 10 ** (-loss_db / 10) * np.exp(-4j * np.pi * frequency * delay)
    s11 = both_ways * (at_the_loop - 50) / (at_the_loop + 50)
    save("loop", "a magnetic loop behind 6 m of coax", frequency, 50 * (1 + s11) / (1 - s11))
    print(f"the loop's efficiency is {own.real / (own.real + LOOP_LOSS_OHM):.1%}")


def tag() -> None:
    """A resonant dipole of Q = 12 that is coupled to a small loop across the chip."""
    frequency = np.linspace(800e6, 1050e6, 251)
    omega = 2 * np.pi * frequency
    dipole = 30 * (1 + 12j * (frequency / 925e6 - 925e6 / frequency))
    z = 0.5 + 1j * omega * 21.6e-9 + (omega * 3.9e-9) ** 2 / dipole
    save("tag", "an RFID tag for a chip of 1.1 kohm and 1.36 pF", frequency, z)


def save(name: str, description: str, frequency: np.ndarray, z: np.ndarray) -> None:
    # The word "simulated" in a header would stop antq from treating it as a measurement.
    comment = f"Computed, with noise of {NOISE} added: {description}"
    write_touchstone(f"bench/{name}", comment, frequency, z, noise=NOISE)


if __name__ == "__main__":
    board()
    loop()
    tag()
