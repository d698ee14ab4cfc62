"""Antenna Q and exact matched bandwidth, with error bars.

The names in ``__all__`` are the public API. The subpackages are internal.
"""

from antq.analysis.bandwidth import bandwidth
from antq.analysis.report import report
from antq.analysis.shape import shape
from antq.analysis.simulate import simulate
from antq.analysis.sweep import sweep
from antq.circuits.circuit import Circuit, circuit
from antq.circuits.design import Network
from antq.circuits.match import match
from antq.circuits.potential import Potential
from antq.errors import AntqError
from antq.fields.shape_result import ShapeBounds
from antq.fields.simulation import Simulation
from antq.impedance import Impedance, Magnitude
from antq.limits.bounds import Limits, limits
from antq.limits.directivity import Directivity, directivity
from antq.loaders.efficiency import load_efficiency
from antq.loaders.fixture import load_fixture
from antq.loaders.load import load, load_all
from antq.loaders.spec import load_spec
from antq.tuning.bandwidth import Bandwidth
from antq.tuning.checks import Checks, check
from antq.tuning.convert import Samples, convert
from antq.tuning.deembed import deembed
from antq.tuning.sweep import Sweep
from antq.version import __version__

# `limits` and `report` are also the names of subpackages. Those are imported by now, so the
# functions keep the names.
__all__ = [
    "AntqError",
    "Bandwidth",
    "Checks",
    "Circuit",
    "Directivity",
    "Impedance",
    "Limits",
    "Magnitude",
    "Network",
    "Potential",
    "Samples",
    "ShapeBounds",
    "Simulation",
    "Sweep",
    "__version__",
    "bandwidth",
    "check",
    "circuit",
    "convert",
    "deembed",
    "directivity",
    "limits",
    "load",
    "load_all",
    "load_efficiency",
    "load_fixture",
    "load_spec",
    "match",
    "report",
    "shape",
    "simulate",
    "sweep",
]
