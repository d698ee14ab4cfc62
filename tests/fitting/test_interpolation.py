import numpy as np
import pytest
from scipy.interpolate import CubicSpline

import antq
from antq.fitting.fit import fit_model

from oracles import (
    F0,
    behind_cable,
    dipole_circuit,
    double,
    from_s11,
    measured,
    parallel,
    s11,
    series,
    true_q_z,
)


@pytest.mark.parametrize("q", [150, 1000, 20_000])
@pytest.mark.parametrize("offset", [0, 0.13, 0.5])
def test_exact_through_an_antiresonance_where_a_spline_is_not(q, offset):
    z_of = parallel(q)
    f = F0 * (1 + (np.arange(-25, 26) + offset) / 150)
    result = antq.bandwidth(antq.Impedance(f, z_of(f)))
    assert result.kind[0] == "antiresonance"
    assert result.frequency_hz[0] == pytest.approx(F0, rel=1e-9)
    assert result.q_z[0] == pytest.approx(q, rel=1e-6)
    spline = CubicSpline(f, z_of(f))
    assert abs(true_q_z(spline, F0) / q - 1) > 0.05


@pytest.mark.parametrize("method", ["auto", "local", "none"])
@pytest.mark.parametrize("noise", [0, 0.003])
def test_the_slope_is_the_derivative_of_the_value(method, noise):
    f = np.linspace(100e6, 350e6, 201)
    model = fit_model(measured(f, behind_cable(dipole_circuit, 20e-9)(f), noise), method)
    at = np.random.default_rng(1).uniform(101e6, 349e6, 2000)
    difference = (model.z(at + 1) - model.z(at - 1)) / 2
    assert np.abs(model.z_and_slope(at)[1] / difference - 1).max() < 1e-4


def test_it_never_extrapolates():
    f = np.linspace(90e6, 110e6, 41)
    model = fit_model(antq.Impedance(f, series(20)(f)))
    z = model.z(np.array([89.999e6, 90e6, 110e6, 110.001e6]))
    assert np.isnan(z).tolist() == [True, False, False, True]


def test_clean_samples_are_reproduced():
    f = np.geomspace(50e6, 400e6, 301)
    z = behind_cable(dipole_circuit, 5e-9)(f)
    result = antq.sweep(antq.Impedance(f, z))
    assert result.settings["models"][0]["method"] == "none"
    assert result.r_ohm + 1j * result.x_ohm == pytest.approx(z, rel=1e-10)


@pytest.mark.parametrize("method", ["auto", "none"])
@pytest.mark.parametrize("seed", range(12))
def test_no_spikes_between_samples(method, seed):
    noise = 10.0 ** -(2 + seed % 6)
    f = np.linspace(100e6, 350e6, 401)
    model = fit_model(measured(f, dipole_circuit(f), noise, seed), method)
    fine = np.linspace(f[3], f[-4], 100_000)
    fine = np.concatenate([fine, model.nodes[(model.nodes > f[3]) & (model.nodes < f[-4])]])
    assert np.abs(s11(model.z(fine)) - s11(dipole_circuit(fine))).max() < 6 * noise


@pytest.mark.parametrize("seed", range(10))
def test_a_bad_sample_grows_no_taller_between_samples(seed):
    rng = np.random.default_rng(seed)
    f = np.linspace(80e6, 120e6, 101)
    gamma = s11(series(5)(f)) + 1e-5 * rng.normal(size=202).view(complex)
    gamma[50] += 0.05 * np.exp(2j * np.pi * rng.random())
    model = fit_model(from_s11(f, gamma), "none")
    fine = np.concatenate([model.nodes, np.linspace(f[45], f[55], 50_000)])
    assert np.abs(s11(model.z(fine)) - s11(series(5)(fine))).max() < 0.06


@pytest.mark.parametrize("points", [5000, 60_000])
def test_long_clean_sweeps_stay_exact(points):
    z_of = behind_cable(double(30, 12), 8e-9)
    f = np.linspace(80e6, 120e6, points)
    assert antq.sweep(antq.Impedance(f, z_of(f))).q_z == pytest.approx(true_q_z(z_of, f), rel=1e-6)


@pytest.mark.parametrize("points", range(2, 18))
def test_short_sweeps(points):
    f = np.linspace(99e6, 101e6, points)
    result = antq.sweep(antq.Impedance(f, series(20)(f)))
    assert result.q_z == pytest.approx(true_q_z(series(20), f), rel=0.1 if points < 7 else 1e-5)
    assert all(("undersampled" in flags) == (points < 5) for flags in result.flags)


def test_one_frequency_has_no_slope():
    with pytest.raises(antq.AntqError, match="one frequency"):
        antq.sweep(antq.Impedance([F0], [50]))


def test_a_constant_load_has_no_q_and_no_resonance():
    load = antq.Impedance(np.linspace(1e6, 2e6, 50), np.full(50, 50.0))
    assert np.abs(antq.sweep(load).q_z).max() < 1e-9
    assert antq.bandwidth(load).kind.tolist() == ["best-match", "as-is"]


def test_a_reflection_near_one_is_not_taken_for_a_rounded_one():
    z_of, f = series(1000, 10, 130e6), np.linspace(99.6e6, 100.4e6, 401)
    assert antq.sweep(antq.Impedance(f, z_of(f))).q_z == pytest.approx(true_q_z(z_of, f), rel=1e-6)
