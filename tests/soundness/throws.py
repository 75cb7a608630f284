"""Programs with exceptions, kills, masks, transactions, and operations that do not wait."""

from tests.soundness.races import RaceWriter

_EXCEPTION = "data Exception = Failure String | Stop | Carry (MVar Int)\n"


def duel(chance):
    """A few threads throw at each other, and print or store how far they got."""
    return _EXCEPTION + _DuelWriter(chance).program()


def rough_race(chance):
    """A race in which rivals come to the MVar by way of handlers, kills and transactions."""
    return _EXCEPTION + _RoughRaceWriter(chance).program()


def _on(cell, stop="return ()", failure="return ()"):
    """A handler, given its alternatives."""
    return f"(\\e. case e of {{Carry carried -> {cell}; Stop -> {stop}; Failure why -> {failure}}})"


class _DuelWriter:
    """Each statement is an action of type IO ()."""

    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice
        self.made, self.letters = 0, iter("abcdefghijklmnopqrstuvwxyz" * 9)
        self.cells, self.targets = ["p", "q"][: self.pick([1, 2, 2])], []
        self.prints = chance.random() < 0.8

    def name(self, kind):
        self.made += 1
        return f"{kind}{self.made}"

    def program(self):
        parts = [f"{cell} m {self.pick(['0', '0', '1', '-'])}" for cell in self.cells]
        main = ""
        if self.chance.random() < 0.3:
            main, self.targets = "myThreadId >>= \\boss. ", ["boss"]
        for _ in range(self.pick([1, 1, 2])):
            main += f"{self.fork()} >>= \\{(child := self.name('child'))}. "
            self.targets.append(child)
        steps = [self.statement(1) for _ in range(self.pick([0, 1, 1]))]
        steps.insert(self.chance.randint(0, len(steps)), self.kill())
        steps += [self.pick([self.operation, self.attempt, self.say, lambda: "takeMVar done"])()]
        body = self.pick([lambda e: e] * 3 + [self.caught, self.masked])(" >> ".join(steps))
        shared = self.pick(["div 1 0", "1 + 2", "case throw Stop of {() -> 1}"])
        return "\n| ".join([*parts, "done m -", f"shared = {shared}", f"main <== {main}{body}"])

    def fork(self):
        body = self.block(2)
        if self.chance.random() < 0.25:
            own = self.name("own")
            self.cells.append(own)
            body = f"newMVar 0 >>= \\{own}. {self.caught(self.block(1))}"
            self.cells.pop()
        if self.chance.random() < 0.4:
            return f"masked (forkIO ({self.caught(f'unmasked ({body})')} >> putMVar done ()))"
        fork = f"forkIO ({body}{self.pick(['', ' >> putMVar done ()'])})"
        return self.pick([fork, fork, self.masked(fork)])

    def block(self, depth):
        return " >> ".join(self.statement(depth) for _ in range(self.pick([1, 2, 2])))

    def statement(self, depth):
        simple = [self.say, self.say, self.operation, self.operation, self.attempt, self.kill]
        simple += [self.fail, self.transaction, self.rarity]
        if depth and self.chance.random() < 0.45:
            return self.pick([self.caught, self.caught, self.masked])(self.block(depth - 1))
        return f"({self.pick(simple)()})"

    def say(self):
        return f'putStr "{next(self.letters)}"' if self.prints else "return ()"

    def show(self, number):
        return (
            f"putStr (show {number})"
            if self.prints
            else f"if {number} == 1 then takeMVar done else return ()"
        )

    def caught(self, body):
        any_exception = f"(\\e. {self.statement(0)})"
        by_kind = _on("putMVar carried 7", self.say(), "throw e")
        return f"catch ({body}) {self.pick([any_exception, any_exception, by_kind])}"

    def masked(self, body):
        return (
            f"{self.pick(['masked', 'masked', 'masked', 'unmasked', 'uninterruptible'])} ({body})"
        )

    def operation(self):
        cell, n = self.pick(self.cells), self.name("n")
        count = f"takeMVar {cell} >>= \\{n}. putMVar {cell} ({n} + 1)"
        look = f"readMVar {cell} >>= \\{n}. {self.show(n)}"
        return self.pick([count, count, look, f"takeMVar {cell} >> return ()", f"putMVar {cell} 5"])

    def attempt(self):
        cell, r, n = self.pick(self.cells), self.name("r"), self.name("n")
        if self.chance.random() < 0.3:
            return f"tryPutMVar {cell} 3 >>= \\{r}. if {r} then {self.say()} else {self.say()}"
        again = self.name("again")
        arms = (
            f"Nothing -> {self.pick([self.say(), self.say(), again])}; Just {n} -> {self.show(n)}"
        )
        look = (
            f"{self.pick(['tryTakeMVar', 'tryReadMVar'])} {cell} >>= \\{r}. case {r} of {{{arms}}}"
        )
        return f"letrec {again} = {look} in {again}"

    def exception(self):
        return self.pick(["Stop", "Stop", f"(Carry {self.pick(self.cells)})"])

    def kill(self):
        if self.targets and self.chance.random() < 0.93:
            return f"throwTo {self.pick([*self.targets, self.targets[-1]])} {self.exception()}"
        return f"(myThreadId >>= \\me. throwTo me {self.exception()})"

    def fail(self):
        return self.pick([f"throw {self.exception()}", "seq shared (return ())", 'error "no"'])

    def transaction(self, nested=False):
        was, self.prints = self.prints, False
        moves = [self.operation] * 4 + [self.attempt, self.fail, self.endless]
        moves += [] if nested else [lambda: f"catch ({self.transaction(True)}) (\\e. return ())"]
        body = " >> ".join(f"({self.pick(moves)()})" for _ in range(self.pick([1, 2, 2])))
        self.prints = was
        return f"atomically ({body})"

    def endless(self):
        loop = self.name("loop")
        return self.pick(
            [
                f"letrec {loop} = \\x. {loop} x in {loop} ()",
                f"letrec {loop} = return () >> {loop} in {loop}",
                f"letrec {loop} = masked (unmasked {loop}) in {loop}",
                f"newMVar () >>= \\{loop}. putMVar {loop} ()",
            ]
        )

    def rarity(self):
        x, left, right = self.name("x"), self.pick(self.cells), self.pick(self.cells)
        return self.pick(
            [
                self.endless(),
                self.endless(),
                f"maskLevel >>= \\{x}. {self.show(x)}",
                f"if sameMVar {left} {right} then {self.say()} else {self.say()}",
                f"future ({self.operation()} >> {self.fail()}) >>= \\{x}. seq {x} (return ())",
                f"future (myThreadId) >>= \\{x}. throwTo {x} Stop",
            ]
        )


