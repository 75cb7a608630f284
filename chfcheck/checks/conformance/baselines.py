"""Saved verdicts, which catch a change that was made to both semantics alike.

A baseline holds only what the semantics decide. Counts of states, levels and timings depend on
the search, and are left out.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from calculus.machinery.errors import InputError, Place
from chfcheck.host.files import write_file
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.source import STANDARD_INPUT
from reports.conformance.data import Change, ProgramReport, Report, Side, Texts
from reports.conformance.wording import quoted, verdict

FORMAT = 1

_KIND = "chfcheck baseline"
_LARGEST_FILE = 64 << 20
_EXAMPLES_KEPT = 10
_LONGEST_EXAMPLE = 1000
_REFUSED = "error"

Record = Any
"""Of one program, as in the file: "error", or an object with an entry for each side."""


def save_baseline(report: Report, path: str) -> None:
    records = {_key(program.path): _record(program) for program in report.programs}
    fields = {
        "format": FORMAT,
        "kind": _KIND,
        "saved_from": _way_here(_folder_of(path)),
        "programs": dict(sorted(records.items())),
    }
    write_file(path, f"{json.dumps(fields, indent=2)}\n".encode())


def _key(path: str) -> str:
    return os.path.normpath(path).replace(os.sep, "/")


def _folder_of(path: str) -> str:
    return os.path.dirname(os.path.realpath(path))


def _way_here(folder: str) -> str:
    try:
        return _key(os.path.relpath(os.curdir, folder))
    except ValueError:
        # No relative path leads to another drive.
        return _key(os.getcwd())


def _record(program: ProgramReport) -> Record:
    if program.error:
        # A bug in chfcheck says nothing of the program, so it is taken as undecided.
        return {} if program.error.is_bug else _REFUSED
    return {side.name: _side(side, program.outputs_wanted) for side in program.sides}


def _side(side: Side, with_outputs: bool) -> dict[str, Any]:
    fields = {"may": side.may, "should": side.should, "outputs": _texts(side.outputs)}
    fields |= {} if with_outputs else {"outputs_wanted": False}
    return fields if side.results is None else fields | {"results": _texts(side.results)}


def _texts(texts: Texts) -> dict[str, Any] | None:
    """The digest is what is compared. The examples let people and messages say what changed."""
    if texts.digest is None:
        return None
    kept = [text for text in texts.listed[:_EXAMPLES_KEPT] if len(text) <= _LONGEST_EXAMPLE]
    complete = texts.complete and len(kept) == len(texts.listed)
    return {"digest": texts.digest, "shortest": kept, "complete": complete}


@dataclass(frozen=True)
class Baseline:
    path: str
    records: dict[str, Record]
    saved_from: str | None = None
    """The folder that its paths start from, seen from its own. The first release left it out."""

    @classmethod
    def read(cls, path: str) -> Baseline:
        """Raises InputError if the file is damaged, or is of a later format."""
        try:
            fields = json.loads(_text_of(path))
            return cls(path, _records(fields), _saved_from(fields))
        except json.JSONDecodeError as error:
            message = f"this baseline is damaged: it is not JSON ({error.msg.lower()})"
            raise InputError(message, Place(error.lineno, error.colno), path) from None
        except (RecursionError, ValueError):
            raise InputError("this baseline is damaged", path=path) from None
        except InputError as error:
            error.path = path
            raise

    def changes(self, report: Report) -> tuple[Change, ...]:
        changes: list[Change] = []
        unmatched = dict(self.records)
        keys = self._keys_of([program.path for program in report.programs])
        for program in report.programs:
            if (key := keys.get(program.path)) and key in unmatched:
                changes += _differences(program.path, unmatched.pop(key), _record(program))
            elif not program.error:
                changes.append(Change(program.path, "new", "new, and not in the baseline"))
        if not report.unfinished:
            missing = "missing: it is in the baseline, but was not checked"
            changes += [Change(key, "missing", missing) for key in unmatched]
        return tuple(changes)

    def _keys_of(self, paths: Sequence[str]) -> dict[str, str]:
        """All keys are taken from one folder, so that two programs of one name stay apart."""
        home = _folder_of(self.path)
        if self.saved_from is not None:
            found = self._matches(paths, os.path.join(home, self.saved_from))
            if found.keys() - {STANDARD_INPUT}:
                return found
            if found := self._matches_if_renamed(paths, home, self.saved_from.split("/")):
                return found

        # The baseline does not say, or has been moved, or these are copies of its programs.
        def fit(start: str) -> tuple[bool, int, int]:
            matched = len(self._matches(paths, start))
            present = sum(os.path.exists(os.path.join(start, key)) for key in self.records)
            return matched > 0, present, matched

        return self._matches(paths, max([os.curdir, home, *map(str, Path(home).parents)], key=fit))

    def _matches_if_renamed(self, paths: Sequence[str], home: str, up: list[str]) -> dict[str, str]:
        """Saved from above, the keys start with the name that the baseline's folder had then."""
        parts = {key: key.split("/") for key in self.records}
        if set(up) != {os.pardir} or len({tuple(each[: len(up)]) for each in parts.values()}) > 1:
            return {}
        keys = {"/".join(each[len(up) :]): key for key, each in parts.items()}
        inside = Baseline(self.path, dict.fromkeys(keys))
        return {path: keys[key] for path, key in inside._matches(paths, home).items()}

    def _matches(self, paths: Sequence[str], start: str) -> dict[str, str]:
        """Links are followed only for what is left over, since a link may have its own entry."""
        start = os.path.realpath(start)
        found = {path: path for path in paths if path == STANDARD_INPUT in self.records}
        for place_of in (os.path.abspath, os.path.realpath):
            taken = set(found.values())
            free = {place_of(os.path.join(start, k)): k for k in self.records if k not in taken}
            for path in paths:
                if path not in found and (key := free.pop(place_of(path), None)):
                    found[path] = key
        return found


