"""Spikes and steps that the instrument put into the sweep."""

from dataclasses import dataclass

import numpy as np

from antq.arrays import Bools, Complexes, Floats, Ints, median
from antq.fitting.noise import Noise, roughness
from antq.fitting.piecewise import powers

# Faults smaller than this, in Γ, are left to the fit: rounding in clean files makes many.
_SMALLEST = 3e-4
_SIGMAS = 6.0
# What a sample left out, and a narrow pole, cost in chi-square.
_PER_SAMPLE, _PER_POLE = 12.0, 24.0
_SPIKE_REACH = 8
_STEP_REACHES = (6, 16, 48)
_SHORTEST_SEGMENT = 4


@dataclass(frozen=True, eq=False)
class _Patch:
    """A few neighbouring samples, on x from −1 to 1."""

    x: Floats
    y: Complexes

    @classmethod
    def of(cls, frequency: Floats, y: Complexes) -> "_Patch":
        return cls(np.interp(frequency, frequency[[0, -1]], [-1.0, 1.0]), y)

    def design(
        self, degree: int, poles: int, step: int | None = None, jump: bool = True
    ) -> Complexes:
        """The columns of y = p(x) − y·(q(x) − 1); those of the denominator come last.

        From sample ``step`` on, the slope may differ, and with ``jump`` the value too.
        """
        table = powers(self.x, max(degree, poles) + 1)
        columns = [table[:, : degree + 1], -self.y[:, None] * table[:, 1 : poles + 1]]
        if step is not None:
            bend = np.maximum(self.x - (self.x[step - 1] + self.x[step]) / 2, 0)
            columns.insert(1, np.column_stack([bend, bend > 0] if jump else [bend]))
        return np.hstack(columns)

    def error(self, design: Complexes, poles: int, kept: Bools | bool = True) -> Floats:
        """How far each sample is from the curve that the kept ones give."""
        split = design.shape[1] - poles
        q = np.ones_like(self.y)
        for _ in range(3 if poles else 1):
            weight = kept / np.maximum(np.abs(q), 1e-9)
            solution = np.linalg.lstsq(design * weight[:, None], self.y * weight)[0]
            q = 1 + design[:, 1 : poles + 1] @ solution[split:]
        error: Floats = np.abs(self.y - design[:, :split] @ solution[:split] / q)
        return error


def _around(centre: int, reach: int, low: int, high: int) -> slice:
    """2·reach samples about the gap before ``centre``, shifted to stay within ``low:high``."""
    start = max(min(centre - reach, high - 2 * reach), low)
    return slice(start, min(start + 2 * reach, high))


def find_spikes(frequency: Floats, gamma: Complexes, noise: Noise) -> Bools:
    """Samples, alone or a few together, that lie far off a curve which their neighbours follow.

    A narrow resonance is not taken for one: its tails show in the neighbours, and the curve
    through them then has a pole and predicts the peak.
    """
    sigma, count = noise.tangential * noise.headroom, frequency.size
    rough = roughness(frequency, gamma)
    score = np.where(rough > _SMALLEST / 3, rough / sigma, 0)
    spikes = np.zeros(count, dtype=bool)
    # Differences hardly see the end samples, so those are always looked at. A second pass
    # finds spikes whose neighbours held others.
    for centre in 2 * [*_peaks(score, 4.0, 2), 0, count - 1]:
        rows = np.r_[_around(centre, _SPIKE_REACH, 0, count)]
        rows = rows[~spikes[rows]]
        if rows.size >= 10 and not spikes[max(centre - 1, 0) : centre + 2].any():
            spikes[rows[_spikes_in(_Patch.of(frequency[rows], gamma[rows]), sigma[centre])]] = True
    return spikes


def _spikes_in(patch: _Patch, sigma: float) -> Ints:
    """Leave out the worst sample, up to three times, until the rest are smooth."""
    none = np.empty(0, dtype=int)
    for degree, poles in ((3, 0), (5, 0), (4, 2)):
        design = patch.design(degree, poles)
        kept = np.ones(patch.x.size, dtype=bool)
        for _ in range(min(3, kept.size - design.shape[1] - 4)):
            basis, y = np.linalg.qr(design[kept])[0], patch.y[kept]
            residual = np.abs(y - basis @ (basis.conj().T @ y))
            if residual.max() < max(sigma, _SMALLEST / 30):
                return none
            freedom = np.maximum(1 - (np.abs(basis) ** 2).sum(axis=1), 1e-9)
            kept[np.flatnonzero(kept)[np.argmax(residual**2 / freedom)]] = False
            error = patch.error(design, poles, kept)
            scatter = np.sqrt((error[kept] ** 2).sum() / (2 * (kept.sum() - design.shape[1])))
            if scatter > max(1.5 * sigma, error[~kept].min() / 1000):
                continue
            # How uncertain the curve is at the samples left out, which matters at the ends.
            lever = np.linalg.norm(design[~kept] @ np.linalg.pinv(design[kept]), axis=1)
            limit = np.maximum(_SIGMAS * max(sigma, scatter) * np.hypot(1, lever), _SMALLEST)
            out = np.flatnonzero(~kept)[error[~kept] > limit]
            # One pole may explain them all, and their neighbours too, at less cost.
            as_spikes = (error[kept] ** 2).sum() / sigma**2 + _PER_SAMPLE * (~kept).sum()
            as_resonance = (patch.error(patch.design(4, 1), 1) ** 2).sum() / sigma**2
            if as_resonance + _PER_POLE < as_spikes and scatter < 2 * sigma:
                return none
            with_poles = patch.error(patch.design(4, 2), 2, kept) if out.size else error
            result: Ints = out[with_poles[out] > 0.3 * error[out]]
            return result
    return none


