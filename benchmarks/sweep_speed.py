"""`antq sweep` beside the usual script: whole processes, Touchstone in and CSV out.

Usage: python benchmarks/sweep_speed.py
"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from common import ANTQ, dipole_circuit, measure, write_s1p

SCRIPT = Path(__file__).with_name("usual_script.py")


def main():
    print("   points  script s  antq s  ratio  noisy s  noisy/clean  peak MB  Q_B differs by")
    with tempfile.TemporaryDirectory() as folder:
        ours, theirs = Path(folder, "antq.csv"), Path(folder, "script.csv")
        for points, repeats in ((401, 5), (1601, 5), (10_001, 3), (100_001, 2), (1_000_001, 1)):
            f = np.linspace(100e6, 350e6, points)
            clean = write_s1p(Path(folder, "clean.s1p"), f, dipole_circuit(f))
            noisy = write_s1p(Path(folder, "noisy.s1p"), f, dipole_circuit(f), noise=0.003)
            noisy_time, noisy_peak = measure([*ANTQ, "sweep", noisy, "-o", ours], repeats)
            time, peak = measure([*ANTQ, "sweep", clean, "-o", ours], repeats)
            script_time = difference = np.nan
            if points < 1_000_000:
                script_time = measure([sys.executable, SCRIPT, clean, theirs], repeats)[0]
                q_b = np.genfromtxt(ours, delimiter=",", skip_header=1, usecols=8)
                expected = np.loadtxt(theirs, delimiter=",", usecols=6)
                difference = np.nanmax(np.abs(q_b / expected - 1))
            print(
                f"{points:9,} {script_time:9.2f} {time:7.2f} {time / script_time:6.3f}"
                f" {noisy_time:8.2f} {noisy_time / time:12.2f} {max(peak, noisy_peak):8.0f}"
                f" {difference:15.0e}"
            )


if __name__ == "__main__":
    main()