def _text_of(path: str) -> str:
    try:
        with open(path, "rb") as file:
            data = file.read(_LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"the baseline cannot be read: {str(error.strerror).lower()}") from None
    if len(data) > _LARGEST_FILE:
        raise InputError(f"the baseline is larger than the limit of {_LARGEST_FILE >> 20} MiB")
    text = data.decode(json.detect_encoding(data), "surrogatepass").removesuffix("\x1a")
    # The parser recurses on the C stack, and the recursion limit may have been lifted.
    if _nests_deeply(text):
        raise InputError("this baseline is damaged: it nests too deeply")
    return text


def _nests_deeply(text: str) -> bool:
    depth = 0
    for token in re.finditer(r'"(?:[^"\\]++|\\.)*+"?|[][{}]', text):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > 50:
            return True
    return False


def _records(fields: Any) -> dict[str, Record]:
    version = fields.get("format") if isinstance(fields, dict) else None
    if type(version) is int and version > FORMAT:
        raise InputError(
            f"this baseline has format {version}, and this chfcheck reads format {FORMAT}: "
            "it is newer, so upgrade chfcheck"
        )
    if type(version) is not int or version != FORMAT or fields.get("kind") != _KIND:
        raise InputError("this is not a baseline; `check --save-baseline FILE` makes one")
    records = fields.get("programs")
    if not isinstance(records, dict) or not records:
        raise InputError("this baseline is damaged: it lists no programs")
    for path, record in records.items():
        is_sound = isinstance(record, dict) and all(map(_is_side, record.values()))
        if not _is_path(path) or not (is_sound or record == _REFUSED):
            raise InputError(f"this baseline is damaged: the entry for {path} makes no sense")
    return records


def _saved_from(fields: dict[str, Any]) -> str | None:
    folder: str | None = fields.get("saved_from")
    if folder is not None and not _is_path(folder):
        raise InputError("this baseline is damaged: `saved_from` is not a folder's path")
    return folder


def _is_path(text: Any) -> bool:
    try:
        return isinstance(text, str) and b"\0" not in os.fsencode(text)
    except UnicodeError:
        return False


def _is_side(side: Any) -> bool:
    match side:
        case {"may": bool() | None, "should": bool() | None, "outputs": outputs}:
            return _is_texts(outputs) and _is_texts(side.get("results"))
    return False


def _is_texts(texts: Any) -> bool:
    match texts:
        case {"digest": str(digest), "shortest": list(shortest), "complete": bool()}:
            return len(digest) == 64 and all(isinstance(text, str) for text in shortest)
    return texts is None


def _differences(path: str, old: Record, new: Record) -> list[Change]:
    if _REFUSED in (old, new):
        told = "was refused, and is now checked" if old == _REFUSED else "is now refused"
        return [] if old == new else [Change(path, "changed", told)]
    if old and new and {*old, *new} <= {*ChfProgram.sides, *ChfProgram.further_sides}:
        # They are to agree, so under `--on` a side that the baseline lacks is held to its last.
        old = {name: old.get(name, [*old.values()][-1]) for name in new}
    if old.keys() != new.keys():
        told = (
            f"the sides were {', '.join(old) or 'unknown'}, and are {', '.join(new) or 'unknown'}"
        )
        return [Change(path, "changed" if new else "undecided", told)]
    sides: dict[Change, list[str]] = {}
    for name in new:
        for change in _side_differences(path, old[name], new[name]):
            sides.setdefault(change, []).append(name)
    return [
        Change(path, change.kind, f"on {' and '.join(names)}, {change.description}")
        for change, names in sides.items()
    ]


def _side_differences(path: str, old: Any, new: Any) -> Iterator[Change]:
    """An answer that a limit has taken away is not known to have changed."""
    before, after = (old["may"], old["should"]), (new["may"], new["should"])
    if before != after:
        certain = any(now not in (then, None) for then, now in zip(before, after, strict=True))
        told = f"the verdict was `{verdict(*before)}`, and is now `{verdict(*after)}`"
        yield Change(path, "changed" if certain else "undecided", told)
    for what in ("outputs", "results"):
        if not all(side.get(f"{what}_wanted", True) for side in (old, new)):
            continue
        if what not in old or what not in new or old[what] == new[what]:
            continue
        if new[what] is None:
            yield Change(path, "undecided", f"the {what} are now undecided")
        elif old[what] is None:
            yield Change(path, "changed", f"the {what} were undecided, and are now known")
        elif old[what]["digest"] != new[what]["digest"]:
            yield Change(
                path, "changed", f"the {what} have changed{_examples(old[what], new[what])}"
            )


def _examples(old: Any, new: Any) -> str:
    told = []
    for label, some, others in (("gained", new, old), ("lost", old, new)):
        # The examples are the shortest texts, so a still shorter one that they lack is no member.
        horizon = max(map(len, others["shortest"]), default=0)
        absent = [
            quoted(text)
            for text in some["shortest"]
            if text not in others["shortest"] and (others["complete"] or len(text) < horizon)
        ]
        told += [f"{label} {', '.join(absent[:3])}"] if absent else []
    return f": {'; '.join(told)}" if told else ""
