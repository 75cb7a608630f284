"""How each bound name is used. All binders must have different names."""

from calculus.machinery.nodes import Node
from calculus.terms import Lam, Letrec, Var
from chfcheck.languages.haskell.dependencies import recursive_groups


class Occurrences:
    def __init__(self) -> None:
        self.count: dict[str, int] = {}
        self.under_lambda: set[str] = set()
        """Those used in a λ within their scope. Adjacent λs count as one."""
        self.uses: dict[str, list[str]] = {}
        """For a name that a letrec binds, those beside it that its definition uses."""
        self._depth: dict[str, int] = {}
        self._found: dict[str, list[list[str]]] = {}
        self._roots: dict[str, list[str]] = {}

    def analyse(self, e: Node, depth: int = 0) -> None:
        if type(e) is Var:
            name = e.name
            if name in self._depth:
                self.count[name] += 1
                if depth > self._depth[name]:
                    self.under_lambda.add(name)
                if name in self._found:
                    self._found[name][-1].append(name)
        elif type(e) is Letrec:
            self._letrec(e, depth)
        elif type(e) is Lam:
            while type(e) is Lam:
                self._bind(e.binders(), depth + 1)
                e = e.body
            self.analyse(e, depth + 1)
        else:
            self._bind(e.binders(), depth)
            for part in e.parts():
                self.analyse(part, depth)

    def groups(self, e: Letrec) -> list[list[str]]:
        """The bindings that the body needs, in recursive groups, outermost first."""
        return recursive_groups(self._roots[e.bindings[0][0]], self.uses.__getitem__)

    def _bind(self, names: tuple[str, ...], depth: int) -> None:
        for name in names:
            self.count[name], self._depth[name] = 0, depth

    def _letrec(self, e: Letrec, depth: int) -> None:
        """A definition that the body does not need is not looked at, so its uses do not count."""
        definitions = dict(e.bindings)
        self._bind(e.binders(), depth)
        found: list[list[str]] = [[]]
        self._found |= dict.fromkeys(definitions, found)
        self.analyse(e.body, depth)
        self._roots[e.bindings[0][0]] = found[0]
        for names in found:
            for name in names:
                if name in definitions:
                    found.append([])
                    self.uses[name] = found[-1]
                    self.analyse(definitions.pop(name), depth)
