"""Writing a file so that a failure never damages the one that was there."""

import os
import stat
from contextlib import suppress

from calculus.machinery.errors import InputError


def write_file(path: str, data: bytes) -> None:
    """Raises InputError. A link is followed, and a device or a pipe is written to directly."""
    try:
        if _is_stream(path):
            with open(path, "ab") as stream:
                stream.write(data)
        else:
            _replace(os.path.realpath(path), data)
    except BrokenPipeError:
        raise
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or str(error)
        raise InputError(f"the file cannot be written: {reason.lower()}", path=path) from None


def check_writable(path: str) -> None:
    """Finds the usual mistakes before the work is done whose result would be lost."""
    if os.path.isdir(path) or not os.path.basename(path):
        raise InputError("the file cannot be written: this is a folder", path=path)
    if not _is_stream(path) and not os.path.isdir(os.path.dirname(os.path.realpath(path))):
        raise InputError("the file cannot be written: its folder does not exist", path=path)


def _is_stream(path: str) -> bool:
    # /dev/stdout may well lead to a regular file, but to one that somebody holds open.
    is_descriptor = os.path.abspath(path).startswith(("/dev/std", "/dev/fd/", "/proc/"))
    return is_descriptor or (os.path.exists(path) and not os.path.isfile(path))


def _replace(path: str, data: bytes) -> None:
    if os.path.exists(path) and not os.access(path, os.W_OK):
        raise PermissionError("permission denied")
    draft = os.path.join(os.path.dirname(path), f".chfcheck-{os.urandom(6).hex()}.tmp")
    try:
        with open(draft, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            os.chmod(draft, stat.S_IMODE(os.stat(path).st_mode))
        os.replace(draft, path)
    finally:
        with suppress(OSError):
            os.unlink(draft)
