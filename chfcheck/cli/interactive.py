"""The dialogue of `run --interactive`.

It is held on standard error, since output that may yet be undone is not the program's output.
"""

from __future__ import annotations

import shutil
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from calculus.machinery.errors import LimitExceeded
from chfcheck.cli import console
from chfcheck.explain.interactive import ChosenRun
from chfcheck.explain.traces.doom import may_succeed
from chfcheck.explain.traces.presenters import presenter_of
from chfcheck.explain.wording import wording_of
from chfcheck.languages.loading import Loaded
from chfcheck.search.limits import Limits
from chfcheck.search.protocol import Semantics, Step
from chfcheck.search.watchdog import enforced
from reports.conformance.wording import counted, limit_reached, quoted
from reports.trace.ink import Ink, Piece
from reports.trace.terminal import state_lines

_COMMANDS = {
    "N": "take step N; a thread's name does as well",
    "Enter": "one more step of the thread that moved last",
    "go N": "run that thread up to its next step that others can see",
    "undo": "take back the last choice",
    "hint": "say whether success is still within reach",
    "state": "show the whole state; for Haskell, only the MVars are shown unasked",
    "quit": "end the run here; each command can be cut to its first letter",
}
_HINTS = {
    True: ("Success is still within reach.", "good"),
    False: ("Success is out of reach, whatever you choose.", "bad"),
    None: ("Undecided: the search for a way to success met a limit.", "note"),
}
_LONGEST_LINE = 1000


def interact(loaded: Loaded, semantics: Semantics[Any], limits: Limits) -> ChosenRun:
    """Returns once the user is done. The limits are for each command."""
    dialogue = _Dialogue(loaded, semantics, limits)
    try:
        unended = dialogue.hold()
        dialogue.run.outcome = dialogue.run.ending() or unended
    except KeyboardInterrupt:
        dialogue.run.outcome = "interrupted"
    return dialogue.run


class _Dialogue:
    def __init__(self, loaded: Loaded, semantics: Semantics[Any], limits: Limits) -> None:
        self._semantics, self._limits = semantics, limits
        self._wording = wording_of(loaded.source)
        self._presenter = presenter_of(semantics, self._wording)
        width = max(20, shutil.get_terminal_size((100, 0)).columns)
        self._ink = Ink(width, console.has_colour(sys.stderr), not console.has_unicode(sys.stderr))
        self.run = ChosenRun(semantics, self._wording)

    def hold(self) -> str:
        """Returns how it ended: by quit, or with the run unfinished at the end of the input."""
        self._help()
        self._show_position()
        while (line := self._ask()) is not None:
            word, _, rest = " ".join(line.split()).partition(" ")
            if word.lower() in ("q", "quit") or (not word and self.run.ending() == "success"):
                return "quit"
            try:
                with enforced(self._limits):
                    self._obey(word, rest)
            except LimitExceeded as exceeded:
                self._say((f"That stopped at {limit_reached(exceeded.limit)}.", "note"))
                self._show_position()
        return "unfinished"

    def _ask(self) -> str | None:
        print("> ", end="", file=sys.stderr, flush=True)
        typed = sys.stdin.buffer.readline(_LONGEST_LINE) if sys.stdin else b""
        line = typed.decode(sys.stdin.encoding, "replace").strip("\ufeff\r\n") if typed else None
        if line is None or not sys.stdin.isatty():
            console.say(line or "")
        return line

    def _obey(self, word: str, rest: str) -> None:
        match word.lower():
            case "u" | "undo" if not rest:
                self._show_position() if self.run.undo() else self._say(("This is the start.", ""))
            case "h" | "hint" if not rest:
                self._say(_HINTS[may_succeed(self._semantics, self.run.state(), self._limits)])
            case "s" | "state" if not rest:
                self._show_state(whole=True)
            case "?" | "help":
                self._help()
            case "g" | "go":
                self._move(rest, to_an_event=True)
            case _:
                self._move(f"{word} {rest}".strip(), to_an_event=False)

    def _move(self, choice: str, to_an_event: bool) -> None:
        options = self.run.options()
        step = self._chosen(choice, options)
        if step is None:
            numbers = f"1 to {len(options)}" if options[1:] else "1"
            advice = f"Choose {numbers}, or ? for help." if options else "No step is left."
            self._say((advice, "note"))
            return
        before = len(self.run.steps)
        if to_an_event:
            event = self.run.advance(step)
        else:
            event = self.run.event(step)
            self.run.take(step)
        taken = len(self.run.steps) - before
        deed = event or (f"steps by ({step.rule})" if taken == 1 else "runs")
        count = f" ({taken:,} steps)" if taken > 1 else ""
        self._say((self._wording.name(step.thread), "strong"), (f" {deed}{count}.", ""))
        self._show_position()

    def _chosen(self, choice: str, options: Sequence[Step[Any]]) -> Step[Any] | None:
        if not choice:
            last = self.run.steps[-1].thread if self.run.steps else None
            return min(options, key=lambda step: step.thread != last, default=None)
        numbered = {str(number): step for number, step in enumerate(options, 1)}
        named = (step for step in options if self._wording.name(step.thread) == choice)
        return numbered.get(choice) or next(named, None)

    def _show_position(self) -> None:
        steps = self.run.steps
        heading = f"After {counted(len(steps), 'step')}" if steps else "At the start"
        printed = "".join([step.output for step in steps])
        output = [(f", having printed {quoted(printed, len(printed))}", "output")] * bool(printed)
        self._write([""])
        self._say((heading, "strong"), *output)
        self._show_state(whole=not self._wording.by_line)
        self._write(self._menu())
        if (ending := self.run.ending()) == "success":
            self._say(("The program has finished. Enter ends the run; undo goes back.", "good"))
        elif self.run.is_aborted():
            self._say(("An exception has ended the program. Undo, or quit.", "bad"))
        elif ending:
            self._say(("No thread can take a step. Undo, or quit.", "bad"))

    def _show_state(self, whole: bool) -> None:
        snapshot = self._presenter.snapshot(self.run.state())
        if not whole:
            mvars = [part for part in snapshot.parts if part.section == "mvar"]
            snapshot = snapshot._replace(parts=mvars)
        self._write(state_lines(snapshot, self._ink))

    def _menu(self) -> Iterator[str]:
        rows: list[tuple[str, str, list[Piece]]] = [
            (f"{n}", step.thread, [(f"({step.rule}) ", "rule"), (self.run.event(step), "")])
            for n, step in enumerate(self.run.options(), 1)
        ]
        for obstacle in self._semantics.obstacles(self.run.state()):
            rows.append(("-", obstacle.thread, [(self._wording.wait(obstacle), "wait")]))
        width = max([len(self._wording.name(thread)) for _, thread, _ in rows], default=0)
        for number, thread, words in rows:
            lead = f"{number:>3}  {self._wording.name(thread):{width}}  "
            yield from self._ink.paragraph([(lead, "strong")], words)

    def _help(self) -> None:
        for command, meaning in _COMMANDS.items():
            self._write(self._ink.paragraph([(f"{command:7}", "strong")], [(meaning, "faint")]))

    def _say(self, *pieces: Piece) -> None:
        self._write(self._ink.paragraph([], pieces))

    def _write(self, lines: Iterable[str]) -> None:
        for line in lines:
            print(line, file=sys.stderr)
