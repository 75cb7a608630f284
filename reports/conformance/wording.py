"""The words that all formats for people share."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

from reports.conformance.data import Change, DeadlockRemark, ProgramReport, Report, Side, Texts
from reports.terminal_text import shortened

NOTHING_COMPARED = "nothing was compared"

_TEXTS_SHOWN = 6
_LONGEST_QUOTATION = 72
_LONGEST_LISTING = 72

_VERDICTS: dict[tuple[bool | None, bool | None], str] = {
    (True, True): "may, should",
    (True, False): "may, not should",
    (False, False): "not may",
    (True, None): "may, should?",
    (None, False): "may?, not should",
}
_OPTIONS = {"states": "--max-states", "time": "--timeout", "memory": "--max-memory"}


@dataclass(frozen=True)
class Group:
    """Programs of one system, which share a table. A brief one has a single column of verdicts."""

    programs: list[ProgramReport]
    brief: bool = False

    @cached_property
    def sides(self) -> list[str]:
        return list(dict.fromkeys([side.name for each in self.programs for side in each.sides]))

    @property
    def headings(self) -> list[str]:
        if self.brief:
            return ["program", "verdict", "states", "status"]
        return ["program", *self.sides, "states", "reduce", "status"]

    def cells(self, program: ProgramReport) -> list[str]:
        verdicts = {side.name: verdict(side.may, side.should) for side in program.sides}
        states = " / ".join([f"{side.states:,}" for side in program.sides]) or "-"
        if self.brief:
            shared = "(below)" if _verdicts_differ(program) else next(iter(verdicts.values()), "-")
            return [program.path, shared, states, status(program)]
        each = [verdicts.get(name, "-") for name in self.sides]
        return [program.path, *each, states, _levels(program) or "-", status(program)]

    def remarks(self, program: ProgramReport) -> list[str]:
        """What neither its row nor the footnotes say."""
        claims = [claim for claim in program.claims if claim.text not in self._shared_claims]
        # The summary says once that nothing was compared.
        notes = [note for note in program.notes if not note.endswith(NOTHING_COMPARED)]
        told = remarks(replace(program, claims=tuple(claims), notes=tuple(notes)))
        if self.brief and _verdicts_differ(program):
            told.insert(0, "; ".join(verdicts_by_side(program)))
        if self.brief and program.sides and _levels(program) != self._usual_levels:
            told.append(f"reduce: {_levels(program)}")
        return told

    @property
    def footnotes(self) -> list[str]:
        told = []
        if self.brief and self.sides:
            told.append(f"sides: {' / '.join(self.sides)}; reduce: {self._usual_levels}")
        if self._shared_claims:
            told.append(f"holds of each: {'; '.join(self._shared_claims)}")
        return told

    @cached_property
    def _usual_levels(self) -> str:
        return Counter([_levels(each) for each in self.programs if each.sides]).most_common()[0][0]

    @cached_property
    def _shared_claims(self) -> list[str]:
        first, *others = [[c.text for c in each.claims if c.holds] for each in self.programs]
        return [text for text in first if others and all(text in other for other in others)]


def groups(programs: Sequence[ProgramReport]) -> list[Group]:
    """A system is known by its first side. A program that has none stays with its neighbour."""
    keys = [program.sides[0].name if program.sides else "" for program in programs]
    grouped: dict[str, list[ProgramReport]] = {}
    latest = next((key for key in keys if key), "")
    for key, program in zip(keys, programs, strict=True):
        latest = key or latest
        grouped.setdefault(latest, []).append(program)
    return [Group(members) for members in grouped.values()]


def _levels(program: ProgramReport) -> str:
    levels = [side.reduce for side in program.sides]
    return levels[0] if len(set(levels)) == 1 else " / ".join(levels)


def _verdicts_differ(program: ProgramReport) -> bool:
    return len({(side.may, side.should) for side in program.sides}) > 1


def verdicts_by_side(program: ProgramReport) -> list[str]:
    return [f"{side.name}: {verdict(side.may, side.should)}" for side in program.sides]


def verdict(may: bool | None, should: bool | None) -> str:
    return _VERDICTS.get((may, should), "unknown")


def status(program: ProgramReport) -> str:
    return f"{program.status}, not as expected" if program.missed else program.status


def counted(count: int, noun: str, plural: str = "") -> str:
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def quoted(text: str, longest: int = _LONGEST_QUOTATION) -> str:
    shown = json.dumps(text[:longest], ensure_ascii=False)
    return shown if len(text) <= longest else f"{shown}… ({len(text):,} characters)"


def limit_reached(limit: str) -> str:
    option = f" ({_OPTIONS[limit]})" if limit in _OPTIONS else ""
    return f"the limit on {limit}{option}"


def remarks(program: ProgramReport) -> list[str]:
    """All that there is to say about a program besides its row, the gravest first."""
    sides = program.sides
    if program.error and not sides:
        return [str(program.error)]
    told = [*program.disagreements]
    if program.error:
        told += [program.error.message, "the verdicts shown are what a plainer search proves"]
    told += [f"expected {missed.text}, but {missed.reason}" for missed in program.missed]
    # Where no search could start, the notes say why.
    if any(side.states for side in sides) or not program.notes:
        told += [*_by_side(sides, _limit), *_extent(sides)]
    if program.status == "agree" and program.lacks_outputs:
        told.append(
            "the verdicts stand, but outputs were not compared: they exceed a limit"
            " (--no-outputs leaves them out)"
        )
    if program.status == "agree" and program.results_compared is False:
        told.append("the verdicts stand, but results were not compared: they exceed a limit")
    if program.status == "decided" and program.undecided:
        told.append("the verdict stands, but the outputs or results exceed a limit")
    doomed = [side for side in sides if side.why]
    if doomed:
        whose = "" if all(side.should is False for side in sides) else f" on {doomed[0].name}"
        told.append(f"in a bad run{whose}, {'; '.join(doomed[0].why)}")
    told += _deadlock([side.deadlock for side in sides if side.deadlock], doomed)
    told += _by_side(sides, lambda side: _listing("outputs", side.outputs, quoted))
    brief = partial(shortened, longest=_LONGEST_QUOTATION)
    told += _by_side(sides, lambda side: _listing("results", side.results, brief))
    told += _by_side(sides, lambda side: side.notes)
    for claim in program.claims:
        if not claim.holds:
            outcome = "undecided" if claim.holds is None else "does not hold"
            told.append(f"{outcome}: {claim.text}" + (f" ({claim.reason})" if claim.reason else ""))
    if holding := [claim.text for claim in program.claims if claim.holds]:
        told.append(f"holds: {'; '.join(holding)}")
    return [*told, *program.notes]


def behaviour(side: Side) -> list[str]:
    """All but its verdict."""
    bad_run = [f"in a bad run, {'; '.join(side.why)}"] if side.why else []
    return [
        *bad_run,
        *_listing("outputs", side.outputs, quoted),
        *_listing("results", side.results, str),
    ]


def _by_side(sides: Sequence[Side], tell: Callable[[Side], Sequence[str]]) -> Iterator[str]:
    """What is true of all sides is said once."""
    tellers: dict[str, list[str]] = {}
    for side in sides:
        for sentence in tell(side):
            tellers.setdefault(sentence, []).append(side.name)
    for sentence, names in tellers.items():
        yield sentence if len(names) == len(sides) else f"{', '.join(names)}: {sentence}"


def _limit(side: Side) -> list[str]:
    if side.limit in (None, "answered"):
        return []
    stopped = (
        "was given up" if side.limit == "growth" else f"stopped at {limit_reached(side.limit)}"
    )
    if side.grows:
        grows = f"{' and '.join(side.grows)} {'keep' if side.grows[1:] else 'keeps'} growing"
        return [f"the search {stopped}; {grows}, so there may be no end of states"]
    return [f"the search {stopped}"]


def _extent(sides: Sequence[Side]) -> list[str]:
    """Of the side that got least far, unless there is a sign that no limit would be enough."""
    cut = [side for side in sides if side.limit in _OPTIONS and not side.decided]
    extents = [side.extent for side in cut if side.extent]
    if not extents or any(side.grows for side in sides):
        return []
    least = min(extents, key=lambda extent: extent.depth)
    options = "".join([f"{option}, " for option in least.options])
    return [
        f"it went {counted(least.depth, 'move')} deep, and left {counted(least.frontier, 'state')}"
        f" untried; {options}a higher limit, or fewer threads or rounds would help"
    ]


def _deadlock(remarks: Sequence[DeadlockRemark], doomed: Sequence[Side]) -> list[str]:
    if witness := next((remark.why for remark in remarks if remark.is_possible), None):
        is_told = doomed and {*witness} <= {*doomed[0].why}
        how = ", as in that run" if is_told else f": {'; '.join(witness)}"
        return [f"threads can deadlock (`trace --to deadlock`){how}"]
    if any(remark.is_possible is False for remark in remarks):
        return ["no threads can deadlock by waiting for each other"]
    return ["a short search found no deadlock; `trace --to deadlock` looks further"] * bool(remarks)


def _listing(title: str, texts: Texts | None, show: Callable[[str], str]) -> list[str]:
    if texts is None or not any(texts.listed):
        return []
    shown = [show(text) for text in texts.listed[:_TEXTS_SHOWN]]
    while len(shown) > 1 and len(", ".join(shown)) > _LONGEST_LISTING:
        shown.pop()
    left = len(texts.listed) - len(shown)
    if texts.complete:
        rest = f" and {left} more" if left else ""
    else:
        rest = " and more" if left or texts.more else " and perhaps more"
    return [f"{title}: {', '.join(shown)}{rest}"]


def change(change: Change) -> str:
    return f"{change.path}: {change.description}"


def summary(report: Report) -> str:
    programs = report.programs
    statuses = Counter(program.status for program in programs)
    counts = {
        "agree": statuses["agree"],
        "decided": statuses["decided"],
        "disagree": statuses["disagree"],
        "unknown": statuses["unknown"],
        "not checked": sum(p.status == "error" and not p.sides for p in programs),
        "with a wrong search": sum(p.status == "error" and bool(p.sides) for p in programs),
        "not as expected": sum(bool(program.missed) for program in programs),
        "not fully compared": sum(p.status == "agree" and p.undecided for p in programs),
    }
    parts = ", ".join([f"{count} {label}" for label, count in counts.items() if count])
    under = f" under the variant {report.variant}" if report.variant else ""
    sentences = [f"{counted(len(programs), 'program')}{under}{': ' if parts else ''}{parts}."]
    alone = [program for program in programs if program.is_alone]
    if side := next((program.sides[0].name for program in alone), None):
        others = any(len(program.sides) > 1 for program in programs)
        where = f" for {counted(len(alone), 'program')}" if others else ""
        sentences.append(f"Only {side} was searched{where}, so {NOTHING_COMPARED}.")
    if report.changes is not None:
        certain = sum(change.is_certain for change in report.changes)
        changes = counted(certain, "change") if certain else "No change"
        sentences.append(f"{changes} from the baseline.")
    if report.unfinished:
        sentences.append(f"Interrupted, with {counted(report.unfinished, 'program')} left.")
    return " ".join(sentences)
