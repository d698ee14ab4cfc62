"""The bands at an antenna's resonances, as it is, or tuned at chosen frequencies."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np

from antq.arrays import Floats, Ints, Texts
from antq.fitting.fit import fit_model
from antq.fitting.mismatch import mismatch_of_magnitude, mismatch_of_model
from antq.impedance import Magnitude, Trace
from antq.results import Flag, Result, flag_texts, repeated
from antq.tuning import formulas
from antq.tuning.as_is import AsIs, AsIsBands
from antq.tuning.frequencies import as_frequencies, require_in_span, within
from antq.tuning.immittance import Immittance
from antq.tuning.plausibility import model_notes
from antq.tuning.resonances import natural_resonances
from antq.tuning.threshold import Threshold
from antq.tuning.tune import data_flags, settings_of, tune


@dataclass(frozen=True, eq=False, kw_only=True)
class Bandwidth(Result):
    """One row per band. ``docs/outputs.md`` describes the columns."""

    kind: Texts
    frequency_hz: Floats
    r_ohm: Floats
    x_ohm: Floats
    l_tune_h: Floats
    c_tune_f: Floats
    f_low_hz: Floats
    f_high_hz: Floats
    fbw: Floats
    q_b: Floats
    q_z: Floats
    q_z_sigma: Floats
    q_cv: Floats
    flags: Texts
    source: Texts
    bandwidth_hz: Floats
    fbw_symmetric: Floats
    vswr_min: Floats


@np.errstate(all="ignore")
def bandwidth(
    z: Trace,
    *,
    at: float | Sequence[float] | Floats | None = None,
    vswr: float | None = None,
    return_loss: float | None = None,
    half_power: bool = False,
    z0: float | None = None,
    range: Sequence[float] | None = None,
    tuning: str = "series",
    fit: str = "auto",
) -> Bandwidth:
    """The matched band at each resonance and at the best match, and the as-is bands on ``z0``.

    With ``at``, the matched bands of the antenna tuned at those frequencies instead. A trace
    that holds magnitude only gives its best match and its as-is bands. The other options are
    those of :func:`antq.sweep`.

    >>> import antq
    >>> f = np.linspace(90e6, 110e6, 21)
    >>> series_rlc = antq.Impedance(f, 50 + 1000j * (f / 100e6 - 100e6 / f))
    >>> antq.bandwidth(series_rlc).kind.tolist()
    ['resonance', 'best-match', 'as-is']
    """
    threshold = Threshold.choose(vswr, return_loss, half_power)
    if isinstance(z, Magnitude) and at is None:
        return _of_magnitude(z, threshold, z0, range)
    return bandwidth_model(Immittance(fit_model(z, fit), tuning), threshold, at, z0, range, fit)


@np.errstate(all="ignore")
def bandwidth_model(
    antenna: Immittance,
    threshold: Threshold,
    at: float | Sequence[float] | Floats | None,
    z0: float | None,
    limits: Sequence[float] | None,
    fit: str,
) -> Bandwidth:
    """:func:`bandwidth` for a model that is already fitted."""
    model = antenna.model
    as_is = AsIs(mismatch_of_model(model, z0))
    settings = settings_of(antenna, threshold, fit)
    settings["z0"] = z0
    settings["models"][0]["z0"] = as_is.mismatch.reference_ohm
    if at is not None:
        frequency = require_in_span(model.samples, as_frequencies(at, "at"))
        columns, flags = tune(antenna, frequency, threshold)
        columns["vswr_min"] = np.where(flags & Flag.NON_PASSIVE, np.nan, 1.0)
        kinds = ["tuned"] * frequency.size
        return _result(model.samples, kinds, columns, flags, model_notes(model), settings)

    natural, rising = natural_resonances(model)
    wanted = within(model.samples, natural, limits)
    kinds = ["resonance" if each else "antiresonance" for each in rising[wanted]]
    best, bands = _untuned(as_is, threshold, limits)
    frequency = np.concatenate([natural[wanted], [best], bands.best])
    is_natural = np.arange(frequency.size) < len(kinds)
    kinds += ["best-match"] + ["as-is"] * bands.best.size
    columns, flags = tune(antenna, frequency, threshold, natural=is_natural)
    untuned = formulas.vswr(as_is.mismatch.reflection(frequency))
    columns["vswr_min"] = np.where(is_natural & np.isfinite(untuned), 1.0, untuned)

    rows = slice(frequency.size - bands.best.size, None)
    for name in ("l_tune_h", "c_tune_f", "q_b"):  # these belong to the tuned antenna alone
        columns[name][rows] = np.nan
    flags[rows] &= Flag.NOISY
    flags[rows] |= data_flags(model, bands.best, bands.low, bands.high) | _band_flags(bands)
    columns["f_low_hz"][rows], columns["f_high_hz"][rows] = bands.low, bands.high
    return _result(model.samples, kinds, columns, flags, model_notes(model), settings)


def _of_magnitude(
    trace: Magnitude, threshold: Threshold, z0: float | None, limits: Sequence[float] | None
) -> Bandwidth:
    as_is = AsIs(mismatch_of_magnitude(trace, z0))
    samples = as_is.mismatch.samples
    best, bands = _untuned(as_is, threshold, limits)
    frequency = np.append(best, bands.best)
    columns = {
        "frequency_hz": frequency,
        "f_low_hz": np.append(np.nan, bands.low),
        "f_high_hz": np.append(np.nan, bands.high),
        "vswr_min": formulas.vswr(as_is.mismatch.reflection(frequency)),
    }
    flags = np.append(0, _band_flags(bands)) | Flag.NO_PHASE.value
    flags |= Flag.NON_PASSIVE.where(np.isnan(columns["vswr_min"]))
    notes = (*samples.notes, "it holds magnitude only: as-is bands, but no impedance and no Q")
    models = [{"source": trace.source, "method": "none", "z0": trace.reference_ohm}]
    settings = {"vswr": threshold.vswr, "z0": z0, "models": models}
    kinds = ["best-match"] + ["as-is"] * bands.best.size
    return _result(samples, kinds, columns, flags, notes, settings)


def _untuned(
    as_is: AsIs, threshold: Threshold, limits: Sequence[float] | None
) -> tuple[float, AsIsBands]:
    """The best match within the user's range, and the as-is bands that reach into it."""
    bands, samples = as_is.bands(threshold), as_is.mismatch.samples
    within(samples, bands.best, limits)
    low, high = (0.0, np.inf) if limits is None else limits
    wanted = ~(bands.high < low) & ~(bands.low > high)
    return as_is.extremes(low, high)[0], AsIsBands(*(each[wanted] for each in vars(bands).values()))


def _band_flags(bands: AsIsBands) -> Ints:
    flags = Flag.EDGE_LOW.where(np.isnan(bands.low)) | Flag.EDGE_HIGH.where(np.isnan(bands.high))
    return flags | Flag.NOISY.where(bands.bridged)


def _result(
    samples: Trace,
    kinds: list[str],
    columns: dict[str, Floats],
    flags: Ints,
    notes: tuple[str, ...],
    settings: dict[str, Any],
) -> Bandwidth:
    frequency, low, high = columns["frequency_hz"], columns["f_low_hz"], columns["f_high_hz"]
    values: dict[str, Any] = {each.name: np.full(len(kinds), np.nan) for each in fields(Bandwidth)}
    values |= columns | {
        "kind": np.array(kinds, dtype=object),
        "bandwidth_hz": high - low,
        "fbw": (high - low) / frequency,
        "fbw_symmetric": 2 * np.minimum(high - frequency, frequency - low) / frequency,
        "flags": flag_texts(flags),
        "source": repeated(samples.source, len(kinds)),
        "notes": notes,
        "settings": settings,
    }
    return Bandwidth(**values)
