"""The error in Q_Z on noisy data: antq beside numpy.gradient and a Savitzky-Golay filter.

Usage: python benchmarks/accuracy.py [SEEDS]
"""

import sys
from pathlib import Path

import numpy as np
from scipy.signal import savgol_filter

import antq

from common import dipole_circuit

NOISE = 0.003
DIPOLE = antq.load(Path(__file__).parent.parent / "sample_data" / "dipole.s1p")


def loop(f):
    """A small transmitting loop of Q = 500 at 14 MHz, with its coupling loop."""
    return 15j * f / 14e6 + 55 / (1 + 500j * (f / 14e6 - 14e6 / f))


def double_resonance(f):
    """Series and shunt resonators of Q = 30 and 12."""
    detuning = 1j * (f / 100e6 - 100e6 / f)
    return 50 * (30 * detuning + 1 / (1 + 12 * detuning))


def q_z(f, z, slope):
    return f * np.abs(slope + 1j * np.abs(z.imag) / f) / (2 * z.real)


def closed_form(z_of, low, high, points=401):
    f = np.linspace(low, high, points)
    return f, z_of(f), q_z(f, z_of(f), (z_of(f * (1 + 1e-7)) - z_of(f * (1 - 1e-7))) / (2e-7 * f))


def simulated():
    """The truth is a short filter on nec2c's own output, which is good to about 0.1%."""
    f, z = DIPOLE.frequency_hz, DIPOLE.z_ohm
    slope = sum(savgol_filter(p, 15, 5, 1, 1e6) * u for p, u in ((z.real, 1), (z.imag, 1j)))
    return f[60:], z[60:], q_z(f, z, slope)[60:]


CASES = {
    "dipole circuit": closed_form(dipole_circuit, 100e6, 350e6),
    "dipole circuit, 1,601": closed_form(dipole_circuit, 100e6, 350e6, 1601),
    "high-Q loop": closed_form(loop, 13.9e6, 14.1e6),
    "double resonance": closed_form(double_resonance, 94e6, 106e6),
    "nec2c dipole": simulated(),
}


def by_savitzky_golay(f, s11, window):
    def filtered(order):
        parts = (savgol_filter(p, window, 3, order, f[1] - f[0]) for p in (s11.real, s11.imag))
        return next(parts) + 1j * next(parts)

    s, slope = filtered(0), filtered(1)
    return q_z(f, 50 * (1 + s) / (1 - s), 100 * slope / (1 - s) ** 2)


def study(f, z, truth, seeds):
    """Relative errors by method, and whether two sigma covered the truth, over all rows."""
    windows = (11, 21, 41, 81, 161, 321)
    errors = {name: [] for name in ("antq", "gradient", *windows)}
    covered = []
    for seed in range(seeds):
        noise = NOISE * np.random.default_rng(seed).normal(size=2 * f.size).view(complex)
        s11 = (z - 50) / (z + 50) + noise
        noisy = 50 * (1 + s11) / (1 - s11)
        result = antq.sweep(antq.Impedance(f, noisy))
        found = {"antq": result.q_z, "gradient": q_z(f, noisy, np.gradient(noisy, f))}
        found |= {window: by_savitzky_golay(f, s11, window) for window in windows}
        for name, q in found.items():
            errors[name].append(np.nan_to_num(np.abs(q / truth - 1), nan=1e9))
        covered.append(np.abs(result.q_z - truth) <= 2 * result.q_z_sigma)
    # The filter gets the window that turns out best, which a user could not know.
    best = min(windows, key=lambda window: np.median(errors[window]))
    return [errors[name] for name in ("antq", "gradient", best)], np.mean(covered)


def main():
    seeds = int(sys.argv[1]) if len(sys.argv) > 1 else 100
    print(f"Error in Q_Z, % (median / 95th percentile); noise {NOISE}, {seeds} seeds")
    print(f"{'':22}{'antq':>14}{'gradient':>16}{'Savitzky-Golay':>16}{'in 2 sigma':>12}")
    for name, case in CASES.items():
        errors, coverage = study(*case, seeds)
        cells = ["{:.2f} / {:.1f}".format(*100 * np.percentile(e, [50, 95])) for e in errors]
        print(f"{name:22}{cells[0]:>14}{cells[1]:>16}{cells[2]:>16}{coverage:12.1%}")


if __name__ == "__main__":
    main()
