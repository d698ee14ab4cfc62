"""What the benchmarks share: a test antenna, and the timing of whole processes."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

ANTQ = [sys.executable, "-m", "antq"]


def dipole_circuit(f):
    """The four-element model of a 1 m dipole: resonant near 144 MHz, antiresonant near 270."""
    s = 2j * np.pi * f
    return 1 / (s * 3.0e-12) + 1 / (1 / 2500 + 1 / (s * 0.29e-6) + s * 1.17e-12)


def write_s1p(path, f, z, noise=0.0, seed=0, digits=12):
    """S11 on 50 ohm, with seeded noise on each part."""
    s11 = (z - 50) / (z + 50)
    s11 = s11 + noise * np.random.default_rng(seed).normal(size=2 * f.size).view(complex)
    table = np.column_stack([f, s11.real, s11.imag])
    formats = ["%.12g", f"%.{digits}f", f"%.{digits}f"]
    np.savetxt(path, table, formats, header="# Hz S RI R 50", comments="")
    return Path(path)


def measure(command, repeats=1):
    """The least wall time in seconds over the runs, and the peak memory in MB."""
    times, peak = [], 0.0
    for _ in range(repeats):
        start = time.perf_counter()
        process = subprocess.Popen(
            list(map(str, command)), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        times.append(time.perf_counter() - start)
        process.returncode = os.waitstatus_to_exitcode(status)
        if process.returncode:
            raise subprocess.CalledProcessError(process.returncode, command)
        peak = max(peak, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3))
    return min(times), peak
