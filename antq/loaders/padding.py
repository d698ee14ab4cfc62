"""A phase that was never measured. Programs that have only a magnitude write a constant for it."""

from dataclasses import replace

import numpy as np

from antq.core.arrays import Complexes
from antq.core.errors import AntqError, Remark
from antq.core.impedance import to_reflection
from antq.loaders.raw import Rows

# With fewer rows than this, a value may well be the same in each by chance.
FEWEST_PADDED_ROWS = 3
# An impedance that changes by less than this fraction is a resistor's, with rounded digits.
_CONSTANT_Z = 1e-3
# A resistor's R drifts by a few percent over a sweep, from the skin effect and the calibration.
_RESISTOR_DRIFT = 0.05
# In radians. The trip from S11 to Z and back moves a constant phase by far less, and any change
# in Z above _CONSTANT_Z moves an antenna's phase by far more.
_CONSTANT_PHASE = 1e-7
# An |S11| below this is 0 but for roundoff, and has no phase.
_ROUNDOFF = 1e-12
_WAY_OUT = "Export both parts, or the magnitude of S11 alone"


def without_padding(rows: Rows) -> Rows:
    """One sweep, as magnitude only if its phase is padding.

    In a causal one-port, the magnitude cannot change with frequency while the phase stays put.
    """
    if not np.iscomplexobj(rows.values):
        return rows if rows.values.any() else _noted_as_dead(rows)
    z = rows.values
    gamma = to_reflection(z, rows.reference_ohm)
    if rows.is_from_s and (np.abs(gamma) < _ROUNDOFF).all():
        return _noted_as_dead(rows)
    is_constant = (np.abs(z - z[0]) <= _CONSTANT_Z * np.abs(z[0])).all()
    if z.size < FEWEST_PADDED_ROWS or is_constant:
        return rows
    if rows.is_from_s:
        return _magnitude_if_padded(rows, gamma)
    if z.imag.any() or rows.is_named_by_user:
        return rows
    if np.ptp(z.real) > _RESISTOR_DRIFT * np.abs(z).max():
        # R or |Z| alone does not give |S11| either.
        raise AntqError(
            f"X is 0 in every row while R varies, so it is padding and no measurement. {_WAY_OUT}"
        )
    note = (
        "X is 0 in every row: unless this is a resistor, it is padding. Export both parts, or the "
        "magnitude of S11 alone"
    )
    return replace(rows, notes=[*rows.notes, note])


def _magnitude_if_padded(rows: Rows, gamma: Complexes) -> Rows:
    with_phase = gamma[np.abs(gamma) >= _ROUNDOFF]
    if with_phase.size < 2:
        return rows
    direction = with_phase / np.abs(with_phase)
    turn = direction / direction[0]
    if not (np.abs(turn.imag) <= _CONSTANT_PHASE).all():
        return rows
    if (turn.real < 0).any():
        raise AntqError(
            f"S11 changes sign with no phase in between, so it holds only one part. {_WAY_OUT}"
        )
    note = Remark(
        "the phase of S11 is the same in every row, so it is padding: read as magnitude only"
    )
    return replace(rows, values=np.abs(gamma), notes=[*rows.notes, note])


def _noted_as_dead(rows: Rows) -> Rows:
    note = (
        "S11 is exactly 0 in every row: unless this is an ideal load, nothing was measured. Check "
        "which port and trace were exported"
    )
    return replace(rows, notes=[*rows.notes, note])
