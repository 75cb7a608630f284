"""`run` without `--on`: CIOM1's output, from CIOM3 wherever no schedule could change it."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from dataclasses import dataclass
from zlib import crc32

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.chf.ciom3.execution import Ciom3Execution, rare_collections
from chfcheck.languages.chf.ciom3.races import Order, Race
from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics
from chfcheck.search.limits import MEMORY, TIME
from chfcheck.search.protocol import Contradiction, Run, Stride
from chfcheck.search.tuning import tuning


class Shortcut:
    """From time to time, CIOM3 tries to finish the `slow` run from where that is.

    If it meets a race, the slow run goes on, and leaves out what CIOM3 has written.
    """

    def __init__(self, semantics: Ciom3Semantics, slow: Run) -> None:
        self.outcome: str | None = None
        self._semantics, self._slow = semantics, slow
        self._latest: Run = slow

    def state(self) -> object:
        return self._latest.state()

    def __iter__(self) -> Iterator[Stride]:
        moves, steps, patience = iter(self._slow), 0, tuning().run_patience
        while True:
            attempt = _Attempt(self._semantics.starting_at(self._slow.state()), patience)
            expected = yield from attempt.run()
            if expected == "success" or (expected and attempt.told >= tuning().run_short_failure):
                self.outcome, self._latest = expected, attempt.quick
                return
            written, repeated = attempt.written, _Digest()
            yield Stride("", "", "", -attempt.told)
            del attempt
            next_attempt = tuning().run_steps_between_attempts + steps * 3 // 2
            for move in moves:
                missing = written.length - repeated.length
                repeated.add(move.output[:missing])
                if repeated.length == written.length and repeated != written:
                    raise Contradiction(_PARTING)
                yield Stride(move.thread, move.rule, move.output[missing:], 1)
                if (steps := steps + 1) >= next_attempt and repeated == written and not expected:
                    break
            else:
                self.outcome = self._slow.outcome
                # Round a cycle of variables, CIOM1 loops where CIOM3 is stuck.
                if repeated != written or (expected and self.outcome == "success"):
                    raise Contradiction(_PARTING)
                return
            # An attempt that is in vain is to cost less than the slow run has so far.
            patience = 8 * steps


_PARTING = "a run without a race goes otherwise on ciom3 than on ciom1"


class _Attempt:
    """Output is held back until no race could change it, for at most `patience` steps."""

    def __init__(self, semantics: Ciom3Semantics, patience: int) -> None:
        self.quick = Ciom3Execution(semantics, "round-robin", 0, plain=False)
        self.written, self.told = _Digest(), 0
        self._world, self._patience = self.quick.world, patience
        self._order = Order(self._world.threads)
        self._world.watcher = self._order.note
        self._held: list[str] = []

    def run(self) -> Generator[Stride, None, str | None]:
        """Returns the outcome, unless that depends on the schedule."""
        try:
            with rare_collections():
                yield from self._up_to_the_end()
                self._past_the_end()
        except Race:
            return None
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY) or self._order.is_sequential:
                raise
            return None
        yield self._flush()
        return self.quick.outcome or ("success" if self._world.is_successful else "stuck")

    def _up_to_the_end(self) -> Iterator[Stride]:
        quick, world, held = self.quick, self._world, self._held
        deadline, stride = 0, tuning().run_time_slice
        while world.ready and not (quick.outcome or world.is_over):
            if self._is_settled() if held else world.steps - self.told > stride:
                yield self._flush()
            elif held and world.steps > deadline:
                raise Race
            if output := quick.turn():
                deadline = deadline if held else world.steps + self._patience
                held.append(output)

    def _past_the_end(self) -> None:
        """Under another schedule, the other threads would have got further before it."""
        world = self._world
        if self.quick.outcome and not self._order.is_sequential:
            raise Race
        if world.is_over and world.main:
            self._order.print(world.main)
            deadline = world.steps + min(self._patience, tuning().run_steps_after_main)
            while world.ready:
                if self.quick.turn() or world.steps > deadline:
                    raise Race

    def _is_settled(self) -> bool:
        """Whether all that can still happen comes after the output so far."""
        order, world = self._order, self._world
        # A thread that waits for a thunk would, under another schedule, have evaluated it.
        return not world.awaited_thunks and all(
            order.precedes(order.last_output, thread) for thread in world.ready
        )

    def _flush(self) -> Stride:
        text, steps = "".join(self._held), self._world.steps - self.told
        self._held.clear()
        self.told += steps
        self.written.add(text)
        return Stride("", "", text, steps)


@dataclass
class _Digest:
    """Of a text that may be too long to keep."""

    length: int = 0
    checksum: int = 0

    def add(self, text: str) -> None:
        if text:
            self.length += len(text)
            self.checksum = crc32(text.encode(errors="surrogatepass"), self.checksum)
