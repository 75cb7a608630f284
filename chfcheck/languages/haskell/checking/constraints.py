"""Type classes: reducing constraints by instances, defaulting, and checking instances."""

from contextlib import suppress
from typing import NamedTuple

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.checking.lacking import is_lacking
from chfcheck.languages.haskell.entities import LIST, Binding, Instance, Method
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import (
    LARGEST_TYPE,
    Constant,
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
    leaves,
    same,
    solved,
    spine,
    substitute,
    unify,
)


class Wanted(NamedTuple):
    """A constraint, and what needs it."""

    constraint: Constraint
    place: Place | None
    origin: str

    def unmet(self, top: Namespace, advice: str = "") -> InputError:
        if refusal := top.refused_instances.get(self.constraint.of.name):
            return refusal
        shown = TypePrinter().constraint(self.constraint)
        if is_lacking(self.constraint):
            return unsupported(f"the instance `{shown}`, which {self.origin} needs", self.place)
        if as_function(self.constraint.type):
            advice = "is an argument missing?"
        message = f"type error: there is no instance `{shown}`, which {self.origin} needs"
        return InputError(message + (f"; {advice}" if advice else ""), self.place)

    def unknowns(self) -> list[Unknown]:
        return [leaf for leaf in leaves(self.constraint.type) if type(leaf) is Unknown]


def find_instance(
    top: Namespace, constraint: Constraint
) -> tuple[Instance, dict[Type, Type]] | None:
    head = spine(constraint.type)[0]
    for instance in top.instances(constraint.of):
        may_match = instance.constructor is head or type(instance.constructor) is Rigid
        if may_match and (types := instance.match(constraint.type)) is not None:
            return instance, types
    return None


def is_among(constraint: Constraint, givens: list[Constraint]) -> bool:
    return any(g.of.implies(constraint.of) and same(g.type, constraint.type) for g in givens)


def reduce(top: Namespace, wanted: list[Wanted], givens: list[Constraint]) -> list[Wanted]:
    """What remains when the givens and the instances have done all that they can for now."""
    remaining: list[Wanted] = []
    seen: set[Constraint] = set()
    for first in wanted:
        pending = [first.constraint]
        for _ in range(LARGEST_TYPE):
            if not pending:
                break
            of, t = pending.pop()
            constraint = Constraint(of, solved(t))
            if constraint in seen or is_among(constraint, givens):
                continue
            seen.add(constraint)
            one = first._replace(constraint=constraint)
            if found := find_instance(top, constraint):
                pending += [
                    Constraint(c.of, substitute(c.type, found[1])) for c in found[0].context
                ]
            elif _may_have_instance(top, one):
                remaining.append(one)
            else:
                raise one.unmet(top)
        else:
            raise InputError(TypeTooLarge.message, first.place)
    return remaining


def _may_have_instance(top: Namespace, wanted: Wanted) -> bool:
    head = spine(wanted.constraint.type)[0]
    if not isinstance(head, Constant):
        return True
    heads = [instance.constructor for instance in top.instances(wanted.constraint.of)]
    return head in heads and bool(wanted.unknowns())


def apply_defaults(top: Namespace, wanted: list[Wanted], level: int) -> None:
    """Solves the unknowns above the level by the rule of the Haskell report, section 4.3.4."""
    by_unknown: dict[Unknown, list[Wanted]] = {}
    for one in wanted:
        for unknown in one.unknowns():
            if unknown.level > level:
                by_unknown.setdefault(unknown, []).append(one)
    library = top.library
    for unknown, group in by_unknown.items():
        classes = [w.constraint.of for w in group if solved(w.constraint.type) is unknown]
        is_numeric = any(of.implies(library.class_("Num")) for of in classes)
        candidates: list[Type] = [library.data("Integer"), library.data("Double")]
        if top.read_defaults:
            candidates = top.read_defaults()
        if strings := [w for w in group if w.constraint.of is library.class_("IsString")]:
            # GHC knows that the only list with that instance is String.
            with suppress(Mismatch):
                unify(strings[0].constraint.type, apply(LIST, library.data("Char")))
        elif is_numeric and not any(of.place for of in classes):
            for candidate in candidates:
                if all(find_instance(top, Constraint(of, candidate)) for of in classes):
                    unknown.solution = candidate
                    break
    for unknown, group in by_unknown.items():
        if unknown.solution is None:
            if top.refusals:
                # What was left out might have decided it.
                raise top.refusals[0]
            printer = TypePrinter()
            needs = " and ".join([f"`{printer.constraint(w.constraint)}`" for w in group[:4]])
            message = f"type error: nothing decides the type for {needs}, which {group[0].origin}"
            raise InputError(f"{message} needs; add a type annotation", group[0].place)


# Instances: their methods as bindings, their derived contexts, and what makes them valid


def implementation(instance: Instance, method: Method) -> Binding | None:
    """Its own definition of a method, whose scheme starts with the instance's variables."""
    if method.name not in instance.bindings and method.name in instance.readers:
        assert method.scheme is not None
        (a, *variables), (_, *context), t = method.scheme
        at_head = {a: instance.head}
        context = [Constraint(c.of, substitute(c.type, at_head)) for c in context]
        scheme = Scheme(
            (*instance.variables, *variables), (*instance.context, *context), substitute(t, at_head)
        )
        instance.bindings[method.name] = Binding(
            method.name,
            instance.place if instance.needs is None else None,
            scheme=scheme,
            read=instance.readers[method.name],
            has_signature=True,
            is_global=True,
        )
    return instance.bindings.get(method.name)


def _title(instance: Instance) -> str:
    return f"`{TypePrinter().constraint(Constraint(instance.of, instance.head))}`"


def infer_contexts(top: Namespace, instances: list[Instance]) -> None:
    """Gives the derived instances the least contexts under which their fields have instances."""
    is_growing = True
    while is_growing:
        is_growing = False
        for instance in instances:
            origin = f"deriving {_title(instance)}"
            needs = [Constraint(instance.of, t) for t in instance.needs or ()]
            for wanted in reduce(top, [Wanted(c, instance.place, origin) for c in needs], []):
                if not all(isinstance(leaf, Rigid) for leaf in leaves(wanted.constraint.type)):
                    raise wanted.unmet(top)
                if not is_among(wanted.constraint, instance.context):
                    instance.context.append(wanted.constraint)
                    is_growing = True


def check_instance(top: Namespace, instance: Instance) -> None:
    for other in top.instances(instance.of):
        if other is instance:
            break
        overlaps = [a.match(b.head) is not None for a, b in ((instance, other), (other, instance))]
        if all(overlaps):
            if "Int64" in top.imported and top.library.data("Int") in leaves(instance.head):
                raise unsupported("instances for both `Int` and `Int64`", instance.place)
            raise InputError(f"there already is an instance {_title(instance)}", instance.place)
        if any(overlaps):
            what = f"the overlapping instances {_title(other)} and {_title(instance)}"
            raise unsupported(what, instance.place)
    origin = f"the instance {_title(instance)}"
    needs = [Constraint(parent, instance.head) for parent in instance.of.superclasses]
    for wanted in reduce(top, [Wanted(c, instance.place, origin) for c in needs], instance.context):
        raise wanted.unmet(top, "add it to the context")
