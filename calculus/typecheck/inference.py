"""Monomorphic type inference (Section 2 of the paper).

A variable has one type. Constructors, monadic operators and primitives are overloaded, and the
first argument of `seq` has neither an IO nor an MVar type.
"""

from collections.abc import Mapping, Sequence
from typing import cast

from calculus.datatypes import DataType, Parameter, Type
from calculus.machinery.errors import InputError
from calculus.machinery.nodes import Node, allow_deep_terms
from calculus.processes import Module, Process
from calculus.terms import Expr, Var
from calculus.typecheck.constraints import Constraints
from calculus.typecheck.unification import Cell, Solution, instantiate
from calculus.typecheck.wellformed import check_declarations

UNIT_TYPE = Type("()")

_LONGEST_QUOTATION = 40


class Typing:
    """What inference found. Asking for a type of absurd size raises LimitExceeded."""

    def __init__(self, constraints: Constraints, whole: Cell, solution: Solution) -> None:
        self._constraints = constraints
        self._whole = whole
        self._solution = solution

    @property
    def type(self) -> Type | Parameter:
        """The type of the expression. A process has none."""
        return self._solution.type_of(self._whole)

    @property
    def names(self) -> dict[str, Type | Parameter]:
        """The type of each free name. Those that a process introduces without ν are free."""
        return {x: self._solution.type_of(cell) for x, cell in self._constraints.free.items()}

    def of(self, subterm: Expr) -> Type | Parameter:
        """The type of a subterm, found by identity; of its last occurrence if it is shared."""
        return self._solution.type_of(self._constraints.subterms[id(subterm)])

    def describe(self, is_expression: bool, names: Sequence[str]) -> str:
        free = self._constraints.free
        facts = [f"{x} :: {_show(self._solution, free[x])}" for x in names]
        if not is_expression:
            return "has " + ", ".join(facts)
        where = f" (where {', '.join(facts)})" if facts else ""
        return f"has type {_show(self._solution, self._whole)}{where}"


def check_module(module: Module) -> dict[str, Type]:
    """The type of each name that a closed program introduces; for x ⇐ e with e :: IO τ, it is τ."""
    allow_deep_terms()
    constraints = Constraints(check_declarations(module.declarations), closed=True)
    cells = constraints.process(module.process)
    solution = _solve(constraints, UNIT_TYPE)
    return {x: cast(Type, solution.type_of(cell)) for x, cell in cells.items()}


def infer(
    fragment: Expr | Process,
    declarations: Sequence[DataType] = (),
    *,
    names: Mapping[str, Type | Parameter] | None = None,
    expected: Type | Parameter | None = None,
    default: Type | None = UNIT_TYPE,
) -> Typing:
    """Type a fragment that may be open, given the types of some names or of the whole.

    A type that stays open becomes `default`, or a Parameter if that is None. The operands of an
    overloaded operator become the first type that it allows.
    """
    return _infer([fragment], declarations, names or {}, expected, default)


def infer_common(
    left: Expr | Process,
    right: Expr | Process,
    declarations: Sequence[DataType] = (),
    *,
    default: Type | None = UNIT_TYPE,
) -> Typing:
    """The typing in which both fragments, and the free names of both, have the same types."""
    is_expression = isinstance(left, Expr)
    if is_expression != isinstance(right, Expr):
        raise InputError("an expression and a process have no common type")
    try:
        return _infer([left, right], declarations, {}, None, default)
    except InputError:
        typings = [infer(side, declarations, default=None) for side in (left, right)]
    shared = [x for x in typings[0].names if x in typings[1].names]
    first, second = [typing.describe(is_expression, shared) for typing in typings]
    raise InputError(f"there is no common type: the first {first}, and the second {second}")


def _infer(
    fragments: Sequence[Expr | Process],
    declarations: Sequence[DataType],
    names: Mapping[str, Type | Parameter],
    expected: Type | Parameter | None,
    default: Type | None,
) -> Typing:
    allow_deep_terms()
    constraints = Constraints(check_declarations(declarations), closed=False)
    parameters: dict[str, Cell] = {}
    constraints.free |= {x: instantiate(t, parameters) for x, t in names.items()}
    whole = instantiate(expected, parameters) if expected else Cell()
    for fragment in fragments:
        if isinstance(fragment, Process):
            constraints.process(fragment)
        else:
            constraints.expression(fragment, whole)
    return Typing(constraints, whole, _solve(constraints, default))


def _solve(constraints: Constraints, default: Type | None) -> Solution:
    if failure := constraints.equations.solve():
        raise _mismatch(constraints, *failure)
    for seq, cell in constraints.forced:
        if cell.find().name in constraints.unforcible:
            raise InputError(
                "the first argument of `seq` must have neither an IO nor an MVar type, but "
                f"{_quote(seq.first)} has type {_show(Solution({}, None), cell)}",
                seq.first.place or seq.place,
            )
    return Solution(_resolve_overloads(constraints), default)


def _resolve_overloads(constraints: Constraints) -> dict[Cell, Type]:
    """A type for each unknown operand, which suits all the operators that are applied to it."""
    candidates: dict[Cell, Sequence[str]] = {}
    for use, cell, allowed in constraints.overloads:
        cell = cell.find()
        so_far = [cell.name] if cell.name else candidates.get(cell, allowed)
        candidates[cell] = [name for name in so_far if name in allowed]
        if not candidates[cell]:
            found = _show(Solution({}, None), cell) if cell.name else " or ".join(so_far)
            raise InputError(
                f"`{use.operator}` works on type {' or '.join(allowed)}, but is used on {found}",
                use.place,
            )
    return {cell: Type(names[0]) for cell, names in candidates.items()}


def _mismatch(constraints: Constraints, index: int, is_infinite: bool) -> InputError:
    origin, solution = constraints.origins[index], Solution({}, None)
    actual, expected = [_show(solution, cell) for cell in constraints.equations.sides[index]]
    message = f"{_quote(origin)} has type {actual}, but type {expected} is expected here"
    return InputError(
        f"{message}; no finite type is both" if is_infinite else message, origin.place
    )


def _show(solution: Solution, cell: Cell) -> str:
    from calculus.notation.printer import show_type

    return show_type(solution.sketch(cell))


def _quote(e: Node) -> str:
    from calculus.notation.printer import show_expression

    text = e.name if isinstance(e, Var) else show_expression(cast(Expr, e))
    is_readable = len(text) <= _LONGEST_QUOTATION and text.isprintable()
    return f"`{text}`" if is_readable else "this expression"
