"""Wide tables and long lines take time in proportion to their size.

The limits are far above what these take, and far below what quadratic work would.
"""

import time

import pytest

ROWS = "1 2 3\n2 3 4\n"


@pytest.fixture(autouse=True)
def _prompt():
    start = time.process_time()
    yield
    assert time.process_time() - start < 8


def test_a_wide_parametric_export(read):
    names = [f'"{part}(Z(1,1)) [] - w={k}"' for part in ("re", "im") for k in range(1500)]
    rows = [str(100 + k) + ",12.5" * len(names) for k in range(50)]
    assert len(read("\n".join([",".join(["MHz", *names]), *rows, ""]), every=True)) == 1500


@pytest.mark.parametrize(
    "text",
    [
        "a" + " " * 50_000 + "title\nMHz R X\n" + ROWS,
        "1" + "," * 50_000 + "title\nMHz R X\n" + ROWS,
    ],
    ids=["spaces", "commas"],
)
def test_a_padded_title(read, text):
    assert read(text).z_ohm.tolist() == [2 + 3j, 3 + 4j]
