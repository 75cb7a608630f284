"""What all the contexts for one pair are made from."""

from __future__ import annotations

from collections.abc import Iterator

from calculus.datatypes import Parameter, Type
from calculus.machinery.errors import InputError
from calculus.terms import ReadMVar
from calculus.typecheck.inference import infer
from chfcheck.checks.equivalence.literals import compared_literals, literal_pools
from chfcheck.checks.equivalence.pairs import Pair
from chfcheck.checks.equivalence.types import BOOL, DataTypes, instantiate, parameters
from chfcheck.languages.chf.building import io


class Material:
    def __init__(self, pair: Pair) -> None:
        self.pair = pair
        self.data = DataTypes(pair.declarations)
        self.literals = literal_pools(pair.nodes)
        self.compared = compared_literals(pair.nodes)
        # Fragments in the paper's own calculus get contexts without the atomic read.
        self.may_read = any(isinstance(node, ReadMVar) for node in pair.nodes)
        types = [*pair.needs.values(), *pair.offers.values(), *([pair.type] if pair.type else [])]
        self.parameters = parameters(*types)
        answers = dict.fromkeys([name for t in types for name in self._answers(t)])
        self.answers = [name for name in answers if self._may_be_action(name)]
        """Open types that had better be actions: no other function can use an action or MVar."""
        self.has_state = any(map(self.data.has_state, types))

    def _answers(self, t: Type | Parameter, is_given_state: bool = False) -> Iterator[str]:
        if isinstance(t, Parameter):
            yield from [t.name] * is_given_state
        elif t.name == "->":
            parameter, result = t.arguments
            yield from self._answers(parameter)
            yield from self._answers(result, is_given_state or self.data.has_state(parameter))
        else:
            for argument in t.arguments:
                yield from self._answers(argument)

    def _may_be_action(self, name: str) -> bool:
        """It may not if a fragment applies `seq` to it."""

        def closed(t: Type | Parameter) -> Type:
            return instantiate(t, lambda other: io(BOOL) if other == name else BOOL)

        pair = self.pair
        names = {x: closed(t) for x, t in {**pair.needs, **pair.offers}.items()}
        expected = closed(pair.type) if pair.type else None
        try:
            for side in (pair.left, pair.right):
                infer(side, pair.declarations, names=names, expected=expected)
        except InputError:
            return False
        return True
