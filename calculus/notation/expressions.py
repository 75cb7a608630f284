"""From the parse tree of an expression to its term: scopes, precedence and η-expansion."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from calculus.machinery.errors import InputError, Place
from calculus.machinery.names import WILDCARD, Names
from calculus.notation import sugar
from calculus.notation.lexer import Lexeme
from calculus.notation.overloading import PrintedTypes, printing
from calculus.notation.parser import Syntax, names_in
from calculus.notation.vocabulary import fixity, is_constructor, is_symbolic
from calculus.primitives import Primitives
from calculus.terms import Alt, App, Case, Con, Expr, Lam, Letrec, Lit, Var


class _Call(NamedTuple):
    """A name with the arguments that it has so far; `$` may bring more."""

    head: Lexeme
    arguments: list[Expr]


class _Pending(NamedTuple):
    """An operator that waits for its right operand. A minus sign has no left one."""

    left: Expr | _Call | None
    operator: Lexeme


class Expressions:
    """Builds the expressions of one text."""

    def __init__(
        self,
        arities: Mapping[str, int],
        supply: Names,
        printed: PrintedTypes | None,
        primitives: Primitives,
    ) -> None:
        self.has_probes = False
        self._printed, self._primitives = printed, primitives
        self._arities = arities
        self._supply = supply
        self._shadowed: Counter[str] = Counter()

    def bind(self, names: Iterable[Lexeme], change: int = 1) -> None:
        """Enter the scope of names, in which they hide built-ins; a change of -1 leaves it."""
        for name in names:
            if not name.escaped:
                self._shadowed[name.text] += change

    def build(self, tree: Any) -> Expr:
        return self._finish(self._operand(tree))

    def _within(self, names: Sequence[Lexeme], tree: Syntax) -> Expr:
        self.bind(names)
        body = self.build(tree)
        self.bind(names, -1)
        return body

    def _operand(self, tree: Any) -> Expr | _Call:
        if isinstance(tree, str):
            lexeme: Lexeme = tree.value  # type: ignore[attr-defined]
            if lexeme.kind == "LITERAL":
                return Lit(lexeme.value, place=lexeme.place)
            return _Call(lexeme, [])
        match tree.data, tree.children:
            case "expression", chain:
                return self._finish(self._chain(chain))
            case "application", [function, *arguments]:
                return self._apply(self._operand(function), [self.build(a) for a in arguments])
            case "abstraction", [keyword, first, rest, body]:
                return self._function([first.value, *names_in(rest)], body, keyword.value.place)
            case "letrec", [keyword, *definitions, body]:
                return self._letrec(definitions, body, keyword.value.place)
            case "conditional", [keyword, *parts]:
                condition, yes, no = [self.build(part) for part in parts]
                return sugar.conditional(condition, yes, no, keyword.value.place)
            case "case", [keyword, scrutinee, *alternatives]:
                e = self.build(scrutinee)
                alts = tuple([self._alternative(alternative) for alternative in alternatives])
                return Case(e, alts, place=keyword.value.place)
            case "operator", [operator]:
                return _Call(operator.value, [])
            case "left_section", [*chain, operator]:
                return _Call(operator.value, [self._finish(self._chain(chain))])
            case "right_section", [operator, right]:
                x, place = self._supply.fresh("x"), operator.value.place
                call = _Call(operator.value, [Var(x, place=place), self.build(right)])
                return Lam(x, self._finish(call), place=place)
        raise AssertionError(f"the grammar has no {tree.data}")

    def _function(self, parameters: list[Lexeme], body: Syntax, place: Place) -> Expr:
        e = self._within(parameters, body)
        for parameter in reversed(parameters):
            e = Lam(
                parameter.text, e, place=place if parameter is parameters[0] else parameter.place
            )
        return e

    def _letrec(self, definitions: list[Any], body: Syntax, place: Place) -> Expr:
        names = [definition.children[0].value for definition in definitions]
        self.bind(names)
        bindings = [
            (name.text, self._function(names_in(d.children[1]), d.children[2], name.place))
            for name, d in zip(names, definitions, strict=True)
        ]
        e = self.build(body)
        self.bind(names, -1)
        return Letrec(tuple(bindings), e, place=place)

    def _alternative(self, tree: Any) -> Alt:
        constructor, variables = tree.children[0].value, names_in(tree.children[1])
        body = self._within(variables, tree.children[2])
        names = tuple([variable.text for variable in variables])
        return Alt(constructor.text, names, body, place=constructor.place)

    def _chain(self, chain: list[Any]) -> Expr | _Call:
        """Group `operand operator operand …` by precedence."""
        pending: list[_Pending] = []
        for index in range(0, len(chain), 2):
            tree = chain[index]
            while not isinstance(tree, str) and tree.data == "negation":
                pending.append(_Pending(None, tree.children[0].value))
                tree = tree.children[1]
            right = self._operand(tree)
            following = chain[index + 1].value if index + 1 < len(chain) else None
            while pending and (following is None or _binds_first(pending[-1].operator, following)):
                right = self._combine(pending.pop(), right)
            if following:
                pending.append(_Pending(right, following))
        return right

    def _combine(self, pending: _Pending, right: Expr | _Call) -> Expr | _Call:
        left, operator = pending
        if left is None:
            return sugar.negation(self._finish(right), operator.place)
        if operator.text == "$":
            return self._apply(left, [self._finish(right)])
        return self._finish(_Call(operator, [self._finish(left), self._finish(right)]))

    def _apply(self, function: Expr | _Call, arguments: list[Expr]) -> Expr | _Call:
        if isinstance(function, _Call):
            return _Call(function.head, function.arguments + arguments)
        return _applied(function, arguments)

    def _finish(self, call: Expr | _Call) -> Expr:
        if not isinstance(call, _Call):
            return call
        head, arguments = call
        name, place = head.text, head.place
        makes_data = not head.escaped and (head.kind == "UNIT" or is_constructor(name))
        # An undeclared constructor takes what it is given, and is refused when types are checked.
        arity = self._arities.get(name, len(arguments)) if makes_data else self._arity(head)
        if arity is None:
            if name == WILDCARD:
                raise InputError("`_` binds nothing, so it cannot be used as a value", place)
            return _applied(Var(name, place=place), arguments)
        missing = [self._supply.fresh("x") for _ in range(arity - len(arguments))]
        taken = (*arguments[:arity], *[Var(x, place=place) for x in missing])
        e = Con(name, taken, place=place) if makes_data else self._built_in(name, taken, place)
        for x in reversed(missing):
            e = Lam(x, e, place=place)
        return _applied(e, arguments[arity:])

    def _built_in(self, name: str, arguments: Sequence[Expr], place: Place) -> Expr:
        if name == "print":
            self.has_probes = self._printed is None
            return printing(arguments[0], place, self._printed)
        return sugar.built_in(name, arguments, place, self._primitives)

    def _arity(self, head: Lexeme) -> int | None:
        hidden = head.escaped or (self._shadowed[head.text] and not is_symbolic(head.text))
        return None if hidden else sugar.built_in_arity(head.text, self._primitives)


def _applied(function: Expr, arguments: Sequence[Expr]) -> Expr:
    for argument in arguments:
        function = App(function, argument, place=function.place)
    return function


def _binds_first(left: Lexeme, right: Lexeme) -> bool:
    """Whether `a left b right c` is `(a left b) right c`."""
    first, second = fixity(left.text), fixity(right.text)
    if first.precedence != second.precedence:
        return first.precedence > second.precedence
    if first != second or first.associativity == "none":
        message = f"`{left.text}` and `{right.text}` cannot follow each other without parentheses"
        raise InputError(message, right.place)
    return first.associativity == "left"
