"""`antq check` on a lot of 300 clean files, beside one of them: whole processes.

Usage: python benchmarks/many_files.py
"""

import tempfile
from pathlib import Path

import numpy as np

from common import ANTQ, dipole_circuit, measure, write_s1p

CHECKS = "--band 145:147MHz --max-vswr 2 --at 146MHz --max-q 20 --min-fbw 1% --resonance 140:150MHz"


def main():
    f = np.linspace(100e6, 250e6, 301)
    scales = 1 + 0.002 * np.random.default_rng(0).normal(size=300)
    print("digits  one file s  300 files s  ratio")
    for digits in (12, 6):
        with tempfile.TemporaryDirectory() as folder:
            lot = [
                write_s1p(Path(folder, f"{k}.s1p"), f, dipole_circuit(f * scale), digits=digits)
                for k, scale in enumerate(scales)
            ]
            one = measure([*ANTQ, "check", lot[0], *CHECKS.split()], 5)[0]
            many = measure([*ANTQ, "check", *lot, *CHECKS.split()], 3)[0]
        print(f"{digits:6} {one:11.2f} {many:12.2f} {many / one:6.1f}")


if __name__ == "__main__":
    main()
