"""The sample files as Windows, spreadsheets and other locales would save them."""

import io
import pickle
import sys

import numpy as np
import openpyxl
import pytest

import antq
from antq.loaders import decoding

from oracles import SAMPLES


def cells(text, sep):
    return "\n".join(
        sep.join(line.replace(",", " ").split()) if line[:1].isdigit() else line
        for line in text.split("\n")
    )


def workbook(text):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the measurement"])
    sheet = book.create_sheet("data")
    for line in text.splitlines():
        numeric = line[0].isdigit()
        row = (
            line.replace(",", " ").split()
            if numeric
            else [line]
            if line[0] in "!#"
            else line.split(",")
        )
        sheet.append([float(cell) for cell in row] if numeric else row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


WAYS = {
    **{
        encoding: lambda text, encoding=encoding: (
            "# Größe 5 µm\n".replace("#", "!") + text
        ).encode(encoding)
        for encoding in (
            "utf-8-sig",
            "utf-16",
            "utf-16-le",
            "utf-16-be",
            "utf-32",
            "cp1252",
            "cp850",
        )
    },
    "shift-jis": lambda text: ("! アンテナ\n" + text).encode("shift-jis"),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "no final line end": str.rstrip,
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n"),
    "a title": lambda text: "Roof antenna, 3 March\n\n" + text,
    "trailing separators": lambda text: cells(text, ",").replace("\n", ",,\n"),
    "tabs": lambda text: cells(text, "\t"),
    "semicolons": lambda text: cells(text, ";"),
    "decimal commas": lambda text: cells(text, ";").replace(".", ","),
    "decimal commas and tabs": lambda text: cells(text, "\t").replace(".", ","),
    "upper case": str.upper,
    "lower case": str.lower,
    "typeset minus": lambda text: text.replace("-", "\u2212"),
    "xlsx": workbook,
}


@pytest.mark.parametrize("name", ["dipole.s1p", "dipole.csv"])
@pytest.mark.parametrize("way", WAYS)
def test_the_same_numbers(read, name, way):
    expected = antq.load(SAMPLES / name)
    z = read(WAYS[way]((SAMPLES / name).read_text()), "saved.dat")
    assert np.array_equal(z.frequency_hz, expected.frequency_hz)
    assert np.array_equal(z.z_ohm, expected.z_ohm)


def test_a_workbook_without_the_extra(read, monkeypatch):
    data = workbook((SAMPLES / "dipole.csv").read_text())
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(antq.AntqError, match=r'pip install "\.\[xlsx\]"'):
        read(data)


class Marker:
    """Unpickling this creates a folder."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return self.path.mkdir, ()


@pytest.mark.parametrize("protocol", [0, 2, 5])
def test_a_pickle_is_never_unpickled(read, tmp_path, protocol):
    with pytest.raises(antq.AntqError, match="pickle"):
        read(pickle.dumps(Marker(tmp_path / "ran"), protocol), "a.s1p")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (np.random.default_rng(0).bytes(5000), "binary"),
        (bytes(5000), "binary"),
        (b"PK\x03\x04 not really", "damaged"),
        (b" \n\n", "empty"),
        (b"Dear colleague,\nthe file is attached.\n", "no rows of numbers"),
    ],
    ids=["random", "zeros", "zip", "blank", "prose"],
)
def test_what_is_no_data(read, data, cause):
    with pytest.raises(antq.AntqError, match=cause):
        read(data)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.s1p").open("w+b") as stream:
        stream.truncate(decoding.SIZE_LIMIT + 1)
        with pytest.raises(antq.AntqError, match="256 MiB"):
            antq.load(stream)
        assert stream.tell() == 0


def test_a_stream_is_refused_on_reaching_the_limit(monkeypatch):
    monkeypatch.setattr(decoding, "SIZE_LIMIT", 2**22)
    stream = io.BytesIO(b"1 2 3\n" * 2**22)
    with pytest.raises(antq.AntqError, match="limit"):
        antq.load(stream)
    assert stream.tell() <= 2**23


def test_a_sheet_with_an_empty_margin(tmp_path):
    book = openpyxl.Workbook()
    for row in (["MHz,R,X"], [100, 25.5, -80], [150, 61, 3]):
        book.active.append([None, None, *row])
    book.save(tmp_path / "margin.xlsx")
    assert antq.load(tmp_path / "margin.xlsx").z_ohm.tolist() == [25.5 - 80j, 61 + 3j]
