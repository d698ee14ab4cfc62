"""The script that people write today: scikit-rf, a SciPy spline, and brentq at each frequency.

Usage: python benchmarks/usual_script.py IN.s1p OUT.csv
"""

import sys

import numpy as np
from scipy.interpolate import CubicSpline
from scipy.optimize import brentq
from skrf.io import Touchstone

GAMMA = 0.2  # VSWR 1.5

f, s = Touchstone(sys.argv[1]).get_sparameter_arrays()
z = 50 * (1 + s[:, 0, 0]) / (1 - s[:, 0, 0])
spline = CubicSpline(f, z)
slope = spline(f, 1) + 1j * abs(z.imag) / f
q_z = f * abs(slope) / (2 * z.real)


def excess(at, f0, z0):
    tuned = spline(at) - 1j * z0.imag * (at / f0 if z0.imag < 0 else f0 / at)
    return abs((tuned - z0.real) / (tuned + z0.real)) - GAMMA


def edge(f0, z0, step):
    while f[0] <= f0 + step <= f[-1]:
        if excess(f0 + step, f0, z0) > 0:
            return brentq(excess, f0, f0 + step, args=(f0, z0))
        step *= 2
    return np.nan


low, high = (
    np.array([edge(f0, z0, sign * 0.3 * f0 / q) for f0, z0, q in zip(f, z, q_z, strict=True)])
    for sign in (-1, 1)
)
q_b = 0.5 / np.sqrt(1.5) * f / (high - low)
q_cv = f * slope.imag / (2 * z.real)
table = np.column_stack([f, z.real, z.imag, low, high, (high - low) / f, q_b, q_z, q_cv])
np.savetxt(sys.argv[2], table, delimiter=",", header="f,r,x,low,high,fbw,q_b,q_z,q_cv")
