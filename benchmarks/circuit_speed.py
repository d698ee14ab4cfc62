"""`antq circuit` and `antq match` beside `antq sweep`, on 401 points: whole processes.

Usage: python benchmarks/circuit_speed.py
"""

import tempfile
from pathlib import Path

import antq

from common import ANTQ, measure, write_s1p

COMMANDS = [
    "circuit",
    "match",
    "match --at 144MHz",
    "match --band 135:155MHz --elements 4",
    "match --band 140:148MHz --band 435:445MHz --elements 4 --series E24 --inductor-q 50",
]


def main():
    dipole = antq.load(Path(__file__).parent.parent / "sample_data" / "dipole.s1p")
    with tempfile.TemporaryDirectory() as folder:
        path = write_s1p(Path(folder, "a.s1p"), dipole.frequency_hz[60:], dipole.z_ohm[60:])
        sweep = measure([*ANTQ, "sweep", path], 5)[0]
        print(f"{sweep:5.2f} s        sweep")
        for command in COMMANDS:
            time = measure([*ANTQ, *command.split(), path], 3)[0]
            print(f"{time:5.2f} s {time / sweep:5.1f}x {command}")


if __name__ == "__main__":
    main()
