"""The strip dipole, loop and inverted L of Gustafsson and Jonsson (2015), sections 6.3 to 6.5.

Usage: python examples/gustafsson_jonsson.py [FOLDER]    (needs the plot extra)
"""

import sys
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

import antq

LIGHT = 299_792_458.0
# Rectangles (x0, x1, y0, y1) for a length of 1 m, the feed, and the largest length in wavelengths.
# The paper gives the outlines; the widths of the last two and their feeds are chosen here.
ANTENNAS = {
    "strip dipole": ([(0, 1, 0, 0.01)], (0.5, 0.005, 0), 1.5),
    "loop": (
        [(0, 1, 0, 0.02), (0, 1, 0.48, 0.5), (0, 0.02, 0.02, 0.48), (0.98, 1, 0.02, 0.48)],
        (0.01, 0.25, 0),
        0.8,
    ),
    "inverted L": (
        [(0, 0.85, 0, 0.5), (0.85, 0.98, 0, 0.02), (0.98, 1, 0, 0.5)],
        (0.87, 0.01, 0),
        0.6,
    ),
}


def mesh(rectangles):
    """antq joins rectangles that touch, and refines them."""
    corners = [(r[i], r[j], 0) for r in rectangles for i, j in ((0, 2), (1, 2), (1, 3), (0, 3))]
    triangles = 4 * np.arange(len(rectangles))[:, None, None] + [[0, 1, 2], [0, 2, 3]]
    return np.array(corners), triangles.reshape(-1, 3)


def main():
    figure = Figure(figsize=(10, 3.4), layout="constrained")
    for axes, (name, (parts, feed, top)) in zip(
        figure.subplots(1, 3), ANTENNAS.items(), strict=True
    ):
        size = np.linspace(0.08, top, 90)
        result = antq.simulate(mesh(parts), feed=feed, frequencies=size * LIGHT)
        circuit = antq.circuit(antq.Impedance(size * LIGHT, result.r_ohm + 1j * result.x_ohm))
        axes.semilogy(size, result.q_stored, "k", label="stored energy")
        axes.semilogy(size, circuit.q_brune, "--", label="Brune")
        axes.semilogy(size, result.q_z, ":", label="$Q_Z$")
        axes.set(title=name, xlabel=r"$\ell/\lambda$", ylabel="$Q$", ylim=(1, 1000))
        axes.legend()
        high = result.q_stored > 10
        brune, q_z = (
            np.abs(q / result.q_stored - 1)[high].max() for q in (circuit.q_brune, result.q_z)
        )
        print(f"{name}: where Q > 10, Brune is within {brune:.1%} and Q_Z within {q_z:.1%}")
    figure.savefig(Path(*sys.argv[1:2], "gustafsson-jonsson.png"), dpi=90)


if __name__ == "__main__":
    main()
