"""One copy of each definition for each list of types at which it is reached.

A method is replaced by its instance's definition, so that no dictionary is left. All binders in
the result have different names.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction

from calculus.machinery.errors import InputError, Place
from calculus.machinery.names import Names
from calculus.operators import wrapped
from calculus.terms import Alt, App, Case, Char, Con, Expr, Lam, Letrec, Lit, Seq, Throw, Var
from chfcheck.languages.haskell import syntax as s
from chfcheck.languages.haskell.checking.constraints import find_instance, implementation
from chfcheck.languages.haskell.checking.modules import checked_body
from chfcheck.languages.haskell.entities import (
    LIST,
    Binding,
    Constructor,
    Data,
    Foreign,
    Method,
    Variable,
)
from chfcheck.languages.haskell.lowering.matching import lower_match
from chfcheck.languages.haskell.lowering.naming import identifier
from chfcheck.languages.haskell.lowering.operations import error, operation
from chfcheck.languages.haskell.lowering.packets import Packets
from chfcheck.languages.haskell.lowering.representation import Ground, Representation
from chfcheck.languages.haskell.lowering.runtime import MAIN_THREAD, SHARED, Need, Reached, Runtime
from chfcheck.languages.haskell.lowering.variables import action_of
from chfcheck.languages.haskell.outside import Outside
from chfcheck.languages.haskell.reading.labels import FORKS, STM_MAKERS
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import (
    Constraint,
    Type,
    TypeTooLarge,
    apply,
    as_function,
    spine,
)

MOST_COPIES = 500
LARGEST_PROGRAM = 500_000

# The library's functions that make a thread or a TVar, which the user may have given a name.
_NAMING = (*FORKS, "spawn", *STM_MAKERS, "broadcasting")

Types = tuple[Type, ...]


@dataclass
class _Copies:
    """The copies that one `letrec` will bind. Those in `pending` are named but not yet emitted."""

    names: dict[Binding, dict[Types, str]] = field(default_factory=dict)
    pending: deque[tuple[str, Binding, Types, Place | None]] = field(default_factory=deque)


class Specialiser:
    def __init__(self, top: Namespace, runtime: Runtime, outside: Outside) -> None:
        self._top, self._ground = top, Ground()
        self.runtime, self.outside = runtime, outside
        self.representation = Representation(top.library, self._ground, runtime)
        self.library = top.library
        self.packets = Packets(self)
        self.supply = Names(SHARED)
        self.names: dict[Variable, str] = {}
        self.origin: Place | None = None
        """The place in the user's file that led to what is being emitted."""
        self.warnings: dict[Place, str] = {}
        self.reached = Reached()
        self.variables: dict[str, Place | None] = {}
        """The top-level variables. The definition of each is the action that makes it."""
        self.sources: dict[str, Binding] = {}
        """What each copy is a copy of."""
        self._globals = _Copies()
        self._locals: dict[Variable, _Copies] = {}
        self._types: dict[Type, Type] = {}
        self._site: Place | None = None
        """That of the user's call, while one of `_NAMING` is being emitted."""
        self._size = 0

    def definitions(self) -> dict[str, Expr]:
        """The further top-level definitions that what was emitted so far reaches."""
        found = dict(self._emit_pending(self._globals))
        while self.packets.extend():
            found.update(self._emit_pending(self._globals))
        self.reached.opens_packets = self.packets.are_opened
        return found | self.packets.definitions()

    def fresh(self, hint: str) -> str:
        return self.supply.fresh(identifier(hint))

    def ground(self, t: Type) -> Type:
        return self._ground(t, self._types)

    def warn(self, message: str, place: Place | None) -> None:
        if where := place or self.origin:
            self.warnings.setdefault(where._replace(label=""), message)

    def spend(self, size: int) -> None:
        self._size += size
        if self._size > LARGEST_PROGRAM:
            message = f"specialised, the program grows past the limit of {LARGEST_PROGRAM:,} parts"
            raise InputError(message, self.origin)

    def emit(self, e: s.Expr, otherwise: Expr | None = None) -> Expr:
        """`otherwise` is what happens if e is a guard that fails."""
        self.spend(1)
        match e:
            case s.Use():
                return self._use(e, [])
            case s.Apply(function, arguments):
                operands = [self.emit(argument) for argument in arguments]
                if isinstance(function, s.Use):
                    return self._use(function, operands)
                return _applied(self.emit(function), operands, e.place)
            case s.Number(value, t):
                return self._number(value, self.ground(t), e.place)
            case s.Text(value) if isinstance(value, Char):
                return Lit(value, place=e.place)
            case s.Text(value, Type() as t) if spine(self.ground(t))[0] is not LIST:
                return self.library_call(
                    "fromString", (self.ground(t),), [self.text(value, e.place)]
                )
            case s.Text(value):
                return self.text(value, e.place)
            case s.Lambda(parameters, body):
                self.names |= {x: self.fresh(x.name) for x in parameters}
                return _abstracted([self.names[x] for x in parameters], self.emit(body), e.place)
            case s.Let(groups, body):
                copies = _Copies()
                self._locals |= {binding: copies for group in groups for binding, _ in group}
                inner = self.emit(body, otherwise)
                bindings = tuple(self._emit_pending(copies))
                return Letrec(bindings, inner, place=e.place) if bindings else inner
            case s.Match():
                return lower_match(self, e, otherwise)
        assert isinstance(e, s.Refused)
        raise e.reason

    def library_value(self, name: str, *types: Type) -> Expr:
        return self.library_call(name, types, [])

    def library_call(self, name: str, types: Types, operands: list[Expr]) -> Expr:
        return self._call(self.library.values.get(name), types, operands, None)

    def text(self, value: str, place: Place | None) -> Expr:
        if not value:
            return Con("Nil", place=place)
        return App(self.library_value("unpack"), Lit(value), place=place)

    def failed(self, failure: s.Failure, place: Place | None) -> Expr:
        """It binds no names, and so may be copied."""
        if not (failure.exception and Need.TYPES in self.runtime.needs):
            return error(failure.text, place)
        content = self.library_call(failure.exception, (), [self.text(failure.message, None)])
        packet = self.packets.packed(content, self.library.data(failure.exception), None)
        return Throw(packet, place=place)

    def _use(self, use: s.Use, operands: list[Expr]) -> Expr:
        variable = use.variable
        if use.through:
            return self._use(use.through, [self._use(replace(use, through=None), []), *operands])
        if type(variable) is Variable:
            return _applied(Var(self.names[variable], place=use.place), operands, use.place)
        if self._is_library(variable):
            self.reached.uses.setdefault(variable.name, set()).add(use)
        assert variable.scheme is not None
        types = variable.scheme.variables if use.types is None else use.types
        try:
            return self._call(variable, tuple([self.ground(t) for t in types]), operands, use.place)
        except TypeTooLarge as too_large:
            raise InputError(too_large.message, use.place or self.origin) from None

    def _is_library(self, variable: Variable) -> bool:
        values, name = self.library.values, variable.name
        return variable.place is None and name in values and values.get(name) is variable

    def _call(
        self, variable: Variable, types: Types, operands: list[Expr], place: Place | None
    ) -> Expr:
        hint = variable.name
        for name in self.runtime.names_for(variable.name):
            if name in self.library.values and self._is_library(variable):
                variable = self.library.values.get(name)
        match variable:
            case Constructor():
                return self._saturated(
                    len(variable.fields),
                    lambda fields: self._constructed(variable, types, fields, place),
                    operands,
                )
            case Foreign():
                assert variable.scheme is not None
                place = place or self._named_at(variable.operation)
                return self._saturated(
                    _arity(variable.scheme.type),
                    lambda all_: operation(self, variable.operation, types, all_, place),
                    operands,
                )
            case Method():
                return self._method(variable, types, operands, place)
        assert isinstance(variable, Binding)
        return self._binding(variable, hint, types, operands, place)

    def _method(
        self, method: Method, types: Types, operands: list[Expr], place: Place | None
    ) -> Expr:
        found = find_instance(self._top, Constraint(method.of, types[0]))
        assert found is not None
        instance, at = found
        if instance.representation:
            inner = self._ground(instance.representation, at)
            return self._method(method, (inner, *types[1:]), operands, place)
        head = getattr(spine(types[0])[0], "name", "")
        suffix = {"[]": "List", "()": "Unit", "->": "Function"}.get(head) or identifier(head)
        hint = identifier(method.name) + suffix
        if binding := implementation(instance, method):
            own = tuple([at[variable] for variable in instance.variables])
            return self._binding(binding, hint, own + types[1:], operands, place)
        if method.default:
            return self._binding(method.default, hint, types, operands, place)
        text = f"the instance {method.of.name} {head} does not define {method.name}"
        where = f"line {instance.place.line}: " if instance.place else ""
        message = f"{where}No instance nor default method for class operation {method.name}\n"
        return self.failed(s.Failure(text, "NoMethodError", message), place)

    def _binding(
        self, binding: Binding, hint: str, types: Types, operands: list[Expr], place: Place | None
    ) -> Expr:
        if binding.is_global and binding.place is None:
            body = checked_body(self._top, binding)
            if isinstance(body, s.Use) and isinstance(body.variable, Foreign) and binding.scheme:
                at = dict(zip(binding.scheme.variables, types, strict=True))
                types = tuple([self._ground(t, at) for t in body.types or ()])
                return self._call(body.variable, types, operands, place)
            if binding.name in _NAMING and (place or self._site) and self._is_library(binding):
                return self._naming(binding, types, operands, place)
        copies = self._globals if binding.is_global else self._locals[binding]
        names = copies.names.setdefault(binding, {})
        if types not in names:
            if len(names) == MOST_COPIES:
                message = (
                    f"`{binding.name}` is needed at more than the limit of {MOST_COPIES} types; "
                    "CHF is monomorphic, so each takes a copy, and polymorphic recursion has no end"
                )
                raise InputError(message, place or self.origin)
            names[types] = self.fresh(hint)
            self.sources[names[types]] = binding
            copies.pending.append((names[types], binding, types, place or self.origin))
        head = Var(names[types], place=place._replace(label="") if place and operands else place)
        return _applied(head, operands, place)

    def _naming(
        self, binding: Binding, types: Types, operands: list[Expr], place: Place | None
    ) -> Expr:
        """A copy for this call alone, so that what it makes gets the call's place and name."""
        assert binding.scheme is not None
        outer, self._site = self._site, place or self._site
        self._types |= zip(binding.scheme.variables, types, strict=True)
        function = self.emit(checked_body(self._top, binding))
        self._site = outer
        return _applied(function, operands, place and place._replace(label=binding.name))

    def _named_at(self, operation: str) -> Place | None:
        """The only empty MVar that `_NAMING` makes is the one for the outcome of an `async`."""
        if self._site and operation == "newEmptyMVar":
            return self._site._replace(label="outcome")
        return self._site if operation in ("forkIO", "newMVar") else None

    def _emit_pending(self, copies: _Copies) -> list[tuple[str, Expr]]:
        emitted, outer = [], self.origin
        while copies.pending:
            name, binding, types, self.origin = copies.pending.popleft()
            assert binding.scheme is not None
            self._types |= zip(binding.scheme.variables, types, strict=True)
            body = checked_body(self._top, binding)
            if maker := action_of(binding, body):
                if len(copies.names[binding]) > 1:
                    what = "a top-level variable that is used at two types"
                    raise unsupported(what, binding.place, "give it a signature")
                self.variables[name] = binding.place
                action = self.emit(maker)
                is_numbered = self.runtime.numbers_threads
                emitted.append((name, App(action, Lit(MAIN_THREAD)) if is_numbered else action))
            else:
                emitted.append((name, self.emit(body)))
        self.origin = outer
        return emitted

    def _saturated(
        self, arity: int, build: Callable[[list[Expr]], Expr], operands: list[Expr]
    ) -> Expr:
        if len(operands) >= arity:
            return _applied(build(operands[:arity]), operands[arity:], None)
        parameters = [self.fresh("x") for _ in range(arity)]
        body = build([Var(x) for x in parameters])
        return _applied(_abstracted(parameters, body, None), operands, None)

    def constructor_names(self, data: Data, t: Type) -> list[str]:
        is_copied = self.representation.is_copied(data)
        return self.representation.constructor_names(data, self.ground(t) if is_copied else t)

    def _constructed(
        self, constructor: Constructor, types: Types, fields: list[Expr], place: Place | None
    ) -> Expr:
        data, t = constructor.of, apply(constructor.of, *types)
        if self.representation.is_erased(data):
            return fields[0]
        name = self.constructor_names(data, t)[data.constructors.index(constructor)]
        strict = {i: self.fresh("value") for i in sorted(constructor.strict)}
        atoms = [Var(strict[i]) if i in strict else e for i, e in enumerate(fields)]
        result: Expr = Con(name, tuple(atoms), place=place)
        for i, x in reversed(strict.items()):
            field_type = self.representation.fields(constructor, t)[i]
            result = self.force(Var(x), field_type, result, place and constructor.place)
            result = Letrec(((x, fields[i]),), result, place=place)
        return result

    def unboxed(self, e: Expr, newtype: Data, t: Type) -> Expr:
        """The field of a recursive newtype, which CHF has to keep in a constructor."""
        x = self.fresh("x")
        return Case(e, (Alt(self.constructor_names(newtype, t)[0], (x,), Var(x)),))

    def force(self, first: Expr, t: Type, second: Expr, place: Place | None) -> Expr:
        """seq first second, where first has the ground type t."""
        seen: list[Data] = []
        t = self.representation.unwrapped(t)
        while isinstance(data := spine(t)[0], Data) and data.is_newtype and data not in seen:
            seen.append(data)
            first = self.unboxed(first, data, t)
            t = self.representation.unwrapped(
                self.representation.fields(data.constructors[0], t)[0]
            )
        lacking = self.representation.lacks_seq(t)
        if lacking:
            self.warn(f"this does not force its value: CHF has no seq at {lacking} types", place)
        return second if lacking else Seq(first, second, place=place)

    def _number(self, value: int | Fraction, t: Type, place: Place | None) -> Expr:
        data = self._top.library.data
        if t is data("Double"):
            return Lit(_rounded(value), place=place)
        if isinstance(value, Fraction):
            parts: list[Expr] = [Lit(value.numerator), Lit(value.denominator)]
            exact = _applied(self.library_value("rationalLiteral"), parts, None)
            return App(self.library_value("fromRational", t), exact, place=place)
        if t is data("Int") or t is data("Integer"):
            return Lit(wrapped(value) if t is data("Int") else value, place=place)
        return App(self.library_value("fromInteger", t), Lit(value), place=place)


def _rounded(value: int | Fraction) -> float:
    try:
        return float(value)
    except OverflowError:
        return math.inf


def _arity(t: Type) -> int:
    return 1 + _arity(parts[1]) if (parts := as_function(t)) else 0


def _applied(function: Expr, operands: Sequence[Expr], place: Place | None) -> Expr:
    """Only the outermost application keeps the label."""
    for index, operand in enumerate(operands, 1):
        is_inner = place and index < len(operands)
        function = App(
            function, operand, place=place._replace(label="") if is_inner and place else place
        )
    return function


def _abstracted(parameters: Sequence[str], body: Expr, place: Place | None) -> Expr:
    for parameter in reversed(parameters):
        body = Lam(parameter, body, place=place)
    return body
