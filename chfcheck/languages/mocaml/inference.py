"""The typing rules (Figures 3.2 to 3.14). A type that is not written is inferred."""

from calculus.machinery.errors import InputError
from chfcheck.languages.mocaml.terms import (
    App,
    Bind,
    Case,
    Comp,
    Fix,
    Fork,
    Lam,
    Left,
    Live,
    Pair,
    Proj1,
    Proj2,
    Ret,
    Right,
    Term,
    Unit,
    Var,
)
from chfcheck.languages.mocaml.types import (
    ARROW,
    CON,
    PRODUCT,
    SUM,
    UNIT,
    Type,
    is_cyclic,
    show_types,
    unify,
)

_LONGEST_TYPE_SHOWN = 80


def type_of(term: Term) -> Type:
    """The most general T with ∅ ⊢ e : T. Raises InputError if there is none."""
    inference = _Inference()
    type_ = inference.infer(term)
    finite: set[Type] = set()
    for part, found in inference.constrained:
        if is_cyclic(found, finite):
            raise InputError("the type of this would have to contain itself", part.place)
    return type_


def _arrow(t: Type, u: Type) -> Type:
    return Type(ARROW, (t, u))


def _product(t: Type, u: Type) -> Type:
    return Type(PRODUCT, (t, u))


def _sum(t: Type, u: Type) -> Type:
    return Type(SUM, (t, u))


def _con(t: Type) -> Type:
    return Type(CON, (t,))


class _Inference:
    def __init__(self) -> None:
        self.constrained: list[tuple[Term, Type]] = []
        self._context: dict[str, list[Type]] = {}

    def infer(self, term: Term) -> Type:
        t, u = Type(), Type()
        match term:
            case Var(x):  # T-Var
                return self._context[x][-1]
            case Unit():  # T-Unit
                return Type(UNIT)
            case Lam(_, _, annotation):  # T-Abs
                t = annotation.copy() if annotation else t
                return _arrow(t, self._body(term, t))
            case App(e1, e2):  # T-App
                self._expect(e1, _arrow(t, u))
                self._expect(e2, t)
                return u
            case Left(e):  # T-Left
                return _sum(self.infer(e), u)
            case Right(e):  # T-Right
                return _sum(t, self.infer(e))
            case Case(e, if_left, if_right):  # T-Case
                self._expect(e, _sum(t, u))
                result = self._body(if_left, t)
                self._equate(if_right.body, self._body(if_right, u), result)
                return result
            case Pair(e1, e2):  # T-Pair
                return _product(self.infer(e1), self.infer(e2))
            case Proj1(e):  # T-Proj1
                self._expect(e, _product(t, u))
                return t
            case Proj2(e):  # T-Proj2
                self._expect(e, _product(t, u))
                return u
            case Fix(e):  # T-Fix
                self._expect(e, _arrow(t, t))
                return t
            case Comp(e):  # T-Comp
                return self.infer(e)
            case Live(e) | Ret(e):  # T-LiveExpr and T-Ret
                return _con(self.infer(e))
            case Bind(e1, e2):  # T-Bind
                self._expect(e1, _con(t))
                self._expect(e2, _arrow(t, _con(u)))
                return _con(u)
            case Fork(e1, e2):  # T-Fork
                self._expect(e1, _con(t))
                self._expect(e2, _con(u))
                return _con(_sum(_product(t, _con(u)), _product(_con(t), u)))
        raise AssertionError(f"{type(term).__name__} has no typing rule")

    def _body(self, function: Lam, parameter: Type) -> Type:
        scope = self._context.setdefault(function.parameter, [])
        scope.append(parameter)
        result = self.infer(function.body)
        scope.pop()
        return result

    def _expect(self, term: Term, expected: Type) -> None:
        self._equate(term, self.infer(term), expected)

    def _equate(self, term: Term, found: Type, expected: Type) -> None:
        if not unify(found, expected):
            has, needs = show_types(found, expected, limit=_LONGEST_TYPE_SHOWN)
            raise InputError(f"this has type {has}, where {needs} is needed", term.place)
        self.constrained.append((term, found))
