"""Spikes and steps that the instrument put into the sweep."""

import numpy as np

from antq.arrays import Bools, Complexes, Floats, Ints
from antq.fitting.noise import Noise, roughness
from antq.fitting.piecewise import powers

# Faults smaller than this, in Γ, are left to the fit: rounding in clean files makes many.
_SMALLEST = 3e-4
_SPIKE_SIGMAS = 6.0
_STEP_SIGMAS = 6.0
_REACH = 8
_STEP_REACHES = (6, 16, 48)
SHORTEST_SEGMENT = 4


def find_spikes(frequency: Floats, gamma: Complexes, noise: Noise) -> Bools:
    """Samples, alone or in pairs, that lie far off a curve which their neighbours follow.

    A narrow resonance is not taken for one: its tails show in the neighbours, and the curve
    through them then has a pole and predicts the peak.
    """
    sigma = noise.tangential * noise.headroom
    rough = roughness(frequency, gamma)
    score = np.where(rough > _SMALLEST / 3, rough / sigma, 0)
    spikes = np.zeros(frequency.size, dtype=bool)
    # Two passes, because a spike spoils the neighbours of another one close by.
    for centre in 2 * _peaks(score, 4.0, 2):
        rows = np.arange(max(centre - _REACH, 0), min(centre + _REACH + 1, frequency.size))
        if spikes[max(centre - 1, 0) : centre + 2].any():
            continue
        rows = rows[~spikes[rows]]
        if rows.size >= 10:
            found = _spikes_among(_local(frequency[rows]), gamma[rows], sigma[centre])
            spikes[rows[found]] = True
    return spikes


def _spikes_among(x: Floats, y: Complexes, sigma: float) -> list[int]:
    """Leave out the worst sample, up to three times, until the rest are smooth."""
    for poles in (0, 2):
        design = _design(x, y, 5 - poles // 2, poles)
        kept = np.ones(x.size, dtype=bool)
        for _ in range(3):
            basis = np.linalg.qr(design[kept])[0]
            residual = y[kept] - basis @ (basis.conj().T @ y[kept])
            freedom = np.maximum(1 - (np.abs(basis) ** 2).sum(axis=1), 1e-9)
            kept[np.flatnonzero(kept)[np.argmax(np.abs(residual) ** 2 / freedom)]] = False
            curve = _fit(design, y, kept, poles)
            error = np.abs(y - curve)
            spare = kept.sum() - design.shape[1]
            if spare < 4 or (error[kept] ** 2).sum() > 4 * spare * sigma**2:
                continue
            # How uncertain the curve is at the samples left out, which matters at the ends.
            lever = np.linalg.norm(design[~kept] @ np.linalg.pinv(design[kept]), axis=1)
            limit = np.maximum(_SPIKE_SIGMAS * sigma * np.hypot(1, lever), _SMALLEST)
            return [int(k) for k in np.flatnonzero(~kept)[error[~kept] > limit]]
    return []


def find_steps(frequency: Floats, gamma: Complexes, noise: Noise) -> Ints:
    """The indices of the samples that begin a new segment, after a jump in Γ."""
    sigma, count = noise.level * noise.headroom, frequency.size
    steps: list[int] = []
    for reach in _STEP_REACHES:
        if count < 2 * reach:
            break
        # The filter that measures a jump in the middle of a quintic.
        x = np.linspace(-1, 1, 2 * reach)
        taps = np.linalg.pinv(np.column_stack([x > 0, powers(x, 6)]))[0]
        jump = np.abs(np.correlate(gamma.real, taps) + 1j * np.correlate(gamma.imag, taps))
        spread = np.linalg.norm(taps) * sigma[reach : count - reach + 1]
        score = np.where(jump > _SMALLEST, jump / spread, 0)
        for peak in _peaks(score, _STEP_SIGMAS - 1, reach):
            rows = slice(peak, peak + 2 * reach)
            if any(rows.start < step < rows.stop for step in steps):
                continue
            found = _step_among(_local(frequency[rows]), gamma[rows], sigma[peak + reach])
            if found is not None and all(abs(peak + found - s) >= SHORTEST_SEGMENT for s in steps):
                steps.append(peak + found)
    return np.array(sorted(steps), dtype=int)


def _step_among(x: Floats, y: Complexes, sigma: float) -> int | None:
    """Where a jump leaves only noise, and explains the samples better than a resonance does."""
    every = np.ones(x.size, dtype=bool)

    def chi_square(design: Complexes, poles: int) -> float:
        return float((np.abs(y - _fit(design, y, every, poles)) ** 2).sum() / sigma**2)

    plain = _design(x, y, 5, 0)
    without = chi_square(plain, 0)
    # Of all the gaps, the one at which a jump takes the most from the residual.
    basis = np.linalg.qr(plain.real)[0]
    inner = slice(SHORTEST_SEGMENT, x.size - SHORTEST_SEGMENT + 1)
    sums = np.cumsum((y - basis @ (basis.T @ y))[::-1])[::-1][inner]
    norm = np.arange(x.size, 0, -1) - (np.cumsum(basis[::-1], axis=0)[::-1] ** 2).sum(axis=1)
    at = SHORTEST_SEGMENT + int(np.argmax(np.abs(sums) ** 2 / norm[inner]))
    after = np.arange(x.size) >= at
    # A jump that is large against the noise has its own slope, so the segments may differ in it.
    stepped = chi_square(np.column_stack([after, after * x, plain]), 0)
    if stepped > max(2.5 * 2 * (x.size - 8), without / 300) or without - stepped < _STEP_SIGMAS**2:
        return None
    rival = min(chi_square(_design(x, y, 6 - poles, poles), poles) for poles in (1, 2))
    rival = min(rival, chi_square(_design(x, y, min(9, x.size - 5), 0), 0))
    return at if rival - stepped > max(12, stepped / 4) else None


def _local(frequency: Floats) -> Floats:
    return np.interp(frequency, frequency[[0, -1]], [-1.0, 1.0])


def _design(x: Floats, y: Complexes, degree: int, poles: int) -> Complexes:
    """The columns of y = p(x) − y·(q(x) − 1); those of the denominator come last."""
    table = powers(x, max(degree, poles) + 1)
    return np.column_stack([table[:, : degree + 1], -y[:, None] * table[:, 1 : poles + 1]])


def _fit(design: Complexes, y: Complexes, kept: Bools, poles: int) -> Complexes:
    """The fitted curve at every sample, from the samples that are kept."""
    split = design.shape[1] - poles
    q = np.ones_like(y)
    for _ in range(3 if poles else 1):
        weight = kept / np.maximum(np.abs(q), 1e-9)
        solution = np.linalg.lstsq(design * weight[:, None], y * weight)[0]
        q = 1 + design[:, 1 : poles + 1] @ solution[split:]
    result: Complexes = design[:, :split] @ solution[:split] / q
    return result


def _peaks(score: Floats, least: float, reach: int) -> list[int]:
    """The indices at which ``score`` is above ``least`` and the highest within ``reach``."""
    above = np.flatnonzero(score > least)
    padded = np.pad(score, reach)
    for shift in range(2 * reach + 1):
        above = above[score[above] >= padded[above + shift]]
    return [int(k) for k in above[np.argsort(-score[above])]]
