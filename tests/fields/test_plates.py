import io

import numpy as np
import pytest
from pytest import approx

import antq

from meshes import arrays, flat, rectangles

F = np.array([50e6, 100e6, 143e6, 200e6])


def test_a_strip_is_a_wire_of_a_quarter_its_width():
    strip = antq.simulate("plate:1000x10mm", feed=(0, 0, 0), frequencies=F)
    # A gap's capacitance counts in Q at the low end, so the wire's gap is narrow like the strip's.
    deck = io.StringIO("GW 1 401 0 0 -.5 0 0 .5 .0025\nGE 0\nEK\nEX 0 1 201\n")
    wire = antq.simulate(deck, frequencies=F)
    for name in ("q_exact", "q_stored", "q_z"):
        assert getattr(strip, name) == approx(getattr(wire, name), rel=0.03)
    assert list(strip.columns()) == list(wire.columns())
    assert strip.settings["models"][0]["power_balance"] < 1e-4


LOOP = flat((0, 1, 0, 0.05), (0, 1, 0.45, 0.5), (0, 0.05, 0.05, 0.45), (0.95, 1, 0.05, 0.45))
INVERTED_L = flat((0, 0.8, 0, 0.5), (0.8, 0.95, 0, 0.05), (0.95, 1, 0, 0.5))


@pytest.mark.parametrize(
    ("faces", "feed"), [(LOOP, (0.025, 0.25, 0)), (INVERTED_L, (0.85, 0.025, 0))]
)
def test_no_antenna_beats_its_outline(faces, feed):
    driven = antq.simulate(arrays(faces), feed=feed, frequencies=F[:2] / 2, unknowns=600)
    own = antq.shape(arrays(faces), frequency=F[:2] / 2, unknowns=600)
    board = antq.shape("plate:1x0.5m", frequency=F[:2] / 2, unknowns=400)
    assert (driven.q_stored > own.q_air).all()
    assert (own.q_air > board.q_air).all()
    assert driven.q_z == approx(driven.q_stored, rel=0.05)


def test_a_strip_that_stands_on_a_plate_is_joined_to_it():
    ground = flat((-0.3, 0.3, -0.3, 0), (-0.3, 0.3, 0, 0.3))
    faces = np.concatenate([ground, rectangles([(-0.01, 0, 0), (0.02, 0, 0), (0, 0, 0.25)])])
    result = antq.simulate(arrays(faces), feed=(0.005, 0, 0.012), frequencies=285e6)
    # A quarter-wave monopole on a small ground is near resonance, at about half a dipole's R.
    assert result.notes == ()
    assert 20 < result.r_ohm[0] < 40
    assert abs(result.x_ohm[0]) < 25


def leaning(up):
    ground = flat((-0.3, 0.3, -0.3, 0), (-0.3, 0.3, 0, 0.3))
    return np.concatenate([ground, rectangles([(-0.01, 0, 0), (0.02, 0, 0), up])])


BOW_TIE = np.array(
    [[(0, -0.01, 0), (0, 0.01, 0), (x, 0.3, 0)] for x in (0.3, -0.3)]
    + [[(0, -0.01, 0), (x, 0.3, 0), (x, -0.3, 0)] for x in (0.3, -0.3)]
)


@pytest.mark.parametrize(
    ("faces", "feed"),
    [
        (leaning((0.04, 0, 0.25)), (0, 0, 0)),
        (leaning((0, 0.08, 0.25)), (0.003, 0, -0.0005)),
        (BOW_TIE, (0, 0, 0)),
        (flat((-0.3, 0.3, -0.3, 0), (-0.01, 0.01, 0, 0.25)), (0, 0, 0)),
        (flat((0, 1, 0, 0.02)), (0.3, 0.02, 0)),
    ],
    ids=["leaning", "tilted", "bow-tie", "at a board's edge", "on the rim"],
)
def test_the_gap_is_across_the_neck(faces, feed):
    result = antq.simulate(arrays(faces), feed=feed, frequencies=200e6, unknowns=200)
    assert result.settings["models"][0]["gap_m"] == approx(0.02)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("plate:100x5mm --frequencies 1GHz", "needs --feed"),
        ("plate:100x5mm --feed 0,0,0", "add --frequencies"),
        ("plate:100x5mm --feed 5,0,0 --frequencies 1GHz", "from the metal"),
        ("plate:100x5 --feed 0,0,0 --frequencies 1GHz", "with a unit"),
        ("plate:100x50m --feed 0,0,0 --frequencies 1GHz", "needs over 3,600 unknowns"),
        ("sphere:1m --feed 0,0,0 --frequencies 1MHz", "only a plate"),
    ],
)
def test_refusals(cli, line, words):
    run = cli("simulate", *line.split())
    assert run.code == 2
    assert words in " ".join(run.err.split())
