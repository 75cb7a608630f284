"""Programs that are all synchronisation: several threads, passing MVars and futures around.

The general generator keeps state spaces small. These are where stubborn sets have work to do.
"""

import random

from calculus.notation.reader import read_module

# For each kind of MVar, the kind of name that its content gets.
_HOLDS = {"flag": "Bool", "box": "flag", "count": "Int", "slot": "Maybe", "action": "run"}


def scripted(seed, number):
    return read_module(_Scripts(random.Random(f"{seed}/{number}")).program())


class _Scripts:
    def __init__(self, chance):
        self.chance, self.made, self.forks = chance, 0, 0

    def program(self):
        scope = {kind: [] for kind in (*_HOLDS, *_HOLDS.values(), "job")}
        text = ""
        for kind in ["flag"] * self.chance.randint(1, 3) + self.chance.choice(
            [[], ["box"], ["box", "box"], ["action"], ["count"], ["slot"], ["slot", "count"]]
        ):
            content = self.value(kind, scope)
            text += f"newMVar {content} >>= \\{(x := self.bind(scope, kind))}. "
            text += f"takeMVar {x} >> " * (self.chance.random() < 0.4)
        for _ in range(self.chance.randint(1, 3)):
            text += self.fork(scope)
        return text + self.script(scope, self.chance.randint(1, 4))

    def bind(self, scope, kind):
        self.made += 1
        scope[kind] = [*scope[kind], name := f"{kind.lower()}{self.made}"]
        return name

    def value(self, kind, scope):
        """What an MVar of this kind may hold."""
        if kind != "action" and scope["Bool"] and self.chance.random() < 0.25:
            arms = [self.value(kind, {**scope, "Bool": []}) for _ in range(2)]
            return f"(if {self.chance.choice(scope['Bool'])} then {arms[0]} else {arms[1]})"
        if kind == "flag":
            return self.chance.choice(["True", "False", *scope["Bool"]])
        if kind == "count":
            return f"(1 - {self.chance.choice(['0', '1', *scope['Int'] * 2])})"
        if kind == "slot":
            return self.chance.choice(["Nothing", *[f"(Just {flag})" for flag in scope["flag"]]])
        if kind == "box":
            return self.chance.choice(scope["flag"])
        return f"({self.script({**scope, 'action': []}, 1)})"

    def fork(self, scope):
        self.forks += 1
        # A thread that lacks a name can only come by it through an MVar or a future.
        known = {
            k: [x for x in xs if self.chance.random() < 0.7] or xs[:1] for k, xs in scope.items()
        }
        length, draw = self.chance.randint(1, 3), self.chance.random()
        if draw < 0.15:
            body = self.script(known, length, False)
            return f"future (letrec again = ({body}) >> again in again) >> "
        if draw < 0.3:
            return f"future ({self.script(known, length, False)}) >> " * 2
        if draw < 0.45:
            body = f"{self.statements(known, length)}return {self.value('box', known)}"
            return f"future ({body}) >>= \\{self.bind(scope, 'flag')}. "
        body = self.script(known, length)
        return f"future ({body}) >>= \\{self.bind(scope, 'job')}. "

    def script(self, scope, length, may_fork=True):
        scope = dict(scope)
        text = self.statements(scope, length, may_fork)
        flag = self.chance.choice(scope["flag"])
        return text + self.chance.choice(["return ()", "return ()", f"putMVar {flag} True"])

    def statements(self, scope, length, may_fork=True):
        return "".join(self.statement(scope, may_fork) for _ in range(length))

    def inspection(self, kind, scope):
        """Forces a value that came out of an MVar, and mostly branches on it."""
        x, inner = scope[kind][-1], dict(scope)
        if kind == "Int" and self.chance.random() < 0.4:
            return self.chance.choice([f"seq {x} (return ()) >> ", f"putStr (show {x}) >> "])
        found = self.bind(inner, "flag") if kind == "Maybe" else ""
        yes, no = [self.script(s, self.chance.randint(0, 1), False) for s in (inner, scope)]
        if found:
            return f"case {x} of {{ Just {found} -> {yes}; Nothing -> {no} }} >> "
        return f"(if {x}{' < 1' * (kind == 'Int')} then {yes} else {no}) >> "

    def statement(self, scope, may_fork):
        draw = self.chance.random()
        if draw < 0.12:
            return f'putStr "{self.chance.choice("ab")}" >> '
        if draw < 0.2 and scope["job"]:
            return f"seq {self.chance.choice(scope['job'])} (return ()) >> "
        if draw < 0.3 and (kinds := [kind for kind in ("Bool", "Int", "Maybe") if scope[kind]]):
            return self.inspection(self.chance.choice(kinds), scope)
        if draw < 0.35 and may_fork and self.forks < 4:
            return self.fork(scope)
        kind = self.chance.choice([kind for kind in _HOLDS if scope[kind]])
        mvar, draw = self.chance.choice(scope[kind]), self.chance.random()
        if draw < 0.3:
            return f"putMVar {mvar} {self.value(kind, scope)} >> "
        get = f"{'readMVar' if draw < 0.5 else 'takeMVar'} {mvar} >>= "
        if kind == "action":
            return get + "\\run. run >> "
        get += f"\\{self.bind(scope, _HOLDS[kind])}. "
        if kind != "box" and self.chance.random() < 0.3:
            get += self.inspection(_HOLDS[kind], scope)
        return get + (f"putMVar {mvar} {self.value(kind, scope)} >> " if draw > 0.7 else "")
