"""Programs that are all synchronisation: threads that pass MVars, actions and futures around.

The product's generator keeps state spaces small. These are where the reductions have work to do.
"""

from collections import defaultdict

# For each kind of MVar, the kind of its content. A job is a future of type ().
_HOLDS = {
    "flag": "bool",
    "token": "unit",
    "box": "flag",
    "count": "int",
    "slot": "maybe",
    "inbox": "action",
    "hook": "handler",
    "rule": "test",
    "desk": "job",
}
_MORE_MVARS = [*_HOLDS, "flag", "token", "box", "box", "inbox"]
_DEFINED = ["action", "action", "action", "handler", "test", "bool"]
_MOST_FORKS = 4


def script(chance):
    """The text of a well-typed `.chf` program."""
    return _Writer(chance).program()


class _Writer:
    """A scope maps each kind to the names of that kind. Every action has the type IO ()."""

    def __init__(self, chance):
        self.chance, self.pick = chance, chance.choice
        self.made = self.forks = 0

    def happens(self, probability):
        return self.chance.random() < probability

    def bind(self, scope, kind):
        self.made += 1
        scope[kind] = (*scope[kind], name := f"{kind}{self.made}")
        return name

    def program(self):
        scope = defaultdict(tuple)
        constants = self.definitions(scope, self.pick([0, 0, 1, 2, 3]))
        mvars = []
        for kind in ["flag", *self.chance.choices(_MORE_MVARS, k=self.pick([0, 1, 1, 2, 2]))]:
            content = self.value(_HOLDS[kind], scope)
            mvars.append((self.bind(scope, kind), content, self.happens(0.35)))
        shared = self.definitions(scope, self.pick([0, 0, 1]))
        form = self.process if self.happens(0.5) else self.expression
        return form(scope, constants, mvars, shared)

    def expression(self, scope, constants, mvars, shared):
        text = f"letrec {', '.join(constants)} in\n" if constants else ""
        for name, content, empty in mvars:
            text += f"newMVar {content} >>= \\{name}. {f'takeMVar {name} >> ' * empty}\n"
        text += f"letrec {', '.join(shared)} in\n" if shared else ""
        for _ in range(self.pick([1, 1, 2, 2, 3])):
            text += self.fork(scope) + "\n"
        return text + self.script(scope, self.pick([0, 1, 1, 2, 3]))

    def process(self, scope, constants, mvars, shared):
        parts = [f"{name} m {'-' if empty else content}" for name, content, empty in mvars]
        for _ in range(self.pick([1, 1, 2, 2, 3])):
            body, kind, copies = self.worker(scope)
            parts += [f"{self.bind(scope, kind)} <== {body}" for _ in range(copies)]
        if kind != "job" or not self.happens(0.1):
            body = self.script(scope, self.pick([0, 1, 1, 2, 3]))
        parts.insert(self.chance.randint(0, len(parts)), f"main <== {body}")
        return "\n| ".join([*parts, *constants, *shared])

    def definitions(self, scope, count):
        written = []
        for kind in self.chance.choices(_DEFINED, k=count):
            value = self.value(kind, scope)
            written.append(f"{self.bind(scope, kind)} = {value}")
        return written

    def value(self, kind, scope):
        if scope["bool"] and self.happens(0.15):
            yes, no = [self.value(kind, scope | {"bool": ()}) for _ in range(2)]
            return f"(if {self.pick(scope['bool'])} then {yes} else {no})"
        if scope[kind] and kind != "int" and (kind == "flag" or self.happens(0.5)):
            return self.pick(scope[kind])
        # What is sent is short, and sends no action itself.
        inner = scope | {"inbox": (), "hook": ()}
        match kind:
            case "bool" if scope["test"] and self.happens(0.5):
                return f"({self.pick(scope['test'])} {self.value(kind, scope)})"
            case "bool":
                return self.pick(["True", "False", "True", "False", "(0 < 1)"])
            case "int":
                return f"(1 - {self.pick(['0', '1', *scope['int'] * 2])})"
            case "maybe":
                return self.pick(["Nothing", *[f"(Just {flag})" for flag in scope["flag"]]])
            case "action":
                return f"({self.script(inner, self.pick([0, 0, 1]), False)})"
            case "handler":
                inner["flag"] = ()
                parameter = self.bind(inner, "flag")
                return f"(\\{parameter}. {self.script(inner, self.pick([0, 1]), False)})"
            case "test":
                return self.pick(["(\\b. b)", "(\\b. if b then False else True)", "(\\b. True)"])
        return "()"

    def fork(self, scope):
        body, kind, copies = self.worker(scope)
        if copies > 1 and self.happens(0.3):
            return f"{_repeated(copies, f'future ({body})')} >> "
        return "".join(f"future ({body}) >>= \\{self.bind(scope, kind)}. " for _ in range(copies))

    def worker(self, scope):
        """Its text, the kind of its result, and how many there are of it."""
        self.forks += 1
        # A thread that lacks a name can only come by it through an MVar or a future.
        known = scope | {k: tuple(x for x in xs if self.happens(0.7)) for k, xs in scope.items()}
        known["flag"] = known["flag"] or scope["flag"][:1]
        length, draw = self.pick([0, 1, 1, 2]), self.chance.random()
        if draw < 0.12:
            return (
                f"letrec again = ({self.script(known, length, False)}) >> again in again",
                "job",
                1,
            )
        if draw < 0.32:
            return self.script(known, min(length, 1), False), "job", self.pick([2, 2, 2, 3])
        if draw < 0.47:
            kind = self.pick(["flag", "flag", "bool", "action"])
            return f"{self.statements(known, length)}return {self.value(kind, known)}", kind, 1
        return self.script(known, length), "job", 1

    def script(self, scope, length, may_fork=True):
        scope = scope.copy()
        return self.statements(scope, length, may_fork) + self.action(scope)

    def statements(self, scope, length, may_fork=True):
        return "".join(self.statement(scope, may_fork) for _ in range(length))

    def action(self, scope):
        """One that binds nothing, and so can come last."""
        options = ["return", "return", "print", "put", "put", "let"]
        options += ["take"] * 3 * bool(scope["token"]) + ["await"] * 2 * bool(scope["job"])
        options += ["run"] * 4 * bool(scope["action"])
        options += ["call"] * 3 * bool(scope["handler"] and scope["flag"])
        match self.pick(options):
            case "print":
                return f'putStr "{self.pick(["a", "b", "c", "ab"])}"'
            case "put" if scope["flag"]:
                kind, mvar = self.mvar(scope)
                return f"putMVar {mvar} {self.value(_HOLDS[kind], scope)}"
            case "let":
                inner = scope.copy()
                name = self.bind(inner, "unit")
                return f"(letrec {name} = () in {self.action(inner)})"
            case "take":
                return (
                    f"{self.pick(['takeMVar', 'takeMVar', 'readMVar'])} {self.pick(scope['token'])}"
                )
            case "await":
                return f"seq {self.pick(scope['job'])} (return ())"
            case "run":
                return self.pick(scope["action"])
            case "call":
                return f"{self.pick(scope['handler'])} {self.pick(scope['flag'])}"
        return f"return {self.value('unit', scope)}"

    def mvar(self, scope):
        kind = self.pick([kind for kind in _HOLDS if scope[kind]])
        # The latest is the likeliest, since it may have come out of another.
        return kind, self.pick([*scope[kind], scope[kind][-1]])

    def statement(self, scope, may_fork):
        draw = self.chance.random()
        if draw < 0.25 or not scope["flag"]:
            return f"{self.action(scope)} >> "
        if draw < 0.31 and (kinds := [kind for kind in ("bool", "int", "maybe") if scope[kind]]):
            return self.use(self.pick(kinds), scope)
        if draw < 0.37 and may_fork and self.forks < _MOST_FORKS:
            return self.fork(scope)
        if draw < 0.41:
            content = self.value("bool", scope)
            return f"newMVar {content} >>= \\{self.bind(scope, 'flag')}. "
        if draw < 0.45:
            arms = self.chance.sample(["spin", "return ()"], 2)
            poll = f"readMVar {self.pick(scope['flag'])} >>= \\up. if up then {' else '.join(arms)}"
            return f"(letrec spin = {poll} in spin) >> "
        if draw < 0.48:
            return f"{_repeated(self.pick([2, 3]), self.action(scope))} >> "
        return self.receipt(scope)

    def receipt(self, scope):
        """Takes or reads. Often it then uses what it got, and puts something back."""
        kind, mvar = self.mvar(scope)
        held, takes = _HOLDS[kind], self.happens(0.7)
        text = f"{'takeMVar' if takes else 'readMVar'} {mvar} >>= \\{self.bind(scope, held)}. "
        if self.happens(0.35 if held == "bool" else 0.7):
            text += self.use(held, scope)
        if takes and self.happens(0.5):
            text += f"putMVar {mvar} {self.value(held, scope)} >> "
        return text

    def use(self, kind, scope):
        """Runs, forces or branches on the latest name of a kind."""
        x, inner = scope[kind][-1], scope.copy()
        match kind:
            case "action":
                return f"{x} >> "
            case "handler":
                return f"{x} {self.pick(scope['flag'])} >> "
            case "flag":
                return self.pick([f"takeMVar {x} >> ", f"putMVar {x} True >> "])
            case "unit" | "job":
                return f"seq {x} (return ()) >> "
            case "int" if self.happens(0.4):
                return f"putStr (show {x}) >> "
        found = self.bind(inner, "flag") if kind == "maybe" else ""
        yes, no = [self.script(s, self.pick([0, 0, 1]), False) for s in (inner, scope)]
        if found:
            return f"case {x} of {{ Just {found} -> {yes}; Nothing -> {no} }} >> "
        condition = {"bool": x, "int": f"{x} < 1", "test": f"{x} True"}[kind]
        return f"(if {condition} then {yes} else {no}) >> "


def _repeated(count, action):
    body = f"if n == 0 then return () else {action} >> times (n - 1)"
    return f"(letrec times = \\n. {body} in times {count})"
