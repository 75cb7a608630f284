"""The programs that a list of files and folders stands for."""

import os
from collections.abc import Iterable, Iterator, Sequence

from calculus.machinery.errors import InputError
from chfcheck.languages.loading import LANGUAGES, Source
from chfcheck.languages.source import STANDARD_INPUT, suffix_of


def find_programs(
    paths: Iterable[str], languages: Sequence[str] = LANGUAGES, language: str | None = None
) -> list[Source | InputError]:
    """Each program once, in a fixed order. A path that gives no program gives an error.

    Folders are searched for the suffixes of `languages`. A file that is named is read whatever
    its suffix, and as `language` if that is given.
    """
    found: dict[str, Source | InputError] = {}
    for path in paths:
        is_folder = path != STANDARD_INPUT and os.path.isdir(path)
        for entry in _in_folder(path, languages) if is_folder else [path]:
            name = entry.path if isinstance(entry, InputError) else entry
            if (key := os.path.abspath(name)) not in found:
                found[key] = _read(entry, None if is_folder else language)
    return list(found.values())


def _read(entry: str | InputError, language: str | None) -> Source | InputError:
    try:
        return entry if isinstance(entry, InputError) else Source.read(entry, language)
    except InputError as error:
        return error


def _in_folder(folder: str, languages: Sequence[str]) -> list[str | InputError]:
    suffixes = ", ".join(f".{language}" for language in languages)
    nothing = InputError(f"this folder has no programs ({suffixes})", path=folder)
    return list(_walk(folder, languages, set())) or [nothing]


def _walk(folder: str, languages: Sequence[str], seen: set[str]) -> Iterator[str | InputError]:
    """Files first, then folders. Hidden entries are left out, and links are followed once."""
    seen.add(os.path.realpath(folder))
    try:
        names = sorted(name for name in os.listdir(folder) if not name.startswith("."))
    except OSError as error:
        yield InputError(f"the folder cannot be read: {str(error.strerror).lower()}", path=folder)
        return
    paths = [os.path.join(folder, name) for name in names]
    for path in paths:
        # A broken link is reported, but a pipe would never end.
        if suffix_of(path) in languages and (os.path.isfile(path) or not os.path.exists(path)):
            yield path
    for path in paths:
        if os.path.isdir(path) and os.path.realpath(path) not in seen:
            yield from _walk(path, languages, seen)
