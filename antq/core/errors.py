"""The one exception that bad input raises, and the notes that need no action."""

import importlib
from collections.abc import Callable, Iterable
from types import ModuleType


class AntqError(ValueError):
    """Bad input or options. The message names the cause and, where there is one, the way out.

    It is a ``ValueError``. From a Python function it names keywords, and from a command flags.

    Examples
    --------
    >>> import antq
    >>> try:
    ...     antq.limits(radius=0.05)
    ... except antq.AntqError as error:
    ...     print(error)
    give the size as `ka`, or as `radius` with `frequency`
    """

    _as_raised: str | None = None

    def reword(self, change: Callable[[str], str]) -> None:
        """Change the message. A command still shows it as it was first raised."""
        if self._as_raised is None:
            self._as_raised = str(self)
            self.args = (change(self._as_raised),)


class Remark(str):
    """A note that records what antq did, and asks nothing of the user.

    Any other note is a warning: a result may be wrong unless the user acts, and it says how. So a
    note that nobody thought about is shown, and not hidden.

    >>> isinstance(prefixed("a.s1p: ", Remark("sorted the rows")), Remark)
    True
    """

    __slots__ = ()


class Caveat(Remark):
    """A remark that qualifies the result, so that a page for people states it in its footer."""

    __slots__ = ()


def caveats_in(notes: Iterable[str]) -> tuple[str, ...]:
    return tuple(note for note in notes if isinstance(note, Caveat))


def prefixed(prefix: str, note: str) -> str:
    """The note after these words. A remark stays one."""
    return type(note)(prefix + note)


def warnings_in(notes: Iterable[str]) -> tuple[str, ...]:
    """The notes that need action."""
    return tuple(note for note in notes if not isinstance(note, Remark))


def import_extra(module: str, *, extra: str, purpose: str) -> ModuleType:
    """Import an optional dependency, or say in one line how to install it."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise AntqError(
            f'{purpose} needs {module.partition(".")[0]}: run pip install ".[{extra}]" '
            "in antq's checkout"
        ) from None


def describe(error: Exception) -> str:
    """One line for any exception, as a command shows it."""
    if isinstance(error, AntqError):
        return error._as_raised or str(error)
    if isinstance(error, OSError | MemoryError):
        return getattr(error, "strerror", None) or "there is not enough memory"
    return f"a fault in antq ({type(error).__name__}: {error}). Please report it, with --debug"
