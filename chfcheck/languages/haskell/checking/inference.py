"""Inference for expressions, patterns and groups of bindings.

The expected type is passed inwards, so that an error is found at the smallest part at fault.
"""

from collections.abc import Iterable

from calculus.machinery.errors import InputError
from calculus.terms import Char
from chfcheck.languages.haskell import syntax as s
from chfcheck.languages.haskell.checking.constraints import Wanted, apply_defaults, is_among, reduce
from chfcheck.languages.haskell.checking.kinds import Kinds
from chfcheck.languages.haskell.entities import LIST, Variable
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import (
    Constraint,
    Mismatch,
    Rigid,
    Scheme,
    Type,
    TypePrinter,
    TypeTooLarge,
    Unknown,
    apply,
    as_function,
    function,
    leaves,
    monomorphic,
    solved,
    substitute,
    unify,
)


def _describe(e: s.Expr | s.Pattern) -> str:
    match e:
        case s.Use(variable, _, ""):
            return f"`{variable.name}`"
        case s.Use(_, _, origin) | s.Apply(s.Use(_, _, origin)) if origin:
            return f"this {origin}"
        case s.Apply(s.Use(variable)):
            return f"this call of `{variable.name}`"
        case s.Text(value):
            return "this character" if isinstance(value, Char) else "this string"
        case s.Lambda(parameters):
            return f"this function of {len(parameters)} argument(s)"
    return "this pattern" if isinstance(e, s.Pattern) else "this expression"


