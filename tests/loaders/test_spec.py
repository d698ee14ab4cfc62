import pytest

import antq

from oracles import SAMPLES


@pytest.fixture
def spec(tmp_path):
    def call(text):
        (tmp_path / "spec.toml").write_text(text)
        return antq.load_spec(tmp_path / "spec.toml")

    return call


@pytest.mark.parametrize(
    "text",
    [
        '[[check]]\nname = "wifi"\nband = "2.4:2.5GHz"\nmax_vswr = 2',
        '[check.wifi]\nband = ["2.4GHz", "2.5GHz"]\nmax-vswr = "2"',
        "\ufeffschema = 1\r\n[check.wifi]\r\nband = [[2.4e9, 2.5e9]]\r\nmax_vswr = 2.0",
    ],
)
def test_spellings(spec, text):
    (only,) = spec(text)
    assert (only.name, only.band, only.max_vswr) == ("wifi", ((2.4e9, 2.5e9),), 2)


def test_a_checks_own_threshold_replaces_the_shared_one(spec):
    table = "[[check]]\nat = 1e9\nmin_fbw = 0.01\n"
    first, second = spec(f"vswr = 2\n{table}{table}return_loss = 6")
    assert (first.vswr, second.vswr, second.return_loss) == (2, None, 6)


def test_the_baseline_is_beside_the_spec(spec, tmp_path):
    (tmp_path / "golden.s1p").write_bytes((SAMPLES / "dipole.s1p").read_bytes())
    (only,) = spec('[[check]]\nbaseline = "golden.s1p"\nmax_shift = "2MHz"')
    assert (only.baseline.frequency_hz.size, only.max_shift_hz) == (461, 2e6)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            '[[check]]\nband = "1G:2G"\nmax_swr = 2',
            "'max_swr' is not a known key: did you mean 'max_vswr'",
        ),
        ('[[checks]]\nband = "1G:2G"', "did you mean 'check'"),
        ('band = "1G:2G"\nmax_vswr = 2', r"put a line \[\[check\]\]"),
        ('[check.a]\nband = "1G:2G"', "in 'a', band needs a limit"),
        ('[check.a]\nband = "1G:2G"\nmax_vswr = true', "max_vswr: 'True' is not a number"),
        ("[check.a]\nvswr = 2", "nothing is checked"),
        ('[[check]]\nname="a"\nresonance="1G:2G"\n' * 2, "another check has this name"),
        ("[[check]]\nband = 1G", "line 2"),
        ("schema = 2", "update antq"),
        ("", "no check"),
    ],
)
def test_refusals(spec, text, cause):
    with pytest.raises(antq.AntqError, match=rf"spec\.toml: .*{cause}"):
        spec(text)