def find_steps(frequency: Floats, gamma: Complexes, noise: Noise) -> Ints:
    """The indices of the samples that begin a new segment, after a jump in Γ."""
    sigma, count = noise.level * noise.headroom, frequency.size
    suspects: dict[int, float] = {}
    for reach in (reach for reach in _STEP_REACHES if 2 * reach <= count):
        # The filter that measures a jump in the middle of a quintic.
        x = np.linspace(-1, 1, 2 * reach)
        taps = np.linalg.pinv(np.column_stack([x > 0, powers(x, 6)]))[0]
        jump = np.abs(np.correlate(gamma.real, taps) + 1j * np.correlate(gamma.imag, taps))
        spread = np.linalg.norm(taps) * sigma[reach : count - reach + 1]
        score = np.where(jump > _SMALLEST, jump / spread, 0)
        ends = [k for k in (0, score.size - 1) if score[k] > 3]
        suspects |= {k + reach: score[k] for k in [*_peaks(score, 3.7, reach), *ends]}

    edges = [0, count]
    for centre in sorted(suspects, key=lambda k: -suspects[k]):
        if not _is_sudden(frequency, gamma, centre):
            continue
        low, high = max(k for k in edges if k <= centre), min(k for k in edges if k > centre)
        # A wide patch sees a smaller jump, if the curve is simple enough across it.
        for reach in _STEP_REACHES[::-1] if high - low >= 12 else ():
            rows = _around(centre, reach, low, high)
            patch = _Patch.of(frequency[rows], gamma[rows])
            settled, at = _step_in(patch, centre - rows.start, sigma[centre])
            if at is not None:
                edges.append(rows.start + at)
            if settled:
                break
    return np.array(sorted(edges[2:]), dtype=int)


def _is_sudden(frequency: Floats, gamma: Complexes, centre: int) -> bool:
    """Whether one gap near ``centre`` stands out, as none does in ripple or on a peak's flank."""
    rows = _around(centre, 24, 0, frequency.size)
    slope = np.diff(gamma[rows]) / np.diff(frequency[rows])
    kink = np.abs(slope[2:-2] - (slope[:-4] + slope[4:]) / 2) * np.diff(frequency[rows])[2:-2]
    at = centre - rows.start - 3
    here, beside = (kink[max(at - reach, 0) : at + reach + 1].max(initial=0) for reach in (2, 8))
    return bool(here > 2.7 * median(kink) and here >= 0.8 * beside)


def _step_in(patch: _Patch, suspect: int, sigma: float) -> tuple[bool, int | None]:
    """Whether this patch settles the matter, and the place of the jump if there is one.

    A jump must leave only noise, and explain the samples better than a resonance or a bend.
    """
    count = patch.x.size

    def chi_square(degree: int, poles: int, step: int | None = None, jump: bool = True) -> float:
        error = patch.error(patch.design(degree, poles, step, jump), poles)
        return float(error @ error / sigma**2)

    near = range(
        max(suspect - 2, _SHORTEST_SEGMENT), min(suspect + 2, count - _SHORTEST_SEGMENT) + 1
    )
    if not near:
        return False, None
    shape = (4, 2) if count > 16 else (4, 0)
    start = min(max(suspect, near[0]), near[-1])
    stepped, without = chi_square(*shape, start), chi_square(5, 0)
    noise_only = 1.5 * 2 * (count - 8) + 10
    if count > 16 and stepped > 3 * noise_only:
        return False, None
    stepped, at = min((stepped if k == start else chi_square(*shape, k), k) for k in near)
    if stepped > max(noise_only, without / 50 if count <= 16 else 0):
        return False, None
    rivals = [(5, 1), (4, 2), (min(9, count - 5), 0), *[(4, 3)] * (count > 16)]
    rival = min(chi_square(*each) for each in rivals)
    rival = min(rival, *(chi_square(*shape, at + k, jump=False) for k in (-1, 0, 1)))
    found = without - stepped > _SIGMAS**2 and rival - stepped > max(16, stepped / 10)
    return found or without < noise_only / 2, at if found else None


def _peaks(score: Floats, least: float, reach: int) -> list[int]:
    """The indices at which ``score`` is above ``least`` and the highest within ``reach``."""
    above = np.flatnonzero(score > least)
    padded = np.pad(score, reach)
    for shift in range(2 * reach + 1):
        above = above[score[above] >= padded[above + shift]]
    return [int(k) for k in above[np.argsort(-score[above])]]