class Inference:
    def __init__(self, top: Namespace, kinds: Kinds | None = None) -> None:
        """Without `kinds`, signatures are taken to be well-kinded."""
        self._top = top
        self._kinds = kinds
        self._level = 1
        self._wanted: list[Wanted] = []
        self._givens: list[Constraint] = []
        self._unfinished: set[Variable] = set()

    def unknown(self) -> Unknown:
        return Unknown(self._level)

    def finish(self) -> None:
        """Settles what the monomorphism restriction has left open."""
        apply_defaults(self._top, reduce(self._top, self._wanted, []), 0)
        for wanted in reduce(self._top, self._wanted, []):
            raise wanted.unmet(self._top)

    def check(self, e: s.Expr, expected: Type) -> None:
        try:
            self._check(e, expected)
        except TypeTooLarge as error:
            raise InputError(error.message, e.place) from None

    def _check(self, e: s.Expr, expected: Type) -> None:
        library = self._top.library
        match e:
            case s.Use():
                t = self._instantiate(e)
                self._expect(e, t if self._is_restore(expected) else self._usable(e, t), expected)
            case s.Apply():
                self._application(e, expected)
            case s.Number(value):
                of = library.class_("Num" if isinstance(value, int) else "Fractional")
                self._wanted.append(Wanted(Constraint(of, expected), e.place, "this number"))
                e.type = expected
            case s.Text() if e.type:
                of = library.class_("IsString")
                self._wanted.append(Wanted(Constraint(of, expected), e.place, "this string"))
                e.type = expected
            case s.Text(value):
                char = library.data("Char")
                self._expect(e, char if isinstance(value, Char) else apply(LIST, char), expected)
            case s.Lambda(parameters, body):
                types, result = [self.unknown() for _ in parameters], self.unknown()
                self._expect(e, function(types, result), expected)
                for parameter, t in zip(parameters, types, strict=True):
                    parameter.scheme = monomorphic(t)
                self.check(body, result)
            case s.Let(groups, body):
                for group in groups:
                    self.group(group)
                self.check(body, expected)
            case s.Match():
                self._match(e, expected)

    def _expect(self, e: s.Expr | s.Pattern, actual: Type, expected: Type) -> None:
        try:
            unify(actual, expected)
        except Mismatch as mismatch:
            if self._is_restore(expected):
                what = "a value of type `forall a. IO a -> IO a` that does not come from a mask"
                raise unsupported(what, e.place) from None
            printer = TypePrinter()
            message = (
                f"type error: {_describe(e)} has type `{printer.show(actual)}`, "
                f"but `{printer.show(expected)}` is expected"
            )
            reason = mismatch.reason and f"; {mismatch.reason}"
            raise InputError(message + reason, e.place) from None

    def _instantiate(self, use: s.Use) -> Type:
        scheme = use.variable.scheme
        assert scheme is not None
        use.types = None if use.variable in self._unfinished else ()
        if len(use.given) > sum(isinstance(variable, Rigid) for variable in scheme.variables):
            message = f"type error: {_describe(use)} cannot be applied to {len(use.given)} type(s)"
            raise InputError(message, use.place)
        if not scheme.variables:
            return scheme.type
        types: dict[Type, Type] = {variable: self.unknown() for variable in scheme.variables}
        types |= zip(scheme.variables, map(self._at_this_level, use.given), strict=False)
        use.types = list(types.values())
        for of, t in scheme.context:
            constraint = Constraint(of, substitute(t, types))
            self._wanted.append(Wanted(constraint, use.place, _describe(use)))
        return substitute(scheme.type, types)

    def _is_restore(self, t: Type) -> bool:
        return solved(t) is self._top.library.data("Restore")

    def _usable(self, e: s.Expr, t: Type) -> Type:
        """The `restore` of a mask becomes a function anew at each use, and so at any type."""
        if not (isinstance(e, s.Use) and self._is_restore(t)):
            return t
        e.through = s.Use(self._top.library.values.get("restoring"), place=e.place)
        parts = as_function(self._instantiate(e.through))
        assert parts is not None
        return parts[1]

    def _infer(self, e: s.Expr) -> Type:
        if isinstance(e, s.Use):
            return self._instantiate(e)
        t = self.unknown()
        self.check(e, t)
        return t

    def _application(self, e: s.Apply, expected: Type) -> None:
        result = whole = self._usable(e.function, self._infer(e.function))
        parameters = []
        for _ in e.arguments:
            parameter, rest = as_function(result) or (self.unknown(), self.unknown())
            try:
                if not as_function(result):
                    unify(result, function([parameter], rest))
            except Mismatch:
                message = (
                    f"type error: {_describe(e.function)} has type `{TypePrinter().show(whole)}`, "
                    f"but is applied to {len(e.arguments)} argument(s)"
                )
                raise InputError(message, e.place) from None
            parameters.append(parameter)
            result = rest
        self._expect(e, result, expected)
        for argument, parameter in zip(e.arguments, parameters, strict=True):
            self.check(argument, parameter)

    def _match(self, e: s.Match, expected: Type) -> None:
        types = [self._infer(subject) for subject in e.subjects]
        for patterns, body in e.clauses:
            for pattern, t, subject in zip(patterns, types, e.subjects, strict=True):
                if isinstance(pattern, s.Constructed) and pattern.place is subject.place:
                    # The True of a condition, which the user did not write.
                    self._expect(subject, t, self._constructor(pattern)[1])
                self._pattern(pattern, t)
            self.check(body, expected)

    def _constructor(self, p: s.Constructed) -> tuple[list[Type], Type]:
        data = p.constructor.of
        types: dict[Type, Type] = {parameter: self.unknown() for parameter in data.parameters}
        return [substitute(f, types) for f in p.constructor.fields], apply(data, *types.values())

    def _pattern(self, p: s.Pattern, expected: Type) -> None:
        match p:
            case s.Named(variable, inner):
                variable.scheme = monomorphic(expected)
                self._pattern(inner, expected)
            case s.Constructed(_, fields):
                types, p.type = self._constructor(p)
                self._expect(p, p.type, expected)
                for field, t in zip(fields, types, strict=True):
                    self._pattern(field, t)
            case s.View(view, inner):
                result = self.unknown()
                self.check(view, function([expected], result))
                self._pattern(inner, result)
            case s.Strict(inner):
                p.type = expected
                self._pattern(inner, expected)
            case s.Lazy(inner):
                self._pattern(inner, expected)
            case s.Typed(inner, t):
                self._expect(p, self._at_this_level(t), expected)
                self._pattern(inner, t)

    def _at_this_level(self, t: Type) -> Type:
        """The unknowns of a written type have no level until inference comes to it."""
        for leaf in leaves(t):
            if type(leaf) is Unknown and leaf.level == 0:
                leaf.level = self._level
        return t

    def group(self, definitions: list[s.Definition]) -> None:
        """One binding with a signature, or bindings without that use each other."""
        binding = definitions[0].binding
        outer, self._wanted = self._wanted, []
        try:
            if binding.has_signature:
                outer += self._declared(definitions[0])
            else:
                outer += self._generalised(definitions)
        except TypeTooLarge as error:
            raise InputError(error.message, binding.place) from None
        self._wanted = outer
        for binding, body in definitions:
            binding.body = body

    def _declared(self, definition: s.Definition) -> list[Wanted]:
        scheme = definition.binding.scheme
        assert scheme is not None
        if self._kinds:
            self._kinds.check_scheme(scheme, definition.binding.place)
        givens, self._givens = self._givens, [*self._givens, *scheme.context]
        self._level += 1
        for variable in scheme.variables:
            assert isinstance(variable, Rigid)
            variable.level = self._level
        self.check(definition.body, scheme.type)
        self._level -= 1
        remaining = self._defaulted(reduce(self._top, self._wanted, self._givens))
        self._givens = givens
        for wanted in remaining:
            if not set(scheme.variables).isdisjoint(leaves(wanted.constraint.type)):
                raise wanted.unmet(self._top, "add it to the context")
        return remaining

    def _defaulted(self, wanted: list[Wanted]) -> list[Wanted]:
        apply_defaults(self._top, wanted, self._level)
        return reduce(self._top, wanted, self._givens)

    def _generalised(self, definitions: list[s.Definition]) -> list[Wanted]:
        bindings = [binding for binding, _ in definitions]
        self._level += 1
        types = [self.unknown() for _ in bindings]
        for binding, t in zip(bindings, types, strict=True):
            binding.scheme = monomorphic(t)
        self._unfinished.update(bindings)
        for (_, body), t in zip(definitions, types, strict=True):
            self.check(body, t)
        self._unfinished.difference_update(bindings)
        self._level -= 1
        remaining = reduce(self._top, self._wanted, self._givens)
        if self._is_restricted(definitions):
            for wanted in remaining:
                for unknown in wanted.unknowns():
                    unknown.level = min(unknown.level, self._level)
        variables = self._inner(leaf for t in types for leaf in leaves(t))
        context: list[Constraint] = []
        others = []
        for wanted in remaining:
            inner = self._inner(wanted.unknowns())
            if not inner or not inner.keys() <= variables.keys():
                others.append(wanted)
            elif not is_among(wanted.constraint, context):
                context.append(wanted.constraint)
        for binding, t in zip(bindings, types, strict=True):
            binding.scheme = Scheme(tuple(variables), tuple(context), t)
        return self._defaulted(others)

    def _is_restricted(self, definitions: list[s.Definition]) -> bool:
        is_on = "NoMonomorphismRestriction" not in self._top.extensions
        return is_on and not all(binding.has_parameters for binding, _ in definitions)

    def _inner(self, types: Iterable[Type]) -> dict[Type, None]:
        """The unknowns that nothing outside the present group mentions."""
        return {t: None for t in types if type(t) is Unknown and t.level > self._level}
