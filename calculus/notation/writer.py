"""From terms to a stream of tokens and places to break the line."""

from collections.abc import Collection, Iterable, Mapping, Sequence

from calculus.datatypes import DataType, Parameter, Type
from calculus.machinery.names import WILDCARD
from calculus.machinery.nodes import Node
from calculus.notation.layout import END, SPACE, Break, Group, Kind, Piece, Token
from calculus.notation.literals import is_negative, show_literal
from calculus.notation.vocabulary import (
    KEYWORDS,
    LAMBDAS,
    NUS,
    fixity,
    is_constructor,
    is_identifier,
    is_symbolic,
)
from calculus.processes import Binding, Component, Identity, MVar, Process, Thread
from calculus.terms import Alt, App, Bind, Case, Con, Expr, Lam, Letrec, Lit, Prim, Var

# Above the precedences of operators, 0 to 9.
_OPERAND, _FUNCTION, _ATOM = 10, 11, 12

_UNICODE = {"\\": "λ", "nu": "ν", "<==": "⇐", "->": "→"}
_RESERVED = KEYWORDS | {"data", "deriving", "nu"}
_BREAK, _FILL = Break(), Break(fills=True)


def built_in_word(e: Node) -> str | None:
    """The name with which `e` is written, if it is a built-in that a variable could hide."""
    word = e.operator if isinstance(e, Prim) else e.primitive.name if e.primitive else None
    return None if word is None or is_symbolic(word) else word


