"""Writing a file so that a failure never damages the one that was there."""

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import BinaryIO

from calculus.machinery.errors import InputError


def write_file(path: str, data: bytes) -> None:
    """Raises InputError. A link is followed, and a device or a pipe is written to directly."""
    with _blaming(path):
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)


def check_writable(path: str) -> None:
    """Tries the place, and leaves it as it was, before work is done whose result would be lost."""
    with _blaming(path):
        if os.path.isdir(path) or not os.path.basename(path):
            raise OSError("this is a folder")
        if _is_stream(path):
            # Opening a pipe would wait for its reader, and closing it would end the reading.
            if stat.S_ISFIFO(os.stat(path).st_mode):
                _require_access(path)
            else:
                open(path, "ab").close()
        elif os.path.isdir(os.path.dirname(target := os.path.realpath(path))):
            with _draft_of(target):
                pass
        else:
            raise OSError("its folder does not exist")


def check_folder(path: str) -> None:
    """As `check_writable`, for a folder that is to be made if it is missing."""
    with _blaming(path, "the folder cannot be made"):
        outermost_missing = os.path.join(os.path.realpath(path), "file")
        while not os.path.exists(parent := os.path.dirname(outermost_missing)):
            if parent == outermost_missing:
                break
            outermost_missing = parent
        with _draft_of(outermost_missing):
            pass


@contextmanager
def _blaming(path: str, failure: str = "the file cannot be written") -> Iterator[None]:
    try:
        yield
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"{failure}: {reason.lower()}", path=path) from None


def _is_stream(path: str) -> bool:
    # /dev/stdout may well lead to a regular file, but to one that somebody holds open.
    is_descriptor = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


def _require_access(path: str) -> None:
    if not os.access(path, os.W_OK):
        raise PermissionError("permission denied")


@contextmanager
def _draft_of(path: str) -> Iterator[BinaryIO]:
    """A new file beside the path, which is gone afterwards unless it has been renamed."""
    with suppress(FileNotFoundError):
        # This finds a name that is too long, and a loop of links.
        os.stat(path)
        _require_access(path)
    draft = os.path.join(os.path.dirname(path), f".chfcheck-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            yield file
    finally:
        with suppress(OSError):
            os.unlink(draft)


def _replace(path: str, data: bytes) -> None:
    with _draft_of(path) as draft:
        draft.write(data)
        draft.flush()
        os.fsync(draft.fileno())
        draft.close()
        with suppress(FileNotFoundError):
            os.chmod(draft.name, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft.name, path)
