"""Rational fits on windows as wide as the data allows, no closer than the noise."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from antq.arrays import Complexes, Floats, Ints, chunks, median
from antq.fitting.noise import Noise
from antq.fitting.piecewise import Piecewise
from antq.fitting.rational import HIGHEST_DEGREE, Rational, Window, fit_rational, polish

SMALLEST_WINDOW = 13

# Longer windows are averaged down to about this many points, so each costs the same to fit.
_BINS = 256
# Data this precise is thinned instead: averaging would add more error than it takes out.
_PRECISE = 2e-6
# The fall in chi-square that each further coefficient must bring. Akaike's criterion is 2.
_PENALTY = 3.0
# A pole near the axis must show this many standard deviations in the samples next to it.
_TAIL = 3.0


@dataclass(frozen=True, eq=False)
class _Cell:
    """Samples ``start:stop``, and the fit to a window about twice as wide."""

    start: int
    stop: int
    fit: Rational
    narrow_poles: Complexes


@dataclass(frozen=True, eq=False)
class Smoother:
    """The fitted curve, and the fit behind each of its pieces."""

    curve: Piecewise
    narrow_poles: Complexes
    fits: list[Rational]

    def spread(self, piece: Ints, frequency: Floats, a: Complexes, b: Complexes) -> Floats:
        """The standard deviation of Re(a·δΓ + b·δΓ') that the noise leaves in the fit."""
        result = np.empty(frequency.size)
        order = np.argsort(piece, kind="stable")
        for group in np.split(order, np.flatnonzero(np.diff(piece[order])) + 1):
            for part in chunks(group.size, 2048):
                if (rows := group[part]).size:
                    fit = self.fits[piece[rows[0]]]
                    result[rows] = fit.spread(frequency[rows], a[rows], b[rows])
        return result


def smooth(
    frequency: Floats, gamma: Complexes, noise: Noise, breaks: Ints, *, split: bool = True
) -> Smoother:
    """Fit the whole span, and halve any stretch whose residual is more than noise.

    No window reaches across an index in ``breaks``. Without ``split``, each stretch between
    breaks gets one rational function however well that fits.
    """
    cells: list[_Cell] = []
    for first, last in pairwise([0, *breaks.tolist(), frequency.size]):
        pending = [(first, last)]
        while pending:
            start, stop = pending.pop()
            margin = max((stop - start) // 2, (SMALLEST_WINDOW - (stop - start) + 1) // 2)
            low = max(first, min(start - margin, last - SMALLEST_WINDOW))
            rows = slice(low, min(last, max(stop + margin, low + SMALLEST_WINDOW)))
            final = not split or stop - start < 8
            found = _fit_window(frequency[rows], gamma[rows], noise[rows], final=final)
            if found is None:
                middle = (start + stop) // 2
                pending += [(middle, stop), (start, middle)]
            else:
                cells.append(_Cell(start, stop, *found))
    return _assemble(frequency, cells, set(breaks.tolist()))


def _assemble(frequency: Floats, cells: list[_Cell], breaks: set[int]) -> Smoother:
    fades = np.empty((2, len(cells) - 1))
    for k, (left, right) in enumerate(pairwise(cells)):
        shorter = min(left.stop - left.start, right.stop - right.start)
        reach = 0 if right.start in breaks else max(shorter // 3 - 1, 0)
        fades[:, k] = frequency[[right.start - 1 - reach, right.start + reach]]
    poles = []
    for cell in cells:
        low, high = frequency[np.clip([cell.start - 1, cell.stop], 0, frequency.size - 1)]
        found = cell.narrow_poles
        poles.append(found[(found.real >= low) & (found.real <= high)])
    curve = Piecewise.join([cell.fit.curve for cell in cells], fades[0], fades[1])
    return Smoother(curve, np.concatenate(poles), [cell.fit for cell in cells])


def _fit_window(
    frequency: Floats, gamma: Complexes, noise: Noise, *, final: bool
) -> tuple[Rational, Complexes] | None:
    """The fit of lowest adequate degree and its narrow poles, or None if none is adequate."""
    samples = Window(frequency, gamma, noise.radial, noise.tangential)
    window, longest = _reduced(samples)
    headroom = np.interp(window.frequency, frequency, noise.headroom)
    highest = int(np.clip(0.6 * window.frequency.size, 1, HIGHEST_DEGREE))

    def leaves_noise(fit: Rational) -> bool:
        if final:
            return True
        if not _is_noise(fit.residual.view(complex) / headroom, fit.unknowns, headroom.size // 2):
            return False
        if window is samples:
            return True
        residual = samples.whiten(gamma - fit.curve.value(frequency))
        return _is_noise(residual.view(complex) / noise.headroom, fit.unknowns, longest)

    # The richest fit goes first: if it fails, no time is spent on the others.
    richest = fit_rational(window, highest, None, passes=4)
    if richest.variance < 30 or (noise.radial < noise.tangential).any():
        richest = polish(richest, 2)
    if not leaves_noise(richest):
        return None
    penalty = _PENALTY * max(richest.variance, 0.5)

    def score(fit: Rational) -> float:
        return fit.chi_square + penalty * fit.unknowns

    tail = _TAIL * float(median(np.hypot(window.radial, window.tangential))) / np.sqrt(2)
    best: tuple[Rational, Complexes] | None = None
    start, misses = None, 0
    for degree in range(1, highest + 1):
        fit = richest if degree == highest else fit_rational(window, degree, start, passes=2)
        start = fit.q_values if fit.variance < 1e3 * richest.variance else None
        if fit.variance < 5 * richest.variance or (noise.radial < noise.tangential).any():
            fit = polish(fit, 6)
        if best is not None and score(fit) >= score(best[0]):
            misses += 1
        elif (poles := fit.narrow_poles(tail)) is not None and leaves_noise(fit):
            best, misses = (fit, poles), 0
        if best is not None and misses >= 2 and score(best[0]) < score(richest):
            break
    if best is None and final:
        return _polynomial(window, highest), np.empty(0, dtype=complex)
    return best


def _polynomial(window: Window, degree: int) -> Rational:
    """The fit without poles, for a window in which every rational one has a false pole."""
    design = window.whiten(window.basis[: degree + 1]).T
    p = np.linalg.lstsq(design, window.whiten(window.gamma))[0]
    return Rational(window, p, np.eye(degree + 1)[0])


def _is_noise(error: Complexes, unknowns: int, longest: int) -> bool:
    """Whether no run of 1, 2, 4, … samples has a mean that noise would not give.

    This is the multiresolution criterion of Davies and Kovac (2001). Unlike chi-square over
    the window, it sees a resonance that only a few samples show.
    """
    count = error.size
    variance = float(np.vdot(error, error).real) / max(2 * count - unknowns, 1)
    if not variance < 1.3 + 4 / np.sqrt(count):
        return False
    limit = max(variance, 1.0) * 2 * (np.log(count) + 7)
    total = np.concatenate([[0], np.cumsum(error)])
    length = 1
    while length <= longest:
        stride = max(length // 4, 1)
        sums = total[length::stride] - total[:-length:stride]
        if np.abs(sums).max() ** 2 > limit * length:
            return False
        length *= 2
    return True


def _reduced(window: Window) -> tuple[Window, int]:
    """A window of about ``_BINS`` points, and the longest run of samples that it cannot show."""
    count = window.frequency.size
    if count < 2 * _BINS:
        return window, 0
    if median(window.tangential[:: count // _BINS]) < _PRECISE:
        k = np.linspace(0, count - 1, _BINS).astype(int)
        return Window(
            window.frequency[k], window.gamma[k], window.radial[k], window.tangential[k]
        ), 2
    return _binned(window), count // _BINS


def _binned(window: Window) -> Window:
    """The window with runs of samples replaced by their means."""
    count = window.frequency.size
    edges = np.linspace(0, count, _BINS + 1).astype(int)
    size = np.diff(edges)

    def mean(values: Complexes) -> Complexes:
        return np.add.reduceat(values, edges[:-1]) / size

    frequency, gamma = mean(window.frequency), mean(window.gamma)
    # The mean of a curve lies inside its bend, by half its curvature times the bin's variance.
    slope = np.diff(gamma) / np.diff(frequency)
    curvature = 2 * np.diff(slope) / (frequency[2:] - frequency[:-2])
    curvature = np.pad(curvature, 1, mode="reflect", reflect_type="odd")
    gamma -= curvature * mean((window.frequency - frequency.repeat(size)) ** 2) / 2
    radial, tangential = (np.sqrt(mean(s**2) / size) for s in (window.radial, window.tangential))
    return Window(frequency, gamma, radial, tangential)
