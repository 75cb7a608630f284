"""Fixity resolution. The parser nests operators without regard to precedence."""

from collections.abc import Callable
from typing import Generic, TypeVar

from calculus.machinery.errors import InputError
from chfcheck.languages.haskell.entities import Fixity
from chfcheck.languages.haskell.reading.trees import Node, field, parts
from chfcheck.languages.haskell.syntax import Use

T = TypeVar("T")

NEGATION = Fixity("infixl", 6)
_OUTERMOST = Fixity("infix", -1)


def flatten(node: Node, negations: bool) -> list[Node]:
    """The operands and operators of a chain in order. A `negation` comes before its operand."""
    chain, pending = [], [node]
    while pending:
        node = pending.pop()
        if node.type == "infix":
            pending += [field(node, name) for name in ("right_operand", "operator", "left_operand")]
            continue
        chain.append(node)
        if negations and node.type == "negation":
            pending.append(parts(node)[0])
    return chain


class Chain(Generic[T]):
    """Groups operands by the algorithm of the Haskell report, section 10.6.

    An operand comes with the `negate`s before it, and `operators[i]` follows `operands[i]`.
    """

    def __init__(
        self,
        operands: list[tuple[list[Use], T]],
        operators: list[Use],
        combine: Callable[[Use, list[T]], T],
    ) -> None:
        self._operands = operands
        self._operators = operators
        self._combine = combine
        self._at = 0
        self.root: Use | None = None
        """The operator or negation that ends up outermost."""

    def grouped(self) -> T:
        return self._after(_OUTERMOST, "")

    def _after(self, outer: Fixity, outer_name: str) -> T:
        negations, left = self._operands[self._at]
        if negations:
            negate = negations.pop(0)
            if outer.precedence >= NEGATION.precedence:
                message = f"syntax error: a negation after `{outer_name}` needs parentheses"
                raise InputError(message, negate.place)
            left = self._join(negate, [self._after(NEGATION, "-")])
        while self._at < len(self._operators):
            operator = self._operators[self._at]
            name, fixity = operator.variable.name, operator.variable.fixity
            if fixity.precedence == outer.precedence and (
                fixity != outer or fixity.associativity == "infix"
            ):
                message = (
                    f"syntax error: cannot mix `{outer_name}` and `{name}` without parentheses"
                )
                raise InputError(message, operator.place)
            if fixity.precedence < outer.precedence or (
                fixity == outer and fixity.associativity == "infixl"
            ):
                break
            self._at += 1
            left = self._join(operator, [left, self._after(fixity, name)])
        return left

    def _join(self, operator: Use, operands: list[T]) -> T:
        self.root = operator
        return self._combine(operator, operands)
