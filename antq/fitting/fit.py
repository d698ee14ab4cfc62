"""From samples to a model: the choice between passing through them and smoothing them."""

from dataclasses import replace

import numpy as np

from antq.arrays import Bools, Complexes, Floats, Ints, median
from antq.errors import AntqError
from antq.fitting.faults import find_spikes, find_steps
from antq.fitting.interpolate import Interpolant, interpolate
from antq.fitting.model import FitSummary, Model
from antq.fitting.noise import Noise, estimate_noise
from antq.fitting.smooth import SMALLEST_WINDOW, smooth
from antq.fitting.stencils import MOST_POLES
from antq.grid import restore_grid
from antq.impedance import Impedance, Trace, error_in, from_reflection, require_trace, to_reflection
from antq.units import format_count, format_quantity

METHODS = ("auto", "local", "global", "none")

# Above this, in Γ, scatter is an instrument's noise and not the rounding of a simulation.
_INSTRUMENT_NOISE = 3e-5
# Interpolate where that leaves less than this relative error in the slope.
_CLEAN = 1e-5
# On longer sweeps a few wide fits are as exact as many small ones, and much faster.
_MOST_INTERPOLATED = 4096
_FEWEST_FOR_NOISE = 5


def require_slope(trace: Trace) -> None:
    """Refuse a trace that is too short to have a slope."""
    require_trace(trace)
    if trace.frequency_hz.size < 2:
        raise error_in(
            trace,
            "it holds one frequency, and Q and bandwidth need the slope of the impedance. "
            "Export a sweep of 20 points or more",
        )


@np.errstate(all="ignore")
def fit_model(trace: Trace, method: str = "auto") -> Model:
    """The model of a trace. See ``docs/noise.md`` for the methods."""
    if method not in METHODS:
        raise AntqError(f"fit must be one of {', '.join(METHODS)}, not {method!r}")
    require_slope(trace)
    samples = Impedance(
        trace.frequency_hz, trace.z_ohm, trace.reference_ohm, source=trace.source, notes=trace.notes
    )
    samples = restore_grid(samples)
    frequency, z = samples.frequency_hz, samples.z_ohm
    # A reference taken from the data makes the model of a clean file independent of the
    # file's own reference and of the scale of Z.
    reference = float(median(np.abs(z))) or 1.0
    gamma = _reflection(samples, reference)
    short = frequency.size < SMALLEST_WINDOW + 3
    through = None
    if method == "none" or frequency.size <= _MOST_INTERPOLATED:
        through = interpolate(frequency, gamma)
    noise = estimate_noise(frequency, gamma, through.misfit if through else None)
    # Noise scales from one reference to the other by |dΓ_file / dΓ|.
    to_file = np.abs((z + reference) / (z + samples.reference_ohm)) ** 2
    to_file *= samples.reference_ohm / reference
    level = float(median(noise.level * to_file))

    if through and (short or method == "none" or (method == "auto" and _is_clean(through, gamma))):
        return _interpolated(samples, reference, through, noise, level)
    if level > _INSTRUMENT_NOISE:
        reference, gamma = samples.reference_ohm, _reflection(samples, samples.reference_ohm)
        noise = estimate_noise(frequency, gamma, through.misfit * to_file if through else None)
    return _smoothed(samples, reference, gamma, noise, level, split=method != "global")


def _reflection(samples: Impedance, reference: float) -> Complexes:
    # Z = −reference is far outside passivity; nudge it so that the rest can still be fitted.
    z = samples.z_ohm
    return to_reflection(np.where(z == -reference, z * (1 + 1e-6), z), reference)


def _is_clean(through: Interpolant, gamma: Complexes) -> bool:
    """Whether the misfit is negligible against the change in Γ from sample to sample."""
    change = np.abs(np.gradient(gamma))
    return bool((through.misfit <= _CLEAN * np.maximum(change, 0.1 * median(change)) + 1e-14).all())


def _interpolated(
    samples: Impedance, reference: float, through: Interpolant, noise: Noise, level: float
) -> Model:
    frequency = samples.frequency_hz
    known = frequency.size >= _FEWEST_FOR_NOISE
    sigma = np.maximum(noise.level, through.misfit / 3)

    def spread(piece: Ints, f: Floats, a: Complexes, b: Complexes) -> Floats:
        return through.spread(piece, f, a, b) * np.interp(f, frequency, sigma)

    notes = []
    if not known:
        notes.append(f"{frequency.size} samples are too few to show the noise or a resonance")
    elif level > _INSTRUMENT_NOISE:
        notes.append(f"not smoothed: the model passes through a scatter of {level:.1g} in S11")
    pieces = through.curve.centre.size
    return Model(
        replace(samples, notes=(*samples.notes, *notes)),
        FitSummary("none", pieces, MOST_POLES, level if known else None, 0.0, 0, 0),
        np.zeros(frequency.size, dtype=bool),
        np.empty((0, 2)),
        through.narrow_poles,
        through.curve,
        reference,
        spread if known else None,
    )


def _smoothed(
    samples: Impedance,
    reference: float,
    gamma: Complexes,
    noise: Noise,
    level: float,
    *,
    split: bool,
) -> Model:
    outliers = find_spikes(samples.frequency_hz, gamma, noise)
    frequency, gamma, noise = samples.frequency_hz[~outliers], gamma[~outliers], noise[~outliers]
    breaks = find_steps(frequency, gamma, noise)
    fitted = smooth(frequency, gamma, noise, breaks, split=split)

    z = from_reflection(fitted.curve.value(frequency), reference)
    error = to_reflection(z, samples.reference_ohm)
    error -= _reflection(samples, samples.reference_ohm)[~outliers]
    summary = FitSummary(
        "local" if split else "global",
        len(fitted.fits),
        max(fit.degree for fit in fitted.fits),
        level,
        float(np.sqrt(np.nanmean(np.abs(error) ** 2) / 2)),
        int(outliers.sum()),
        breaks.size,
    )
    steps = np.column_stack([frequency[breaks - 1], frequency[breaks]])
    notes = _describe(summary, samples.frequency_hz, outliers, steps)
    return Model(
        replace(samples, notes=(*samples.notes, *notes)),
        summary,
        outliers,
        steps,
        fitted.narrow_poles,
        fitted.curve,
        reference,
        fitted.spread,
    )


def _describe(summary: FitSummary, frequency: Floats, outliers: Bools, steps: Floats) -> list[str]:
    def places(where: Floats) -> str:
        named = ", ".join(format_quantity(f, "Hz") for f in where[:4])
        return named + (" and more" if where.size > 4 else "")

    notes = []
    noise = summary.noise or 0.0
    if max(noise, summary.residual) > _INSTRUMENT_NOISE:
        notes.append(
            f"fitted {format_count(summary.pieces, 'rational function')} of degree up to "
            f"{summary.highest_degree}; in S11 the noise is {noise:.2g} and the residual "
            f"{summary.residual:.2g}"
        )
        if summary.method == "global" and summary.residual > 2 * noise:
            notes.append("one function does not follow this data down to its noise: use --fit auto")
    if summary.outliers:
        count = format_count(summary.outliers, "isolated spike")
        notes.append(f"left out {count}, at {places(frequency[outliers])}")
    if summary.steps:
        notes.append(f"S11 jumps after {places(steps[:, 0])}; each side is fitted on its own")
    return notes
