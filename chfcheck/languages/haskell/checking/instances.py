"""Instances: their methods as bindings, their derived contexts, and what makes them valid."""

from calculus.machinery.errors import InputError
from chfcheck.languages.haskell.checking.constraints import Wanted, is_among, reduce
from chfcheck.languages.haskell.entities import Binding, Instance, Method
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import (
    Constraint,
    Rigid,
    Scheme,
    TypePrinter,
    leaves,
    substitute,
)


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
            raise InputError(f"there already is an instance {_title(instance)}", instance.place)
        if any(overlaps):
            what = f"the overlapping instances {_title(other)} and {_title(instance)}"
            raise unsupported(what, instance.place)
    origin = f"the instance {_title(instance)}"
    needs = [Constraint(parent, instance.head) for parent in instance.of.superclasses]
    for wanted in reduce(top, [Wanted(c, instance.place, origin) for c in needs], instance.context):
        raise wanted.unmet(top, "add it to the context")
