"""|Γ|² of the untuned antenna as a smooth function, from impedance or from magnitude alone."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from antq.arrays import Floats
from antq.fitting.fit import require_slope
from antq.fitting.interpolate import interpolate
from antq.fitting.model import Model
from antq.fitting.nodes import resolve, seeds_for
from antq.fitting.noise import roughness, typical
from antq.grid import restore_grid
from antq.impedance import Magnitude, Trace, error_in, to_reflection
from antq.units import require_positive


@dataclass(frozen=True, eq=False)
class Mismatch:
    """The reflected power, which unlike |Γ| stays smooth through a perfect match."""

    samples: Trace
    reference_ohm: float
    power_and_slope: Callable[[Floats], tuple[Floats, Floats]]
    nodes: Floats  # the slope changes sign at most once from each to the next
    scatter: Floats | None = None  # the noise in |Γ| at each sample, if it was not smoothed

    def reflection(self, frequency: Floats) -> Floats:
        """|Γ|."""
        return np.sqrt(np.maximum(self.power_and_slope(frequency)[0], 0))


def mismatch_of_model(model: Model, z0: float | None) -> Mismatch:
    """The mismatch on a line of ``z0``, or of the file's reference."""
    reference = model.samples.reference_ohm if z0 is None else require_positive(z0, "z0")

    def power_and_slope(frequency: Floats) -> tuple[Floats, Floats]:
        z, slope = model.z_and_slope(frequency)
        gamma = to_reflection(z, reference)
        slope *= 2 * reference / (z + reference) ** 2
        return np.abs(gamma) ** 2, 2 * (gamma.conj() * slope).real

    return Mismatch(model.samples, reference, power_and_slope, model.reflection_nodes(reference))


def mismatch_of_magnitude(trace: Magnitude, z0: float | None) -> Mismatch:
    """The interpolant of |Γ|², which is a real rational function for any lumped circuit."""
    require_slope(trace)
    if z0 is not None and z0 != trace.reference_ohm:
        raise error_in(
            trace,
            f"it holds magnitude only, on {trace.reference_ohm:g} ohm, and another --z0 needs "
            "the phase. Export Touchstone (.s1p), or real and imaginary parts",
        )
    trace = restore_grid(trace)
    frequency = trace.frequency_hz
    through = interpolate(frequency, trace.reflection**2)

    def power_and_slope(f: Floats) -> tuple[Floats, Floats]:
        power, slope = through.curve.value_and_slope(f)
        return power.real, slope.real

    seeds = seeds_for(frequency, through.narrow_poles)
    nodes = resolve(through.curve.value, seeds, lambda power: np.ones(power.size))
    # Differences overstate the noise on a coarse grid, where the interpolant's misfit does not.
    by_misfit = 3 * typical(through.misfit)[0] / np.maximum(2 * trace.reflection, 1e-3)
    scatter = np.minimum(typical(roughness(frequency, trace.reflection))[0], by_misfit)
    return Mismatch(trace, trace.reference_ohm, power_and_slope, nodes, scatter)
