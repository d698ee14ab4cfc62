"""``sweep``."""

from collections.abc import Sequence

from antq.analysis.comparison import Comparison
from antq.impedance import Trace
from antq.limits.size import Efficiency
from antq.threshold import Threshold
from antq.tuning.subject import Subject
from antq.tuning.sweep import Sweep, sweep_subject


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
    radius: float | None = None,
    efficiency: Efficiency | None = None,
) -> Sweep:
    """Tune and match the antenna at each of its frequencies: Yaghjian and Best (2005), VI.

    The band ends at ``vswr`` (1.5 if no threshold is given), at ``return_loss`` in dB, or at
    ``half_power``. ``range`` = (low, high) limits the rows; their bands still use all the data.
    ``radius`` adds Chu's limit, scaled by ``efficiency``: a fraction, or (frequencies, fractions).

    >>> import antq, numpy as np
    >>> f = np.linspace(90e6, 110e6, 21)
    >>> series_rlc = antq.Impedance(f, 50 + 1000j * (f / 100e6 - 100e6 / f))
    >>> print(antq.sweep(series_rlc).q_b[10].round(6))
    20.0
    """
    threshold = Threshold.choose(vswr, return_loss, half_power)
    comparison = Comparison(radius, efficiency)
    result = sweep_subject(
        Subject(z, fit),
        threshold,
        limits=range,
        tuning=tuning,
        conductance=conductance,
        energies=energies,
    )
    return comparison.add_to(result)
