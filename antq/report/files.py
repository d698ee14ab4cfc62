"""Writing a file whole or not at all, and never over an input."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from antq.errors import AntqError


def require_writable(outputs: Iterable[str | None], inputs: Iterable[str | None]) -> None:
    """Refuse, before any work is done, an output that is an input or has no folder."""
    identities = {_identity(name) for name in inputs if name} - {None}
    seen = set()
    for name in (name for name in outputs if name and name != "-"):
        path = Path(name)
        if path.is_dir():
            raise AntqError(f"{name}: it is a folder: name a file to write")
        if path.is_file() and _identity(name) in identities:
            raise AntqError(
                f"{name}: it is an input, and is never overwritten: choose another name"
            )
        if not path.resolve().parent.is_dir():
            raise AntqError(f"{name}: its folder does not exist: create it first")
        if path.resolve() in seen:
            raise AntqError(f"{name}: it is named for two outputs: give each its own file")
        seen.add(path.resolve())


def _identity(name: str) -> tuple[int, int] | None:
    with suppress(OSError, ValueError, AttributeError):
        status = os.fstat(sys.stdin.fileno()) if name == "-" else Path(name).stat()
        return status.st_dev, status.st_ino
    return None


def _is_stream(path: Path) -> bool:
    """A device or a pipe cannot be replaced, nor may the log that /dev/stdout leads to."""
    standard = str(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return standard or (path.exists() and not path.is_file())


@contextmanager
def replacing(name: str) -> Iterator[Path]:
    """A temporary path that takes the place of ``name`` if the block ends without an error."""
    target = Path(name)
    try:
        if _is_stream(target):
            yield target
            return
        target = target.resolve()
        temporary = target.with_name(f".antq-{secrets.token_hex(6)}.tmp")
        try:
            yield temporary
            if target.exists():
                shutil.copymode(target, temporary)
            temporary.replace(target)
        finally:
            temporary.unlink(missing_ok=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise AntqError(f"{name}: it cannot be written: {error.strerror or error}") from None


def write_text(name: str, parts: Iterable[str]) -> None:
    """Write UTF-8 text with ``\\n`` line ends."""
    with replacing(name) as path, path.open("a", encoding="utf-8", newline="\n") as stream:
        stream.writelines(parts)
