"""Which calibration a trace gets, and how the output says so."""

import numpy as np
import pytest

import antq

import oracles
from oracles import SAMPLES, measured, series

F = np.linspace(80e6, 120e6, 201)


def written(tmp_path, header, noise):
    z = measured(F, series(10)(F), noise).z_ohm
    (path := tmp_path / "antenna.s1p").write_text(header + oracles.touchstone(F, z))
    return path


@pytest.mark.parametrize(
    ("header", "noise", "name", "why"),
    [
        ("", 0, "none", "as clean as a simulation"),
        ("", 1e-3, "typical", "the noise of a measurement"),
        ("! Keysight Technologies,P9371A\n", 0, "typical", "names an instrument"),
        ("! Exported from HFSS\n", 0, "none", "names a simulation"),
        ("! Exported from HFSS\n", 5e-5, "none", "names a simulation"),
        ("! Saved by Keysight ADS\n", 3e-3, "typical", "the noise of a measurement"),
    ],
)
def test_the_default_follows_the_header_and_the_noise(cli, tmp_path, header, noise, name, why):
    path = written(tmp_path, header, noise)
    (model,) = cli("bandwidth", path, "--format", "json").json["settings"]["models"]
    chosen = model["calibration"]
    assert (chosen["name"], chosen["assumed"]) == (name, True)
    run = cli("bandwidth", path, "--verbose")
    assert why in run.words
    assert ("calibration, assumed since" in run.words) == (name == "typical")
    assert ("assume a typical calibration" in run.err) == (name == "typical")


def test_a_named_calibration_is_no_assumption(cli, tmp_path):
    run = cli("bandwidth", written(tmp_path, "", 1e-3), "--calibration", "46dB,-40,±0.02")
    assert "directivity 46 dB, source match 40 dB, tracking 0.02 dB" in run.words
    assert "assum" not in run.words + run.err


def test_typical_is_40_35_and_a_twentieth_of_a_decibel():
    z = antq.load(SAMPLES / "dipole.s1p")
    named, given = (antq.sweep(z, calibration=kit) for kit in ("Typical", (40, 35, 0.05)))
    assert (named.q_z_low == given.q_z_low).all()


@pytest.mark.parametrize(
    "kit", ["good", "", "40,35", "40,35,0.05,1", "0.05,35,40", "0.01,0.02,0.005", "nan,35,0.05"]
)
def test_a_calibration_that_makes_no_sense_is_refused(cli, kit):
    run = cli("sweep", SAMPLES / "dipole.s1p", "--calibration", kit)
    assert (run.code, run.out) == (2, "")
    assert "such as 40,35,0.05" in run.err


@pytest.mark.parametrize(("header", "name"), [("! HFSS\n", "none"), ("! NanoVNA\n", "typical")])
def test_a_converted_file_keeps_its_origin_whatever_it_was_called(cli, tmp_path, header, name):
    path = written(tmp_path, header, 0).rename(tmp_path / "nanovna-beside-hfss.s1p")
    cli("convert", path, "-o", copy := tmp_path / "copy.s1p")
    assert antq.sweep(antq.load(copy)).calibration.name == name


def test_a_file_written_after_removing_a_cable_says_that_its_doubt_is_lost(cli, tmp_path):
    cable = ("--cable", "RG-58", "--cable-length", "0.1m")
    run = cli("convert", written(tmp_path, "", 1e-3), *cable, "-o", copy := tmp_path / "copy.s1p")
    assert "can be far too narrow" in run.err
    assert "use the original file" in cli("bandwidth", copy).err


def test_check_says_when_it_allowed_for_no_calibration(cli, tmp_path):
    run = cli("check", written(tmp_path, "", 1e-5), "--at", "100MHz", "--max-q", 11)
    assert "If it is a measurement, give --calibration" in run.words


def test_no_q_comes_from_samples_that_have_no_resistance():
    f = np.linspace(45e6, 45.015e6, 11)
    x = -np.array([99.5, 99.4, 99.4, 99.4, 99.4, 99.4, 99.4, 99.3, 99.4, 99.4, 99.3])
    result = antq.bandwidth(antq.Impedance(f, 1j * x), at=np.linspace(f[0], f[-1], 200))
    assert np.isnan(result.q_z).all()
