"""A measured Q beside the limit for its size."""

from dataclasses import dataclass, replace
from typing import Any, TypeVar

import numpy as np

from antq.arrays import Floats
from antq.errors import AntqError
from antq.limits.size import Efficiency, Size, efficiency_at
from antq.results import Flag, with_flag
from antq.tuning.bandwidth import Bandwidth
from antq.tuning.sweep import Sweep
from antq.units import format_quantity

_Tuned = TypeVar("_Tuned", Sweep, Bandwidth)


@dataclass(frozen=True, eq=False)
class Comparison:
    """What the user said of the antenna's extent and loss."""

    radius: float | None = None
    efficiency: Efficiency | None = None

    def __post_init__(self) -> None:
        if self.radius is not None:
            Size(self.radius, self.efficiency)
        elif self.efficiency is not None:
            raise AntqError("--efficiency scales a limit, so it needs --radius")

    @np.errstate(all="ignore")
    def add_to(self, result: _Tuned) -> _Tuned:
        """The result with the limit, and the ratio of Q_Z to it, as further columns."""
        if self.radius is None:
            return result
        frequency, size = result.frequency_hz, Size(self.radius, self.efficiency)
        limit = size.q_chu(frequency)
        columns: dict[str, Any] = {
            "ka": size.ka(frequency),
            "q_chu": limit,
            "q_over_chu": result.q_z / limit,
        }
        notes: list[str] = _below(result, limit, "Chu's limit")
        if size.ka(frequency).min() > 50:
            notes.append(
                f"a radius of {self.radius:g} m is many wavelengths: give its unit, as in 50mm"
            )

        unknown = np.isnan(efficiency_at(self.efficiency, frequency))
        flags = with_flag(result.flags, Flag.NO_EFFICIENCY, unknown)
        stated = (
            "a table" if isinstance(self.efficiency, tuple | list | np.ndarray) else self.efficiency
        )
        settings = {**result.settings, "radius_m": self.radius, "efficiency": stated}
        return replace(
            result, **columns, flags=flags, notes=(*result.notes, *notes), settings=settings
        )


def _below(result: Sweep | Bandwidth, limit: Floats, name: str) -> list[str]:
    rows = np.flatnonzero(result.q_z + 2 * np.nan_to_num(result.q_z_sigma) < limit)
    if not rows.size:
        return []
    k = rows[(result.q_z / limit)[rows].argmin()]
    return [
        f"Q_Z is below {name}, by most at {format_quantity(result.frequency_hz[k], 'Hz', 5)} "
        f"({result.q_z[k]:.3g} against {limit[k]:.3g}). The likely causes are loss (give "
        "--efficiency), a cable or ground plane that radiates and so belongs in the size, or a "
        "double resonance"
    ]
