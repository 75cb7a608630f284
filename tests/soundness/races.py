"""Races whose winner shows, in which the rivals come to the contested MVar by detours.

A script often has one answer whoever wins, so that a schedule can be lost unnoticed. Here main
can mostly finish, and what it gets or prints depends on the order.
"""

import re

_CONSTANTS = ['ay = putStr "a"', 'bee = putStr "b"', "finish = return ()"]
_PRINTS = ['putStr "a"', 'putStr "b"', 'putStr "ab"', "ay", "bee", "ay", "bee"]


def race(chance):
    """The text of a well-typed `.chf` program."""
    return RaceWriter(chance).program()


class RaceWriter:
    """A detour takes an MVar's name, and a function from a name for that MVar to what follows."""

    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice
        self.made, self.parts = 0, []
        self.prints = self.happens(0.6)

    def happens(self, probability):
        return self.chance.random() < probability

    def name(self, kind):
        self.made += 1
        return f"{kind}{self.made}"

    def mvar(self, kind, content):
        self.parts.append(f"{(name := self.name(kind))} m {content}")
        return name

    def thread(self, body):
        self.parts.append(f"{(name := self.name('job'))} <== {body}")
        return name

    def program(self):
        self.starts_empty = self.happens(0.2)
        cell = self.cell = self.mvar("cell", "-" if self.starts_empty else "0")
        for _ in range(self.pick([1, 1, 1, 2])):
            if self.happens(0.25):
                self.twins(cell)
            else:
                self.thread(self.route(cell, self.pick([0, 1, 1, 2, 2, 3]), self.move))
        main = self.route(cell, self.pick([0, 0, 0, 1]), self.ending)
        self.parts.insert(self.chance.randint(0, len(self.parts)), f"main <== {main}")
        used = re.findall(r"\w+", " ".join(self.parts))
        return "\n| ".join([*self.parts, *[c for c in _CONSTANTS if c.split()[0] in used]])

    def twins(self, cell):
        """They differ at most in what they print last. Another thread may wait for some."""
        body, alike = self.route(cell, self.pick([0, 0, 1]), self.move), self.happens(0.6)
        endings = [""] * self.pick([2, 2, 3]) if alike else [f" >> {self.say()}" for _ in "ab"]
        jobs = [self.thread(f"({body}){ending}") for ending in endings]
        if self.happens(0.5):
            waits = "".join(f"seq {job} (return ()) >> " for job in jobs[: self.pick([1, 2, 2])])
            self.thread(f"{waits}{self.move(cell)}")

    def say(self):
        return self.pick(_PRINTS if self.prints else ["return ()", "finish"])

    def move(self, cell):
        if self.prints and self.happens(0.25):
            return self.say()
        n = self.name("n")
        count = f"takeMVar {cell} >>= \\{n}. putMVar {cell} ({n} + 1)"
        usual = f"putMVar {cell} 1" if self.starts_empty else count
        return f"({self.pick([usual] * 4 + [f'takeMVar {cell} >> finish', f'putMVar {cell} 2'])})"

    def ending(self, cell):
        n = self.name("n")
        if self.happens(0.3):
            last = f"putMVar {cell} 0" if self.starts_empty else f"takeMVar {cell}"
            return f"{self.say()} >> {last}" if self.happens(0.3) else last
        if self.prints and self.happens(0.7):
            then = f"putStr (show {n})"
        else:
            test = f"{n} {self.pick(['==', '<'])} {self.pick([1, 1, 2, 3])}"
            arms = self.chance.sample([self.say(), f"takeMVar {self.mvar('never', '-')}"], 2)
            then = f"if {test} then {' else '.join(arms)}"
        receipt = f"{self.pick(['takeMVar', 'readMVar'])} {cell} >>= \\{n}. "
        return f"{receipt}{self.asides(cell)}({then})"

    def asides(self, cell):
        """Main prints and forks, in any order."""
        others = [self.say(), self.say(), f"future ({self.say()})", f"future ({self.move(cell)})"]
        chosen = self.chance.sample(others, self.pick([0, 0, 0, 2, 3, 4]))
        return "".join(f"{action} >> " for action in chosen)

    def route(self, cell, length, goal):
        if not length:
            return f"({goal(cell)})"
        detour = self.pick(self.detours(goal))
        return f"({detour(cell, lambda name: self.route(name, length - 1, goal))})"

    def detours(self, goal):
        detours = [self.gate, self.gate, self.poll, self.errand, self.wait]
        detours += [self.choice, self.box, self.result]
        if goal != self.ending:
            detours += [self.branch, self.branch, self.fork, self.hand_over]
        return detours

    def opened(self):
        """An operation that can go ahead, at once or when another thread has had its turn."""
        if self.happens(0.7):
            takes = self.happens(0.6)
            gate = self.mvar("gate", "()" if takes else "-")
            return (
                f"{self.pick(['takeMVar', 'readMVar'])} {gate}" if takes else f"putMVar {gate} ()"
            )
        gate = self.mvar("gate", "-")
        self.thread(f"{self.opened()} >> putMVar {gate} ()")
        return f"takeMVar {gate}"

    def gate(self, cell, then):
        return "".join(f"{self.opened()} >> " for _ in range(self.pick([1, 2]))) + then(cell)

    def branch(self, cell, then):
        up, b = self.happens(0.5), self.name("b")
        arms = [then(cell), self.say()][:: 1 if up else -1]
        return f"readMVar {self.mvar('flag', up)} >>= \\{b}. if {b} then {' else '.join(arms)}"

    def poll(self, cell, then):
        """The flag may never be raised."""
        flag, spin, b = self.mvar("flag", False), self.name("spin"), self.name("b")
        if self.happens(0.4):
            self.thread(f"takeMVar {flag} >> putMVar {flag} True")
        look = f"readMVar {flag} >>= \\{b}. if {b} then {then(cell)} else {spin}"
        return f"letrec {spin} = {look} in {spin}"

    def errand(self, cell, then):
        inbox, action = self.mvar("inbox", f"({self.say()})"), self.name("action")
        return f"takeMVar {inbox} >>= \\{action}. {action} >> {then(cell)}"

    def wait(self, cell, then):
        return f"seq {self.thread(f'{self.opened()} >> {self.say()}')} {then(cell)}"

    def choice(self, cell, then):
        """The name is a thunk for a while, which holds on to another MVar too."""
        up, chosen = self.happens(0.5), self.name("chosen")
        arms = [cell, self.mvar("cell", "7")][:: 1 if up else -1]
        thunk = f"if {up} then {' else '.join(arms)}"
        return f"letrec {chosen} = {thunk} in {self.opened()} >> {then(chosen)}"

    def box(self, cell, then):
        found = self.name("found")
        return f"takeMVar {self.mvar('box', self.cell)} >>= \\{found}. {then(found)}"

    def result(self, cell, then):
        return then(self.thread(f"{self.opened()} >> return {self.cell}"))

    def fork(self, cell, then):
        return f"{self.opened()} >> future {then(cell)} >> finish"

    def hand_over(self, cell, then):
        box, found = self.mvar("box", "-"), self.name("found")
        self.thread(f"takeMVar {box} >>= \\{found}. {then(found)}")
        return f"putMVar {box} {cell}"
