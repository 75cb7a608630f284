"""Checking all of the user's file, and a definition of the library once it is reached."""

from chfcheck.languages.haskell.checking.constraints import (
    check_instance,
    implementation,
    infer_contexts,
)
from chfcheck.languages.haskell.checking.inference import Inference
from chfcheck.languages.haskell.checking.kinds import Kinds
from chfcheck.languages.haskell.entities import Binding, Class, Data, Method
from chfcheck.languages.haskell.reading.bindings import read_groups
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.syntax import Definition, Expr, Refused, Use
from chfcheck.languages.haskell.types import Unknown, apply


def check_module(top: Namespace) -> Use:
    """Gives the use of `main` as the program."""

    def read(binding: Binding) -> Expr:
        with top.tolerating():
            return binding.read()
        binding.has_parameters = True
        return Refused(top.refusals[-1])

    kinds = Kinds()
    bindings = _bindings(top, kinds)
    instances = [i for name in top.instance_readers for i in top.own_instances(name)]
    for instance in instances:
        kinds.check_instance(instance)
    infer_contexts(top, instances)
    for instance in instances:
        check_instance(top, instance)
        for name in instance.readers:
            method = implementation(instance, instance.of.method(name))
            bindings += [method] if method and method.place else []
    inference = Inference(top, kinds)
    for group in read_groups(top, bindings, read):
        inference.group(group)
    variable = top.values.get("main")
    main = Use(variable, place=variable.place)
    inference.check(main, apply(top.library.data("IO"), inference.unknown()))
    inference.finish()
    return main


def _bindings(top: Namespace, kinds: Kinds) -> list[Binding]:
    """Reads every declaration, and gives those that have equations."""
    for name in top.types:
        with top.tolerating():
            if isinstance(declared := top.types.get(name), Data | Class):
                kinds.of(declared, declared.place)
            else:
                kinds.check(declared.type, Unknown(0), declared.place)
    bindings = []
    for name in top.values:
        with top.tolerating():
            value = top.values.get(name)
            value = value.default or value if isinstance(value, Method) else value
            if isinstance(value, Binding) and not value.field_of:
                bindings.append(value)
    return bindings


def checked_body(top: Namespace, binding: Binding) -> Expr:
    if binding.body is None:
        inference = Inference(top)
        inference.group([Definition(binding, binding.read())])
        inference.finish()
    assert binding.body is not None
    return binding.body
