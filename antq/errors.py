"""The one exception that bad input raises."""

import importlib
from types import ModuleType


class AntqError(ValueError):
    """Bad input or options. The message names the cause and, where there is one, the way out."""


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say in one line how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise AntqError(
            f'{purpose} needs {module.partition(".")[0]}: run pip install ".[{extra}]" '
            "in antq's checkout"
        ) from None
