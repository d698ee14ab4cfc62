"""Antenna Q and exact matched bandwidth, with error bars.

The names in ``__all__`` are the public API. The subpackages are internal.
"""

from antq.errors import AntqError
from antq.impedance import Impedance, Magnitude
from antq.loaders.fixture import load_fixture
from antq.loaders.load import load, load_all
from antq.loaders.spec import load_spec
from antq.report.study import report
from antq.tuning.bandwidth import Bandwidth, bandwidth
from antq.tuning.checks import Checks, check
from antq.tuning.convert import Samples, convert
from antq.tuning.deembed import deembed
from antq.tuning.sweep import Sweep, sweep
from antq.version import __version__

__all__ = [
    "AntqError",
    "Bandwidth",
    "Checks",
    "Impedance",
    "Magnitude",
    "Samples",
    "Sweep",
    "__version__",
    "bandwidth",
    "check",
    "convert",
    "deembed",
    "load",
    "load_all",
    "load_fixture",
    "load_spec",
    "report",
    "sweep",
]