class _RoughRaceWriter(RaceWriter):
    def detours(self, goal):
        rough = [self.sentry, self.transaction, self.grab, self.twin_check, self.patience]
        # Main has to come to its ending by itself.
        rough += [self.rescue, self.bomb, self.victim] * (2 if goal != self.ending else 0)
        return [*self.chance.sample(super().detours(goal), 3), *rough]

    def move(self, cell):
        plain = super().move(cell)
        attempts = [f"tryTakeMVar {cell} >> finish", f"tryPutMVar {cell} 4 >> finish"]
        wide = f"atomically (readMVar {self.mvar('flag', True)} >> {plain})"
        return f"({self.pick([plain, plain, f'atomically ({plain})', wide, wide, *attempts])})"

    def rescue(self, cell, then):
        """Only an exception has the name."""
        thrown = f"{self.opened()} >> throw (Carry {cell})"
        return f"catch ({thrown}) {_on(then('carried'))}"

    def bomb(self, cell, then):
        """What comes out of an MVar throws, or is added to what does."""
        n, safe = self.name("n"), self.happens(0.5)
        box = self.mvar("box", "1" if safe else self.pick(["div 1 0", "throw Stop"]))
        # With a rival at the MVar, the search has to look ahead from there.
        self.thread(f"takeMVar {box} >>= putMVar {box}")
        forced = f"({n} + throw (Carry {cell}))" if safe else n
        body = f"readMVar {box} >>= \\{n}. seq {forced} finish"
        handler = _on(then("carried")) if safe else f"(\\e. {then(cell)})"
        return f"catch ({body}) {handler}"

    def victim(self, cell, then):
        """The handler of a thread that would never go on by itself."""
        t, loop = self.name("t"), self.name("loop")
        loops = f"unmasked (letrec {loop} = \\x. {loop} x in {loop} ())"
        waits = f"takeMVar {self.mvar('never', '-')}"
        blocks = "newMVar () >>= \\full. putMVar full ()"
        body = f"catch ({self.pick([loops, waits, blocks])}) (\\e. {then(cell)} >> finish)"
        kill = f"{self.opened()} >> throwTo {t} Stop"
        kill = self.pick([kill, f"future ({kill}) >> finish"])
        return f"masked (forkIO ({body})) >>= \\{t}. {kill}"

    def sentry(self, cell, then):
        """A masked thread can be hit only while it cannot go ahead at the MVar."""
        t = self.name("t")
        operation = self.pick([f"readMVar {cell} >> finish", f"putMVar {cell} 3"])
        body = f"catch ({self.opened()} >> {operation}) (\\e. {self.say()})"
        return f"masked (forkIO ({body})) >>= \\{t}. throwTo {t} Stop >> {then(cell)}"

    def transaction(self, cell, then):
        found, box = self.name("found"), self.mvar("box", self.cell)
        return f"atomically ({self.opened()} >> takeMVar {box}) >>= \\{found}. {then(found)}"

    def patience(self, cell, then):
        """A transaction waits for a future, which is among the rivals."""
        job = self.thread(f"{self.move(self.cell)} >> {self.opened()} >> finish")
        return f"atomically (seq {job} finish) >> {then(cell)}"

    def grab(self, cell, then):
        r, found = self.name("r"), self.name("found")
        box = self.mvar("box", self.pick(["-", self.cell]))
        self.thread(f"tryPutMVar {box} {self.cell}")
        arms = f"Nothing -> {then(cell)} >> finish; Just {found} -> {then(found)} >> finish"
        return f"tryTakeMVar {box} >>= \\{r}. case {r} of {{{arms}}}"

    def twin_check(self, cell, then):
        found, box = self.name("found"), self.mvar("box", self.cell)
        test = f"if sameMVar {found} {self.cell} then {then(cell)} >> finish else finish"
        return f"readMVar {box} >>= \\{found}. {test}"
