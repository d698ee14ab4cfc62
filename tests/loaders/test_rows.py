import numpy as np
import pytest

import antq


def rows(frequencies):
    return "MHz,R,X\n" + "".join(f"{f},{f},1\n" for f in frequencies)


@pytest.mark.parametrize(
    "order",
    [
        [1, 2, 4, 3, 5, 6, 7, 8],
        [8, 7, 6, 5, 4, 3, 2, 1],
        [1, 2, 3, 8, 4, 5, 6, 7],
        [2, 3, 4, 5, 6, 7, 8, 1],
        [5, 2, 8, 1, 7, 3, 6, 4],
    ],
)
def test_unordered_rows_are_sorted(read, order):
    z = read(rows(order))
    assert z.z_ohm.real.tolist() == (z.frequency_hz / 1e6).tolist() == sorted(order)
    assert "sorted" in z.notes[0]


@pytest.mark.parametrize("seed", range(20))
def test_shuffled_rows_are_one_trace(read, seed):
    order = 1 + np.random.default_rng(seed).permutation(10 + 5 * seed)
    assert read(rows(order)).z_ohm.real.tolist() == sorted(order)


@pytest.mark.parametrize(
    "order", [[1, 2, 3, 3, 4, 5], [1, 2, 3, 4, 2, 3, 4, 5], [1, 2, 3, 4, 5] * 2]
)
def test_equal_duplicates_are_merged(read, order):
    z = read(rows(order))
    assert z.z_ohm.real.tolist() == [1, 2, 3, 4, 5]
    assert "merged" in z.notes[-1]


def test_a_segment_join_measured_twice_is_averaged(read):
    z = read("MHz,R,X\n1,50,0\n2,51,0\n2,51.2,0\n3,52,0\n")
    assert z.z_ohm[1] == pytest.approx(51.1)
    assert "averaged" in z.notes[0]


def test_duplicates_that_disagree(read):
    with pytest.raises(antq.AntqError, match="line 4: 2 MHz is also on line 3"):
        read("MHz,R,X\n1,50,0\n2,51,0\n2,90,0\n3,52,0\n")


def test_a_restart_on_other_frequencies_is_another_trace(read):
    first, second = read(rows([1, 3, 5, 7, 2, 4, 6, 8]), every=True)
    assert (first.z_ohm.real.tolist(), second.z_ohm.real.tolist()) == ([1, 3, 5, 7], [2, 4, 6, 8])


def test_zero_hertz_and_non_finite_rows_are_dropped(read):
    z = read("# MHz S RI R 50\n0 1 -0\n1 0.1 0\n2 nan 0\n3 1 0\n4 0.1 0\n")
    assert z.frequency_hz.tolist() == [1e6, 4e6]
    assert z.notes == (
        "dropped 1 row at 0 Hz (line 2)",
        "dropped 2 rows without a finite value (line 4, 5): check the file there, or export it "
        "again",
    )


def test_frequencies_repeated_by_rounding_get_their_grid_back(read):
    f = np.linspace(7.0, 7.03, 101)
    z = read("MHz,R,X\n" + "".join(f"{each:.3f},50,{5000 * (each - 7.015):.4f}\n" for each in f))
    assert z.frequency_hz == pytest.approx(f * 1e6, rel=1e-12)


@pytest.mark.parametrize("order", ["ba", "cba", "acb", "bdac", "cadb"])
@pytest.mark.parametrize("shared_ends", [False, True])
@pytest.mark.parametrize("falling", [False, True])
def test_blocks_that_do_not_overlap_are_one_sweep(read, order, shared_ends, falling):
    starts = [1 + 6 * "abcd".index(block) for block in order]
    frequencies = [f for start in starts for f in range(start, start + 6 + shared_ends)]
    z = read(rows(frequencies[::-1] if falling else frequencies))
    assert z.z_ohm.real.tolist() == sorted(set(frequencies))
    assert "out of order" in z.notes[0]


def test_a_band_across_two_blocks(read):
    """A series circuit of Q 20, matched: Yaghjian and Best's eq. (41) is then exact."""
    megahertz = np.concatenate([np.arange(1000, 1101), np.arange(900, 1000)]) / 10
    x = 40 * 20 * (megahertz / 100 - 100 / megahertz)
    text = "MHz,R,X\n" + "".join(f"{f},40,{each}\n" for f, each in zip(megahertz, x, strict=True))
    assert antq.bandwidth(read(text), at=100e6).fbw == pytest.approx(0.5 / 1.5**0.5 / 20, rel=1e-4)


@pytest.mark.parametrize(
    "second", [[15, 25, 35, 45], [21, 22, 23, 24], [5, 15, 25, 35, 45, 55], [25, 35, 55, 65]]
)
def test_a_split_at_a_restart_is_noted(read, second):
    traces = read(rows([10, 20, 30, 40, 50, *second]), every=True)
    assert traces[1].z_ohm.real.tolist() == second
    for trace in traces:
        assert trace.notes == (
            "the frequencies start again at line 7: read as 2 sweeps. If they are one sweep, "
            "remove the rows that overlap",
        )
