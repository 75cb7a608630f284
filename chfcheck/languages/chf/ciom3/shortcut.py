"""`run` without `--on`: CIOM1's output, from CIOM3 for as long as no schedule could change it."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass
from zlib import crc32

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.chf.ciom3.execution import Ciom3Execution, rare_collections
from chfcheck.languages.chf.ciom3.races import Order, Race
from chfcheck.languages.chf.ciom3.semantics import Ciom3Semantics
from chfcheck.languages.chf.runner import State
from chfcheck.search.limits import MEMORY, TIME
from chfcheck.search.protocol import Contradiction, Run, Stride
from chfcheck.search.tuning import tuning


class Shortcut:
    """At a race it starts again on CIOM1, and leaves out what has been written."""

    def __init__(self, semantics: Ciom3Semantics, slow: Callable[[], Run]) -> None:
        quick = Ciom3Execution(semantics, "round-robin", 0, plain=False)
        self.outcome: str | None = None
        self._quick, self._slow = quick, slow
        self._run: Run = quick
        self._order = Order(quick.world.threads)
        self._held: list[str] = []
        self._written = _Digest()
        self._told = 0

    def state(self) -> State:
        state: State = self._run.state()
        return state

    def __iter__(self) -> Iterator[Stride]:
        expected = None
        try:
            with rare_collections():
                expected = yield from self._while_deterministic()
            if expected == "success" or self._quick.world.steps >= tuning().run_short_failure:
                self.outcome = expected
                return
        except Race:
            pass
        except LimitExceeded as exceeded:
            if exceeded.limit in (TIME, MEMORY) or self._order.is_sequential:
                raise
        yield from self._again(expected)

    def _while_deterministic(self) -> Generator[Stride, None, str]:
        quick, order, world = self._quick, self._order, self._quick.world
        world.watcher = order.note
        held, deadline, stride = self._held, 0, tuning().run_time_slice
        while world.ready and not (quick.outcome or world.is_over):
            if output := quick.turn():
                deadline = deadline if held else world.steps + tuning().run_patience
                held.append(output)
            if self._is_settled() if held else world.steps - self._told > stride:
                yield self._flush()
            elif held and world.steps > deadline:
                raise Race
        if quick.outcome and not order.is_sequential:
            raise Race
        if world.is_over and world.main:
            # Under another schedule, the other threads would have got further before the end.
            order.print(world.main)
            deadline = world.steps + tuning().run_steps_after_main
            while world.ready:
                if quick.turn() or world.steps > deadline:
                    raise Race
        yield self._flush()
        return quick.outcome or ("success" if world.is_successful else "stuck")

    def _is_settled(self) -> bool:
        """Whether all that can still happen comes after the output so far."""
        order = self._order
        # A thread that waits for a thunk would, under another schedule, have evaluated it.
        return not self._quick.world.awaited_thunks and all(
            order.precedes(order.last_output, thread) for thread in self._quick.world.ready
        )

    def _flush(self) -> Stride:
        text, steps = "".join(self._held), self._quick.world.steps - self._told
        self._held.clear()
        self._told += steps
        self._written.add(text)
        return Stride("", "", text, steps)

    def _again(self, expected: str | None) -> Iterator[Stride]:
        self._run, repeated, written = self._slow(), _Digest(), self._written
        del self._quick, self._order
        yield Stride("", "", "", -self._told)
        for move in self._run:
            output = move.output
            if output and (missing := written.length - repeated.length):
                repeated.add(output[:missing])
                output = output[missing:]
                if repeated.length == written.length and repeated != written:
                    break
            yield Stride(move.thread, move.rule, output, 1)
        self.outcome = self._run.outcome
        if repeated != written or expected not in (None, self.outcome):
            raise Contradiction("a run without a race goes otherwise on ciom3 than on ciom1")


@dataclass
class _Digest:
    """Of a text that may be too long to keep."""

    length: int = 0
    checksum: int = 0

    def add(self, text: str) -> None:
        self.length += len(text)
        self.checksum = crc32(text.encode(errors="surrogatepass"), self.checksum)
