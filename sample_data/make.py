"""Write the sample files. All are simulated: by nec2c (which must be on PATH) or a closed form.

Run from anywhere: python sample_data/make.py
The antennas are those of Yaghjian and Best (2005), section VI.
"""

import subprocess
import tempfile
from pathlib import Path

import numpy as np

HERE = Path(__file__).parent
LIGHT, FREE_SPACE_OHM = 299_792_458.0, 376.730313668

# name: (description, geometry cards, program cards, first MHz, step MHz, points)
WIRES = {
    "dipole": (
        "centre-fed dipole, 1 m long, 1 mm wire",
        ["GW 1 101 0 0 -0.5 0 0 0.5 0.0005"],
        ["EX 0 1 51 0 1 0"],
        (40, 1, 461),
    ),
    "loop": (
        "lossless circular loop, radius 0.348 m, 1 mm wire",
        ["GA 1 72 0.348 0 360 0.0005"],
        ["EX 0 1 1 0 1 0"],
        (30, 0.5, 401),
    ),
    "loop-lossy": (
        "copper circular loop, radius 0.348 m, 0.5 mm wire of 5.75e7 S/m",
        ["GA 1 72 0.348 0 360 0.00025"],
        ["LD 5 0 0 0 5.75e7", "EX 0 1 1 0 1 0"],
        (30, 0.5, 401),
    ),
    # The paper gives its Yagi's sizes only in a figure, so these are ordinary ones for 144 MHz.
    "yagi": (
        "3-element Yagi: 1.04, 0.98 and 0.92 m elements, 0.35 and 0.3 m apart, 1 mm wire",
        [
            "GW 1 51 0 0 -0.49 0 0 0.49 0.0005",
            "GW 2 51 -0.35 0 -0.52 -0.35 0 0.52 0.0005",
            "GW 3 51 0.3 0 -0.46 0.3 0 0.46 0.0005",
        ],
        ["EX 0 1 26 0 1 0"],
        (100, 1, 501),
    ),
    "folded-dipole": (
        "folded dipole, 0.96 m long, 2 mm wires 30 mm apart",
        [
            "GW 1 41 0 0 -0.48 0 0 0.48 0.001",
            "GW 2 41 0.03 0 -0.48 0.03 0 0.48 0.001",
            "GW 3 1 0 0 0.48 0.03 0 0.48 0.001",
            "GW 4 1 0 0 -0.48 0.03 0 -0.48 0.001",
        ],
        ["EX 0 1 21 0 1 0"],
        (60, 1, 201),
    ),
    "helix": (
        "normal-mode helix over a perfect ground: 6 turns, 40 mm across, 120 mm tall, 1 mm wire",
        [
            "GH 2 120 0.02 0.12 0.02 0.02 0.02 0.02 0.0005",
            "GM 0 0 0 0 0 0 0 0.012 2",
            "GW 1 2 0.02 0 0 0.02 0 0.012 0.0005",
        ],
        ["GN 1", "EX 0 1 1 0 1 0"],
        (120, 1, 161),
    ),
    "top-loaded-monopole": (
        "0.2 m monopole with four 0.15 m top wires, over a perfect ground, 1 mm wire",
        # nec2c converges slowly at a junction of five wires, so the segments are short.
        ["GW 2 54 0 0 0.2 0.15 0 0.2 0.0005", "GR 1 4", "GW 1 72 0 0 0 0 0 0.2 0.0005"],
        ["GN 1", "EX 0 1 1 0 1 0"],
        (60, 2, 101),
    ),
}


def run_nec(name: str) -> tuple[np.ndarray, np.ndarray]:
    """Write the deck, and solve it."""
    description, geometry, program, (first, step, points) = WIRES[name]
    sweep = f"FR 0 {points} 0 0 {first} {step}"
    end = "GE 1" if "GN 1" in program else "GE 0"
    cards = [f"CM {description}", "CE", *geometry, end, *program, sweep, "XQ", "EN"]
    deck = "\n".join(cards) + "\n"
    (HERE / f"{name}.nec").write_text(deck)
    return (first + step * np.arange(points)) * 1e6, solve(deck)


def solve(deck: str) -> np.ndarray:
    """The input impedances that nec2c gives."""
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in.nec").write_text(deck)
        subprocess.run(["nec2c", "-i", "in.nec", "-o", "out"], cwd=folder, check=True)
        lines = Path(folder, "out").read_text().splitlines()
    rows = [lines[k + 3].split() for k, line in enumerate(lines) if "ANTENNA INPUT PARAM" in line]
    return np.array([complex(float(row[6]), float(row[7])) for row in rows])


def lorentz_dipole(frequency: np.ndarray) -> np.ndarray:
    """The circuit of section VI-D: the dipole in the dielectric of eq. (98)."""
    omega, ratio = 2 * np.pi * frequency, frequency / 50e6
    permittivity = 1.5 + 1.2 / (1 - ratio**2 + 0.4j * ratio)
    radiation = FREE_SPACE_OHM * omega**2 * np.sqrt(permittivity.real) / (24 * np.pi * LIGHT**2)
    return radiation + 1j * omega * 0.45e-6 + 1 / (1j * omega * 2.5e-12 * permittivity)


def double_resonance(frequency: np.ndarray) -> np.ndarray:
    """A series LC feeding a shunt LC and 50 ohm, both of Q = 20 at 100 MHz."""
    detuning = 20j * (frequency / 100e6 - 100e6 / frequency)
    return 50 * (detuning + 1 / (1 + detuning))


def write_touchstone(
    name: str, comment: str, frequency: np.ndarray, z: np.ndarray, noise: float = 0.0
) -> None:
    """S11 on 50 ohm, with seeded noise on each part if asked."""
    s11 = (z - 50) / (z + 50)
    s11 += noise * np.random.default_rng(1).normal(size=2 * z.size).view(complex)
    header = f"! {comment}\n! Written by sample_data/make.py\n# MHz S RI R 50"
    table = np.column_stack([frequency / 1e6, s11.real, s11.imag])
    digits = "%.6f" if noise else "%.13f"
    np.savetxt(HERE / f"{name}.s1p", table, ["%g", digits, digits], header=header, comments="")


def main() -> None:
    for name, (description, *_) in WIRES.items():
        frequency, z = run_nec(name)
        write_touchstone(name, f"Simulated with nec2c: {description}", frequency, z)
        if name == "dipole":
            table = np.column_stack([frequency / 1e6, z.real, z.imag])
            header = f"# Simulated with nec2c: {description}\nFrequency (MHz),R (ohm),X (ohm)"
            np.savetxt(HERE / "dipole.csv", table, "%g", ",", header=header, comments="")
            comment = f"Simulated with nec2c, then noise of 0.003 added: {description}"
            write_touchstone("dipole-noisy", comment, frequency[60:], z[60:], noise=0.003)
    frequency = np.linspace(10e6, 160e6, 301)
    comment = "Simulated from a closed form: 1 m dipole in a Lorentz dielectric"
    write_touchstone("dipole-lorentz", comment, frequency, lorentz_dipole(frequency))
    frequency = np.linspace(85e6, 115e6, 301)
    comment = "Simulated from a closed form: series and shunt resonators of Q = 20 at 100 MHz"
    write_touchstone("double-resonance", comment, frequency, double_resonance(frequency))


if __name__ == "__main__":
    main()
