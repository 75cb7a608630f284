"""Kinds: that each type constructor gets the arguments that it takes.

A kind is written as a type, so that unification serves for both.
"""

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.entities import Class, Data, Instance
from chfcheck.languages.haskell.types import (
    ARROW,
    Applied,
    Constant,
    Constraint,
    Mismatch,
    Scheme,
    Type,
    TypePrinter,
    Unknown,
    function,
    solved,
    unify,
)

_STAR = Constant("*")


class Kinds:
    """A declaration is looked at when it is first mentioned. Kinds left open stay open."""

    def __init__(self) -> None:
        self._kinds: dict[Type | Class, Type] = {ARROW: function([_STAR, _STAR], _STAR)}

    def check_scheme(self, scheme: Scheme, place: Place | None) -> None:
        self.check(scheme.type, _STAR, place)
        for constraint in scheme.context:
            self._constraint(constraint, place)

    def check_instance(self, instance: Instance) -> None:
        for constraint in (Constraint(instance.of, instance.head), *instance.context):
            self._constraint(constraint, instance.place)

    def check(self, t: Type, expected: Type = _STAR, place: Place | None = None) -> None:
        actual = self.of(solved(t), place)
        try:
            unify(actual, expected)
        except Mismatch:
            show = TypePrinter().show
            message = f"`{show(t)}` has kind `{show(actual)}`, but `{show(expected)}` is expected"
            raise InputError(f"type error: {message}", place) from None

    def of(self, t: Type | Class, place: Place | None) -> Type:
        """For a class, the kind of its instances."""
        if isinstance(t, Applied):
            result = Unknown(0)
            self.check(t.function, function([argument := Unknown(0)], result), place)
            self.check(t.argument, argument, place)
            return result
        if t not in self._kinds:
            self._kinds[t] = Unknown(0)
            if isinstance(t, Data):
                self._data(t)
            elif isinstance(t, Class):
                self._class(t)
        return self._kinds[t]

    def _constraint(self, constraint: Constraint, place: Place | None) -> None:
        self.check(constraint.type, self.of(constraint.of, place), place)

    def _data(self, data: Data) -> None:
        self._kinds[data] = function([self.of(a, None) for a in data.parameters], _STAR)
        if data.place is None:
            for a in data.parameters:
                self.check(a)
            return
        for constructor in data.constructors:
            for field in constructor.fields:
                self.check(field, _STAR, constructor.place)

    def _class(self, of: Class) -> None:
        self._kinds[of] = self.of(of.variable, None)
        for parent in of.superclasses:
            self._constraint(Constraint(parent, of.variable), of.place)
        # The first method of a library class shows the kind, and the rest need not be read.
        for name in of.method_names if of.place else of.method_names[:1]:
            method = of.method(name)
            assert method.scheme is not None
            self.check_scheme(method.scheme, method.place)
