"""The typing rules, as the equations and side conditions that a term puts on its types."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

from calculus.datatypes import THREAD_ID, Parameter, Type
from calculus.machinery.errors import InputError
from calculus.machinery.nodes import Node
from calculus.operators import OPERATORS
from calculus.processes import Binding, Identity, MVar, Process, Thread
from calculus.terms import (
    BASIC_PRIMITIVES,
    PRIMITIVES,
    TYPE_OF_LITERAL,
    App,
    Case,
    Con,
    Expr,
    Lam,
    Letrec,
    Lit,
    Prim,
    Seq,
    Var,
)
from calculus.typecheck.unification import Cell, Equations, instantiate
from calculus.typecheck.wellformed import (
    Constructors,
    check_binders,
    check_threads,
    check_yielding,
    is_declared,
)

_A = Parameter("a")


class Overload(NamedTuple):
    """A use of an operator whose operands must have one of a few types."""

    use: Prim
    cell: Cell
    allowed: tuple[str, ...]


class Constraints:
    """Collects them from fragments, which share their free names."""

    def __init__(self, constructors: Constructors, closed: bool) -> None:
        self.equations = Equations()
        self.origins: list[Node] = []
        """For each equation, the term whose own type is on the left."""
        self.forced: list[tuple[Seq, Cell]] = []
        self.overloads: list[Overload] = []
        self.free: dict[str, Cell] = {}
        self.subterms: dict[int, Cell] = {}
        self.unforcible = [
            "IO",
            "MVar",
            *[THREAD_ID.name] * (not is_declared(THREAD_ID, constructors)),
        ]
        self._constructors = constructors
        self._closed = closed
        self._scopes: dict[str, list[Cell]] = {}

    def expression(self, e: Expr, expected: Cell) -> None:
        check_binders(e, self._constructors)
        self._check(e, expected)

    def process(self, process: Process) -> dict[str, Cell]:
        """The types of the names that it introduces."""
        check_threads(process)
        restricted = sorted(process.restricted)
        self._enter(restricted, [Cell() for _ in restricted])
        cells = {
            x: self._scopes[x][-1] if x in process.restricted else self.free.setdefault(x, Cell())
            for x in process.components
        }
        # MVars first, so that a misuse is blamed on the use.
        for x, component in sorted(process.components.items(), key=_is_not_mvar):
            if isinstance(component, Thread):
                self.expression(component.expr, Cell("IO", [cells[x]]))
            elif isinstance(component, Binding):
                self.expression(component.expr, cells[x])
            elif isinstance(component, Identity):
                self._equate(Var(x, place=component.place), Cell(THREAD_ID.name), cells[x])
            elif isinstance(component, MVar):
                content = Cell()
                self._equate(Var(x, place=component.place), Cell("MVar", [content]), cells[x])
                if component.content is not None:
                    self.expression(component.content, content)
        self._leave(restricted)
        return cells

    def _equate(self, origin: Node, actual: Cell, expected: Cell) -> None:
        self.equations.sides.append((actual, expected))
        self.origins.append(origin)

    def _enter(self, names: Iterable[str], cells: Iterable[Cell]) -> None:
        for name, cell in zip(names, cells, strict=True):
            self._scopes.setdefault(name, []).append(cell)

    def _leave(self, names: Iterable[str]) -> None:
        for name in names:
            self._scopes[name].pop()

    def _variable(self, variable: Var) -> Cell:
        name = variable.name
        if scope := self._scopes.get(name):
            return scope[-1]
        if self._closed and name not in self.free:
            raise InputError(f"`{name}` is unbound{self._suggestion(name)}", variable.place)
        return self.free.setdefault(name, Cell())

    def _suggestion(self, name: str) -> str:
        from difflib import get_close_matches

        from calculus.notation.sugar import DERIVED_OUTPUT

        if name == "do":
            return "; `.chf` has no do-notation, so join the actions with `>>=` and `>>`"
        in_scope = [x for x, cells in self._scopes.items() if cells]
        known = [*in_scope, *self.free, *PRIMITIVES, *DERIVED_OUTPUT]
        close = get_close_matches(name[:100], known, n=1, cutoff=0.75)
        return f"; did you mean `{close[0]}`?" if close else ""

    def _check(self, e: Expr, expected: Cell) -> None:
        """Γ ⊢ e :: expected. The expected type is passed down, so a fault is found where it is."""
        self.subterms[id(e)] = expected
        match e:
            case Var():
                self._equate(e, self._variable(e), expected)
            case Lit(value):
                self._equate(e, Cell(TYPE_OF_LITERAL[type(value)]), expected)
            case Lam(x, body):
                parameter, result = Cell(), Cell()
                self._equate(e, Cell("->", [parameter, result]), expected)
                self._enter([x], [parameter])
                self._check(body, result)
                self._leave([x])
            case App(function, argument):
                parameter, result = Cell(), Cell()
                self._check(function, Cell("->", [parameter, result]))
                self._check(argument, parameter)
                self._equate(e, result, expected)
            case Letrec(bindings, body):
                cells = [Cell() for _ in bindings]
                self._enter(e.binders(), cells)
                for (_, bound), cell in zip(bindings, cells, strict=True):
                    self._check(bound, cell)
                self._check(body, expected)
                self._leave(e.binders())
            case Case():
                self._case(e, expected)
            case _:
                *parts, whole = self._signature(e)
                self._equate(e, whole, expected)
                for part, cell in zip(e.parts(), parts, strict=True):
                    self._check(part, cell)

    def _case(self, e: Case, expected: Cell) -> None:
        parameters: dict[str, Cell] = {}
        data, _ = self._constructors[e.alternatives[0].constructor]
        cells = [parameters.setdefault(name, Cell()) for name in data.parameters]
        self._check(e.scrutinee, Cell(data.name, cells))
        for alternative in e.alternatives:
            _, constructor = self._constructors[alternative.constructor]
            fields = [instantiate(field, parameters) for field in constructor.fields]
            self._enter(alternative.variables, fields)
            self._check(alternative.body, expected)
            self._leave(alternative.variables)

    def _signature(self, e: Expr) -> list[Cell]:
        parameters: dict[str, Cell] = {}
        types: Sequence[Type | Parameter]
        if isinstance(e, Con):
            data, constructor = self._constructors[e.name]
            whole = Type(data.name, tuple([Parameter(name) for name in data.parameters]))
            types = [*constructor.fields, whole]
        elif isinstance(e, Prim):
            operator = OPERATORS[e.operator]
            names = [*operator.operands, operator.result]
            types = [Parameter(name) if name.islower() else Type(name) for name in names]
            if operator.over:
                self.overloads.append(Overload(e, instantiate(_A, parameters), operator.over))
        else:
            assert e.primitive
            types = [*e.primitive.operands, e.primitive.result]
            for t in types if e.primitive.name not in BASIC_PRIMITIVES else ():
                check_yielding(e, t, self._constructors)
            if isinstance(e, Seq):
                self.forced.append((e, instantiate(_A, parameters)))
        return [instantiate(t, parameters) for t in types]


def _is_not_mvar(entry: tuple[str, Node]) -> bool:
    return not isinstance(entry[1], MVar)
