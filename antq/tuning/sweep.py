"""Q and matched bandwidth with the antenna tuned at each sampled frequency."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from antq.arrays import Floats, Texts
from antq.impedance import Trace, error_in
from antq.results import Result, flag_texts, repeated
from antq.tuning.frequencies import within
from antq.tuning.subject import Subject
from antq.tuning.threshold import Threshold
from antq.tuning.tune import tune


@dataclass(frozen=True, eq=False, kw_only=True)
class Sweep(Result):
    """One row per sample. ``docs/outputs.md`` describes the columns."""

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
    fbw_conductance: Floats | None = None
    fbw_conductance_estimate: Floats | None = None
    q_z_e: Floats | None = None
    q_z_m: Floats | None = None


def sweep(
    z: Trace,
    *,
    vswr: float | None = None,
    return_loss: float | None = None,
    half_power: bool = False,
    range: Sequence[float] | None = None,
    tuning: str = "series",
    conductance: bool = False,
    energies: bool = False,
    fit: str = "auto",
) -> Sweep:
    """Tune and match the antenna at each of its frequencies: Yaghjian and Best (2005), VI.

    The band ends at ``vswr`` (1.5 if no threshold is given), at ``return_loss`` in dB, or at
    ``half_power``. ``range`` = (low, high) limits the rows; their bands still use all the data.

    >>> import antq
    >>> f = np.linspace(90e6, 110e6, 21)
    >>> series_rlc = antq.Impedance(f, 50 + 1000j * (f / 100e6 - 100e6 / f))
    >>> print(antq.sweep(series_rlc).q_b[10].round(6))
    20.0
    """
    threshold = Threshold.choose(vswr, return_loss, half_power)
    return sweep_subject(
        Subject(z, fit),
        threshold,
        limits=range,
        tuning=tuning,
        conductance=conductance,
        energies=energies,
    )


@np.errstate(all="ignore")
def sweep_subject(
    subject: Subject,
    threshold: Threshold,
    *,
    limits: Sequence[float] | None,
    tuning: str,
    conductance: bool = False,
    energies: bool = False,
) -> Sweep:
    """:func:`sweep`, sharing one fit with other analyses."""
    antenna, samples = subject.antenna(tuning), subject.model.samples
    frequency = samples.frequency_hz[within(samples, samples.frequency_hz, limits)]
    if not frequency.size:
        raise error_in(samples, "no sample lies in that range: widen it, or use bandwidth --at")
    columns, flags = tune(antenna, frequency, threshold, conductance=conductance, energies=energies)
    ends = None if limits is None else [float(end) for end in limits]
    settings = subject.settings(vswr=threshold.vswr, tuning=tuning, range=ends)
    natural, rising = subject.resonances
    wanted = within(samples, natural, limits)
    settings["models"][0]["resonances_hz"] = natural[wanted & rising].tolist()
    settings["models"][0]["antiresonances_hz"] = natural[wanted & ~rising].tolist()
    return Sweep(
        **columns,
        flags=flag_texts(flags),
        source=repeated(samples.source, frequency.size),
        notes=subject.notes,
        settings=settings,
    )