class Writer:
    """`escaped` holds the variables that would be taken for built-ins, or would hide them."""

    def __init__(self, unicode: bool, marks: Mapping[int, str], escaped: Collection[str]) -> None:
        self.pieces: list[Piece] = []
        self._unicode = unicode
        self._marks = marks
        self._escaped = escaped
        self._variables: dict[str, Token] = {}

    def _put(self, *pieces: Piece | str) -> None:
        """A plain string is a keyword or a symbol."""
        for piece in pieces:
            if isinstance(piece, str):
                text = _UNICODE.get(piece, piece) if self._unicode else piece
                is_word = text.isascii() and text[0].isalpha()
                piece = Token(Kind.KEYWORD if is_word else Kind.SYMBOL, text)
            self.pieces.append(piece)

    def _mark(self, kind: Kind, node: Node) -> None:
        if id(node) in self._marks:
            self.pieces.append(Token(kind, "", self._marks[id(node)]))

    def _variable(self, name: str) -> Token:
        if name not in self._variables:
            text = name
            if not is_identifier(name):
                text = "#" + show_literal(name, self._unicode)
            elif name in _RESERVED or name in self._escaped or _starts_oddly(name):
                text = "#" + name
            self._variables[name] = Token(Kind.VARIABLE, text)
        return self._variables[name]

    def process(self, process: Process) -> None:
        self._put(Group(0))
        if process.restricted:
            order = {x: index for index, x in enumerate(process.components)}
            first, *rest = sorted(process.restricted, key=lambda x: (order.get(x, len(order)), x))
            self._put(Group(2), "nu", *([] if self._unicode else [SPACE]), self._variable(first))
            for name in rest:
                self._put(_FILL, self._variable(name))
            self._put(".", END, _BREAK)
        self._put(Group(0))
        for index, (name, component) in enumerate(process.components.items()):
            if index:
                self._put(_BREAK, "|", SPACE)
            self.component(name, component)
        self._put(END, END)

    def component(self, name: str, component: Component) -> None:
        self._mark(Kind.OPEN, component)
        self._put(Group(), self._variable(name), SPACE)
        word = "id" if isinstance(component, Identity) else "m"
        if isinstance(component, Thread | Binding):
            self._put("<==" if isinstance(component, Thread) else "=")
            self._body(component.expr)
        elif isinstance(component, MVar) and component.content is not None:
            self._put(word)
            self._body(component.content)
        else:
            assert isinstance(component, MVar), "only the machine can show its own threads"
            self._put(word, SPACE, "−" if self._unicode else "-")
        self._put(END)
        self._mark(Kind.CLOSE, component)

    def _body(self, e: Expr) -> None:
        """What follows `=`, `->` and the like: on the same line, or indented on the next."""
        self._put(Group(2), SPACE if isinstance(e, Lam) else _BREAK)
        self.expression(e, hanging=isinstance(e, Lam))
        self._put(END)

    def expression(
        self, e: Expr, precedence: int = 0, last: bool = True, hanging: bool = False
    ) -> None:
        """`last` says that nothing follows which a λ, letrec or if could swallow.

        A hanging term breaks its lines at the indentation around it, not below its own start.
        """
        reaches_right = isinstance(e, Lam | Letrec) or _is_conditional(e)
        enclose = _precedence(e) < precedence or (reaches_right and not last)
        if enclose:
            self._put("(")
        self._mark(Kind.OPEN, e)
        if isinstance(e, Var):
            self.pieces.append(self._variable(e.name))
        elif isinstance(e, Lit):
            self.pieces.append(Token(Kind.LITERAL, show_literal(e.value, self._unicode)))
        else:
            hanging = hanging and not enclose
            self.pieces.append(Group(0 if hanging else None))
            self._compound(e, last or enclose, hanging)
            self.pieces.append(END)
        self._mark(Kind.CLOSE, e)
        if enclose:
            self._put(")")

    def _compound(self, e: Expr, last: bool, hanging: bool) -> None:
        match e:
            case Lam():
                self._abstraction(e, 0 if hanging else 2)
            case Bind():
                self._bind(e, last)
            case Letrec():
                self._letrec(e)
            case Case(condition, (yes, no)) if _is_conditional(e):
                self._conditional(condition, yes, no)
            case Case():
                self._case(e)
            case Prim(operator, (left, right)) if is_symbolic(operator):
                level, side = fixity(operator)
                self.expression(left, level + (side != "left"), False, True)
                self._put(_FILL, operator, SPACE)
                self.expression(right, level + (side != "right"), last, side == "right")
            case App(function, argument):
                # `(seq a f) x` and `(Nil) x` keep their parentheses, to show what is applied.
                enclose = isinstance(function, Con)
                self._put(*["("] * enclose)
                self.expression(function, 0 if enclose else _FUNCTION, enclose, True)
                self._put(*[")"] * enclose)
                self._arguments([argument])
            case Con(name, arguments):
                self._put(Token(Kind.CONSTRUCTOR, name))
                self._arguments(arguments)
            case _:
                self._put(Token(Kind.KEYWORD, built_in_word(e) or type(e).__name__))
                self._arguments(e.parts())

    def _arguments(self, arguments: Sequence[Expr]) -> None:
        self._put(Group(2))
        for argument in arguments:
            self.pieces.append(_FILL)
            self.expression(argument, _ATOM)
        self._put(END)

    def _abstraction(self, e: Lam, indent: int) -> None:
        self._put("\\", self._variable(e.parameter))
        inner = []
        while isinstance(e.body, Lam):
            e = e.body
            inner.append(e)
            self._put(SPACE)
            self._mark(Kind.OPEN, e)
            self._put(self._variable(e.parameter))
        self._put(".", Group(indent), _BREAK)
        self.expression(e.body)
        self._put(END)
        for e in reversed(inner):
            self._mark(Kind.CLOSE, e)

    def _bind(self, e: Bind, last: bool) -> None:
        """A sequence of actions is laid out one to a line."""
        level, k = fixity(">>=").precedence, e.continuation
        if isinstance(e.action, Bind):
            self._mark(Kind.OPEN, e.action)
            self._bind(e.action, False)
            self._mark(Kind.CLOSE, e.action)
        else:
            self.expression(e.action, level, False)
        if isinstance(k, Lam) and k.parameter == WILDCARD:
            self._put(SPACE, ">>", _BREAK)
            self._mark(Kind.OPEN, k)
            self.expression(k.body, level + 1, last)
            self._mark(Kind.CLOSE, k)
        else:
            self._put(SPACE, ">>=", SPACE if isinstance(k, Lam) and last else _FILL)
            self.expression(k, level + 1, last, hanging=isinstance(k, Lam))

    def _letrec(self, e: Letrec) -> None:
        self._put("letrec", SPACE, Group())
        for index, (name, bound) in enumerate(e.bindings):
            if index:
                self._put(",", _BREAK)
            self._put(self._variable(name), SPACE, "=")
            self._body(bound)
        self._put(END, _BREAK, "in", SPACE)
        self.expression(e.body, hanging=isinstance(e.body, Letrec))

    def _conditional(self, condition: Expr, yes: Alt, no: Alt) -> None:
        self._put("if", SPACE)
        self.expression(condition)
        for keyword, alternative in (("then", yes), ("else", no)):
            self._put(_BREAK, keyword, SPACE)
            self._mark(Kind.OPEN, alternative)
            self.expression(
                alternative.body, hanging=_is_conditional(no.body) and keyword == "else"
            )
            self._mark(Kind.CLOSE, alternative)

    def _case(self, e: Case) -> None:
        self._put("case", SPACE)
        self.expression(e.scrutinee)
        self._put(SPACE, "of", SPACE)
        self.alternatives(e.alternatives)

    def alternatives(self, alternatives: Iterable[Alt]) -> None:
        self._put("{", Group(2))
        for index, alternative in enumerate(alternatives):
            self._put(*[";"] * (index > 0), _BREAK)
            self.alternative(alternative)
        self._put(END, SPACE, "}")

    def alternative(self, alternative: Alt) -> None:
        self._mark(Kind.OPEN, alternative)
        self._put(Token(Kind.CONSTRUCTOR, alternative.constructor))
        for name in alternative.variables:
            self._put(SPACE, self._variable(name))
        self._put(SPACE, "->")
        self._body(alternative.body)
        self._mark(Kind.CLOSE, alternative)

    def declaration(self, declaration: DataType) -> None:
        self._put(Group(2), "data", SPACE, Token(Kind.CONSTRUCTOR, declaration.name))
        for parameter in declaration.parameters:
            self._put(SPACE, self._variable(parameter))
        for index, constructor in enumerate(declaration.constructors):
            self._put(_BREAK, "|" if index else "=", SPACE)
            self.type(Type(constructor.name, constructor.fields))
        self._put(END)

    def type(self, t: Type | Parameter, precedence: int = 0) -> None:
        if isinstance(t, Parameter):
            self._put(self._variable(t.name))
            return
        enclose = bool(t.arguments) and precedence > (0 if t.name == "->" else 1)
        self._put(*["("] * enclose)
        if t.name == "->":
            self.type(t.arguments[0], 1)
            self._put(SPACE, "->", SPACE)
            self.type(t.arguments[1])
        else:
            self._put(Token(Kind.CONSTRUCTOR, t.name))
            for argument in t.arguments:
                self._put(SPACE)
                self.type(argument, 2)
        self._put(*[")"] * enclose)


def _starts_oddly(name: str) -> bool:
    return is_constructor(name) or name[0] in LAMBDAS + NUS


def _is_conditional(e: Expr) -> bool:
    match e:
        case Case(_, (Alt("True", ()), Alt("False", ()))):
            return True
    return False


def _precedence(e: Expr) -> int:
    match e:
        case Lit(value) if is_negative(value):
            return fixity("-").precedence
        case Var() | Lit() | Con(_, ()) | Prim(_, ()):
            return _ATOM
        case App():
            return _FUNCTION
        case Bind():
            return fixity(">>=").precedence
        case Prim(operator) if is_symbolic(operator):
            return fixity(operator).precedence
    return _OPERAND
