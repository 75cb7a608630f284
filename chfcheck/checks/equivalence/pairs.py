"""The two fragments that are compared, read and given their common type."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from calculus.datatypes import DataType, Parameter, Type
from calculus.machinery.errors import InputError, LimitExceeded
from calculus.machinery.names import MAIN, Names
from calculus.machinery.nodes import Node
from calculus.notation.printer import show_type
from calculus.notation.reader import read_expression, read_fragment
from calculus.primitives import Primitives
from calculus.processes import MVar, Process
from calculus.terms import BASIC_PRIMITIVES, PRIMITIVES, Catch, Expr, ForkIO, Var
from calculus.typecheck.inference import infer, infer_common
from calculus.typecheck.wellformed import free_uses
from chfcheck.languages.chf.building import silenced
from chfcheck.languages.loading import Source

LARGEST_TYPE = 1000

Fragment = Expr | Process

Use = Literal["always", "auto", "never"]
"""Of exceptions by contexts. With `auto` they use them if a fragment does."""


@dataclass(frozen=True, eq=False)
class Pair:
    """Two expressions or two processes, with the types that they have in common."""

    left: Fragment
    right: Fragment
    declarations: tuple[DataType, ...]
    type: Type | Parameter | None
    """Processes have none."""
    needs: Mapping[str, Type | Parameter]
    """The free names, which a closing context must introduce."""
    offers: Mapping[str, Type | Parameter]
    """The names that both processes introduce without ν, which a context may use."""
    unmatched: tuple[str, ...]
    """Those that only one of them introduces. No context mentions these."""
    primitives: Primitives = field(default_factory=lambda: PRIMITIVES)
    throws: bool = False
    """Whether contexts may throw, catch, mask and kill."""

    @cached_property
    def has_main(self) -> bool:
        return any(MAIN in _introduced(side) for side in (self.left, self.right))

    @cached_property
    def nodes(self) -> list[Node]:
        return [*_nodes(self.left), *_nodes(self.right)]

    @cached_property
    def names(self) -> Names:
        """A supply of names that neither fragment has, to be copied before use."""
        return _names_beside(self.left, self.right)

    @cached_property
    def silent(self) -> Pair:
        """The fragments without their output, which convergence does not observe."""
        return replace(self, left=_silenced(self.left), right=_silenced(self.right))


def read_pair(
    first: Source, second: Source, primitives: Primitives = PRIMITIVES, exceptions: Use = "auto"
) -> Pair:
    """Either text may use the data types that the other declares.

    A name such as `catch` is a free variable with `never`, and where that alone makes sense.
    """
    plain = {x: p for x, p in primitives.items() if x in BASIC_PRIMITIVES or x not in PRIMITIVES}
    try:
        pair = _read_pair(first, second, plain if exceptions == "never" else primitives)
    except InputError as error:
        try:
            pair = _read_pair(first, second, plain)
        except InputError:
            raise error from None
    used = {node.primitive.name for node in pair.nodes if node.primitive}
    if exceptions != "always" and used <= plain.keys():
        return pair
    try:
        infer(Catch(ForkIO(Var("a")), Var("h")), pair.declarations)
    except InputError as error:
        if exceptions == "always":
            raise InputError(f"no context can use exceptions here: {error.message}") from None
        return pair
    return replace(pair, throws=True)


def _read_pair(first: Source, second: Source, primitives: Primitives) -> Pair:
    declarations = _declarations(first, second, primitives)
    left, right = [_fragment(source, declarations, primitives) for source in (first, second)]
    if isinstance(left, Expr) and isinstance(right, Process):
        right, left = _of_one_kind(right, left, second, declarations, primitives)
    elif isinstance(left, Process) and isinstance(right, Expr):
        left, right = _of_one_kind(left, right, first, declarations, primitives)
    for source, fragment in ((first, left), (second, right)):
        with source.blamed():
            infer(fragment, declarations)
    return replace(pair_of(left, right, declarations), primitives=primitives)


def pair_of(left: Fragment, right: Fragment, declarations: Sequence[DataType] = ()) -> Pair:
    """Raises InputError if they have no common type, or if no context could close both."""
    if isinstance(left, Expr) != isinstance(right, Expr):
        kinds = [_kind(side, declarations) for side in (left, right)]
        raise InputError(
            f"there is no common type: the first {kinds[0]}, and the second {kinds[1]}"
        )
    if isinstance(left, Process) and isinstance(right, Process):
        supply = _names_beside(left, right)
        left, right = _apart(left, right, supply), _apart(right, left, supply)
    typing = infer_common(left, right, declarations, default=None)
    try:
        whole, types = typing.type if isinstance(left, Expr) else None, typing.names
        fits = not any(is_too_large(t) for t in (whole, *types.values()) if t)
    except LimitExceeded:
        fits = False
    if not fits:
        raise InputError(f"a type here has more than {LARGEST_TYPE} parts, the limit for `equiv`")
    types.pop(MAIN, None)
    ours, theirs = _introduced(left), _introduced(right)
    _check_closable(left, theirs - ours, "first")
    _check_closable(right, ours - theirs, "second")
    return Pair(
        left,
        right,
        tuple(declarations),
        whole,
        needs={x: t for x, t in types.items() if x not in ours | theirs},
        offers={x: t for x, t in types.items() if x in ours & theirs},
        unmatched=tuple(sorted((ours ^ theirs) - {MAIN})),
    )


def is_too_large(t: Type | Parameter) -> bool:
    parts = [t]
    for part in parts:
        if len(parts) > LARGEST_TYPE:
            return True
        if isinstance(part, Type):
            parts += part.arguments
    return False


def _declarations(first: Source, second: Source, primitives: Primitives) -> tuple[DataType, ...]:
    found: dict[str, DataType] = {}
    for source in (first, second):
        with source.blamed():
            for data in read_fragment(source.text, list(found.values()), primitives)[0]:
                if _outline(found.setdefault(data.name, data)) != _outline(data):
                    raise InputError(f"the two inputs declare the type `{data.name}` differently")
    return tuple(found.values())


def _outline(data: DataType) -> object:
    """The declaration, but for the names of its parameters and the order of its constructors."""

    def shape(t: Type | Parameter) -> object:
        if isinstance(t, Parameter):
            return data.parameters.index(t.name)
        return t.name, [shape(argument) for argument in t.arguments]

    return len(data.parameters), {c.name: [shape(t) for t in c.fields] for c in data.constructors}


def _fragment(source: Source, declarations: Sequence[DataType], primitives: Primitives) -> Fragment:
    with source.blamed():
        _, fragment = read_fragment(source.text, declarations, primitives)
        if MAIN not in _introduced(fragment):
            for root in _roots(fragment):
                if use := free_uses(root).get(MAIN):
                    raise InputError(f"`{MAIN}` is kept for the main thread", use.place)
    return fragment


def _of_one_kind(
    process: Process,
    e: Expr,
    source: Source,
    declarations: Sequence[DataType],
    primitives: Primitives,
) -> tuple[Fragment, Fragment]:
    """Beside an expression, `f m x` is an application; beside a program, an action is one too."""
    if [type(c) for c in process.components.values()] == [MVar]:
        try:
            return read_expression(source.text, declarations, primitives), e
        except InputError:
            return process, e
    if MAIN in process.components:
        try:
            infer(Process.of(e), declarations)
        except InputError:
            return process, e
        return process, Process.of(e)
    return process, e


def _kind(fragment: Fragment, declarations: Sequence[DataType]) -> str:
    if isinstance(fragment, Process):
        return "is a process"
    return f"has type {show_type(infer(fragment, declarations, default=None).type)}"


def _apart(process: Process, other: Process, supply: Names) -> Process:
    """The process with new names for those that it restricts and the other one leaves free."""
    clashes = [x for x in other.names() if x in process.restricted - other.restricted]
    names = {x: supply.fresh(x) for x in clashes}
    terms = {x: Var(y) for x, y in names.items()}
    return Process(
        {names.get(x, x): c.substitute(terms) for x, c in process.components.items()},
        frozenset([names.get(x, x) for x in process.restricted]),
    )


def _check_closable(fragment: Fragment, out_of_reach: set[str], which: str) -> None:
    for name in [x for root in _roots(fragment) for x in root.free() if x in out_of_reach]:
        raise InputError(
            f"no context closes both: the {which} needs `{name}` from its context, "
            "and the other introduces it"
        )


def _silenced(fragment: Fragment) -> Any:
    if isinstance(fragment, Expr):
        return silenced(fragment)
    return replace(fragment, components={x: silenced(c) for x, c in fragment.components.items()})


def _names_beside(*fragments: Fragment) -> Names:
    names = Names()
    for fragment in fragments:
        for name in [x for root in _roots(fragment) for x in root.free()]:
            names.reserve(name)
        if isinstance(fragment, Process):
            for name in [*fragment.components, *fragment.restricted]:
                names.reserve(name)
    return names


def _introduced(fragment: Fragment) -> set[str]:
    return set() if isinstance(fragment, Expr) else fragment.components.keys() - fragment.restricted


def _roots(fragment: Fragment) -> list[Node]:
    return [fragment] if isinstance(fragment, Expr) else list(fragment.components.values())


def _nodes(fragment: Fragment) -> list[Node]:
    return [node for root in _roots(fragment) for node in root.walk()]
