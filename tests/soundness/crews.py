"""Main forks a few workers and waits for them, as in an everyday program, but for one or two slips.

The search treats such programs specially. Each slip is one that should make it stop doing so.
"""

_DATA = """data Item = Item Int (MVar Item)
data Kit = Kit (MVar Int) (MVar Int)
"""

_DEFINITIONS = {
    "gather": "\\k box. if k == 0 then return Nil else takeMVar box >>= \\x."
    " gather (k - 1) box >>= \\xs. return (Cons x xs)",
    "total": "\\xs. case xs of { Nil -> 0; Cons x rest -> x + total rest }",
    "digits": "\\xs. case xs of { Nil -> 0; Cons x rest -> x + 10 * digits rest }",
    "each": "\\f xs. case xs of { Nil -> return (); Cons x rest -> f x >> each f rest }",
    "send": '\\back x. newMVar (Item 0 (error "")) >>= \\new. takeMVar new >>'
    " takeMVar back >>= \\old. putMVar old (Item x new) >> putMVar back new >> return new",
}


def crew(chance):
    """The text of a well-typed `.chf` program."""
    return _CrewWriter(chance).program()


class _CrewWriter:
    """A worker has a number, `me`, and reports on `done`."""

    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice
        self.prints = self.happens(0.7)
        self.task = self.pick([self.update, self.sum, self.sum, self.append, self.read, self.kit])
        self.usual = self.task()

    def happens(self, probability):
        return self.chance.random() < probability

    def program(self):
        count, shared = self.pick([2, 2, 3]), self.happens(0.6)
        dones = ["done0" if shared else f"done{i}" for i in range(count)]
        usual, gathers = self.report(), shared and self.happens(0.35)
        workers = [f"\\me done. {self.usual} >> {'putMVar done me' if gathers else usual}"]
        workers += [f"\\me done. {self.statement()} >> {self.report()}"]
        kinds = [0, *[int(self.happens(0.5)) for _ in dones[1:]]]
        forks = [
            f"future (work{kind} {self.pick([1, 1, i + 1])} {done})"
            for i, (kind, done) in enumerate(zip(kinds, dones, strict=True))
        ]
        first = [f"letrec me = 4 in {self.statement()}"] * self.happens(0.2)
        join = self.gathering(count) if gathers else self.joining(dones)
        main = " >> ".join(f"({action})" for action in [*forks, *first, join, self.ending()])
        start = self.pick(["1"] * 12 + ["div 1 0", "0 + 1"])
        parts = [f"main <== {main}", f"cell m {start}", "other m 1", "token m ()", "hole m -"]
        parts += ["back m hole", "kits m (Kit cell other)"]
        parts += [f"{done} m {self.pick(['-'] * 9 + ['7'])}" for done in dict.fromkeys(dones)]
        parts += [f"work{kind} = {workers[kind]}" for kind in set(kinds)]
        text = " ".join(parts)
        parts += [f"{name} = {e}" for name, e in _DEFINITIONS.items() if f"{name} " in text]
        return _DATA + "\n  | ".join(parts)

    def show(self, number):
        if self.prints:
            return f"putStr (show ({number}))"
        return f"(if {number} == {self.pick([1, 2, 2, 3, 4])} then putMVar token () else return ())"

    def statement(self):
        tasks = [self.task] * 4 + [self.update, self.sum, self.read, self.kit, self.intrusion]
        return self.pick(tasks)()

    def update(self):
        new = self.pick(["n + 1", "n + 1", "me * 2 + n", "n * 2", "n + me", "5 - n", "me", "n"])
        return f"(takeMVar cell >>= \\n. {self.inside()}putMVar cell ({new}){self.after('n')})"

    def sum(self):
        new = self.pick(["n + 1", "me + n", "n + me", "n - 3", "n * 2", "5 - n", "n + n"])
        back = self.pick(["s"] * 8 + ["(s * 2)", "n"])
        put = f"{self.inside()}putMVar cell {back}{self.after(self.pick('ns'))}"
        return f"(takeMVar cell >>= \\n. letrec s = {new} in seq s ({put}))"

    def inside(self):
        slips = [self.show("me"), "takeMVar token", "takeMVar other >> putMVar other me"]
        return f"{self.pick(slips)} >> " if self.happens(0.15) else ""

    def after(self, learnt):
        return f" >> {self.show(learnt)}" if self.happens(0.2) else ""

    def append(self):
        after = self.pick(["return ()"] * 5 + ["putMVar new (Item 9 new)", self.reading("new")])
        return f"(send back {self.pick(['1', '1', 'me'])} >>= \\new. {after})"

    def reading(self, hole):
        return f"(readMVar {hole} >>= \\i. case i of {{ Item x next -> {self.show('x')} }})"

    def read(self):
        then = self.pick([self.show("n"), self.show("n"), self.update(), "takeMVar cell"])
        return f"(readMVar cell >>= \\n. {then} >> return ())"

    def kit(self):
        name = self.pick("ab")
        uses = [f"readMVar {name} >>= \\n. {self.show('n')}", f"putMVar {name} 5"]
        uses += [f"takeMVar {name} >>= \\n. putMVar {name} (n * 3 + me)"] * 2
        uses += [f"letrec c = {name} in takeMVar c >> putMVar c me"]
        return f"(readMVar kits >>= \\kit. case kit of {{ Kit a b -> {self.pick(uses)} }})"

    def intrusion(self):
        actions = ["putMVar cell 8", "putMVar hole (Item 8 hole)", self.reading("hole")]
        return f"({self.pick([*actions, self.show('me')])})"

    def report(self):
        put = "putMVar done 0"
        slips = [
            "putMVar done me",
            "return ()",
            f"{put} >> {put}",
            f"{put} >> {self.statement()}",
            f"{put} >> takeMVar done >> return ()",
            f"future ({put}) >> return ()",
            f"future ({put}) >> {put}",
            f"readMVar done >> {put}",
            f"readMVar cell >>= \\n. if n == 2 then return () else {put}",
            f"readMVar cell >>= \\n. if n == 2 then takeMVar done >> {put} else {put}",
        ]
        return f"({self.pick(slips)})" if self.happens(0.3) else put

    def joining(self, dones):
        waits = self.pick([dones] * 6 + [dones[1:], [*dones, dones[0]], dones[::-1]])
        takes = [f"takeMVar {done}" for done in waits]
        if self.happens(0.3):
            which = self.chance.randrange(len(takes))
            slips = [self.show("x"), self.show("5"), "putMVar token ()", f"putMVar {waits[0]} x"]
            takes[which] = f"({takes[which]} >>= \\x. {self.pick(slips)})"
        return " >> ".join(takes)

    def gathering(self, count):
        return f"gather {count} done0 >>= \\xs. {self.show(self.pick(['total', 'digits']) + ' xs')}"

    def ending(self):
        look = f"readMVar cell >>= \\n. {self.show('n')}"
        if self.task == self.append:
            look = f"readMVar hole >>= \\i. case i of {{ Item x next -> {self.reading('next')} }}"
        return self.endless() if self.happens(0.2) else f"{look} >> return ()"

    def endless(self):
        """Loops of main, some of which have a way out."""
        loop = "letrec loop = readMVar cell >> loop in loop"
        ones = "letrec ones = Cons 1 ones in"
        return self.pick(
            [
                loop,
                f"readMVar cell >>= \\n. if n == 3 then return () else {loop}",
                "letrec loop = readMVar cell >>= \\n. if n < 3 then loop else return () in loop",
                f"{ones} each (\\x. readMVar cell) (Cons 2 ones)",
                f"{ones} each (\\x. readMVar cell) (Cons 2 (case ones of"
                " { Nil -> ones; Cons x rest -> Nil }))",
                f"letrec turn = \\a b. readMVar cell >>= \\n. if n < 3 then a else"
                f" takeMVar cell >> putMVar cell 0 >> turn b a in turn ({loop}) (return ())",
                "letrec go = readMVar cell >> go in (\\go. readMVar cell >> go) (return ())",
                f"future ({loop}) >> return ()",
            ]
        )
