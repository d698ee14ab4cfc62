"""A spec file: named checks, in TOML."""

import difflib
import os
import tomllib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from antq.errors import AntqError
from antq.loaders.decoding import decode, read_bytes
from antq.loaders.load import load
from antq.requirements import Requirement
from antq.units import parse_efficiency, parse_quantity, parse_range, parse_shift

SCHEMA = 1


def _quantity(unit: str) -> Callable[[Any], float]:
    return lambda value: parse_quantity(str(value), unit)


def _frequencies(value: Any) -> tuple[float, ...]:
    return tuple(map(_quantity("Hz"), value if isinstance(value, list) else [value]))


def _ranges(value: Any) -> tuple[tuple[float, float], ...]:
    """``"A:B"``, ``[A, B]``, or a list of either."""
    if not isinstance(value, list):
        return (parse_range(str(value), "Hz"),)
    if len(value) == 2 and not any(isinstance(end, list) or ":" in str(end) for end in value):
        return _ranges(f"{value[0]}:{value[1]}")
    return tuple(pair for each in value for pair in _ranges(each))


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise AntqError(f"{value!r} is not true or false")
    return value


_THRESHOLDS = ("vswr", "return_loss", "half_power")
_SETTINGS: dict[str, Callable[[Any], Any]] = {
    "vswr": _quantity(""),
    "return_loss": _quantity("dB"),
    "half_power": _switch,
    "z0": _quantity("ohm"),
    "tuning": str,
    "radius": _quantity("m"),
    "efficiency": lambda value: parse_efficiency(str(value)),
}
_KEYS: dict[str, Callable[[Any], Any]] = _SETTINGS | {
    "name": str,
    "band": _ranges,
    "max_vswr": _quantity(""),
    "min_return_loss": _quantity("dB"),
    "at": _frequencies,
    "max_q": _quantity(""),
    "min_fbw": _quantity(""),
    "max_q_over_chu": _quantity(""),
    "resonance": _ranges,
    "baseline": str,
    "max_shift": lambda value: parse_shift(str(value)),
    "max_q_change": _quantity(""),
}


def load_spec(path: str | os.PathLike[str]) -> tuple[Requirement, ...]:
    """The checks in a spec file, for :func:`antq.check`. ``docs/checks.md`` gives the format."""
    try:
        document = tomllib.loads(decode(read_bytes(path)))
        return _requirements(document, Path(path).parent)
    except (AntqError, tomllib.TOMLDecodeError, RecursionError) as error:
        raise AntqError(f"{os.fspath(path)}: {error}") from None


def _requirements(document: dict[str, Any], folder: Path) -> tuple[Requirement, ...]:
    if document.pop("schema", SCHEMA) != SCHEMA:
        raise AntqError(f"this antq reads spec files of schema {SCHEMA}: update antq")
    tables = document.pop("check", [])
    if isinstance(tables, dict):  # [check.wifi] in place of [[check]] and a name
        nested = all(isinstance(table, dict) for table in tables.values())
        tables = [{"name": name, **table} for name, table in tables.items()] if nested else [tables]
    for key in document.keys() & (_KEYS.keys() - _SETTINGS.keys()):
        raise AntqError(f"{key!r} belongs in a check: put a line [[check]] above it")
    shared = _read_keys(document, _SETTINGS, others=("check", "schema"))
    if not tables or not isinstance(tables, list) or not all(isinstance(t, dict) for t in tables):
        raise AntqError("it holds no check: begin each with a line [[check]]")

    requirements: dict[str, Requirement] = {}
    for number, table in enumerate(tables, 1):
        name = str(table.get("name") or f"check {number}")
        try:
            if name in requirements:
                raise AntqError("another check has this name")
            requirements[name] = _requirement(_read_keys(table, _KEYS), name, shared, folder)
        except AntqError as error:
            raise AntqError(f"in {name!r}, {error}") from None
    return tuple(requirements.values())


def _requirement(
    own: dict[str, Any], name: str, shared: dict[str, Any], folder: Path
) -> Requirement:
    if own.keys() & _THRESHOLDS:
        shared = {key: value for key, value in shared.items() if key not in _THRESHOLDS}
    shift = own.pop("max_shift", {})
    if "baseline" in own:
        own["baseline"] = load(folder / own["baseline"])
    requirement = Requirement(**shared | own | shift | {"name": name})
    if requirement.is_empty:
        raise AntqError("nothing is checked: give band, at, resonance or baseline")
    return requirement


def _read_keys(
    table: dict[str, Any], known: dict[str, Callable[[Any], Any]], others: tuple[str, ...] = ()
) -> dict[str, Any]:
    values = {}
    for written, value in table.items():
        key = written.replace("-", "_")  # as the command line spells it
        if key not in known:
            names = [*known, *others]
            close = difflib.get_close_matches(key.lower(), names, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"use one of {', '.join(names)}"
            raise AntqError(f"{written!r} is not a known key: {hint}")
        try:
            values[key] = known[key](value)
        except AntqError as error:
            raise AntqError(f"{written}: {error}") from None
    return values
