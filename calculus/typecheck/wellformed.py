"""The conditions on declarations and binders that need no types (Section 2 of the paper)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from calculus.datatypes import (
    ARITIES,
    BUILT_IN,
    EXCEPTION,
    FAILURE,
    THREAD_ID,
    YIELDING,
    Constructor,
    DataType,
    Parameter,
    Type,
)
from calculus.machinery.errors import InputError, Place
from calculus.machinery.names import WILDCARD
from calculus.machinery.nodes import Node
from calculus.processes import Actor, Process
from calculus.terms import Alt, Case, Con, Letrec, Var

Constructors = Mapping[str, tuple[DataType, Constructor]]


def check_declarations(
    declarations: Sequence[DataType], places: Mapping[int, Place] | None = None
) -> Constructors:
    """Every constructor, with its type. `places` maps the `id` of a declaration's parts."""
    where = places or {}
    arities = ARITIES | {"->": 2}
    constructors = {c.name: (t, c) for t in BUILT_IN for c in t.constructors}
    built_in = {*arities}, {*constructors}
    new = [declaration for declaration in declarations if not _repeats_built_in(declaration)]
    for declaration in new:
        name, place = declaration.name, where.get(id(declaration))
        if name in arities:
            raise InputError(f"the type `{name}` {_clash(name in built_in[0])}", place)
        if (index := _repeated(declaration.parameters)) is not None:
            raise InputError(
                f"`{name}` has two parameters `{declaration.parameters[index]}`", place
            )
        arities[name] = len(declaration.parameters)
    has_exceptions, arities = EXCEPTION.name in arities, YIELDING | arities
    for declaration in new:
        for constructor in declaration.constructors:
            name, place = constructor.name, where.get(id(constructor))
            if name in constructors:
                raise InputError(f"the constructor `{name}` {_clash(name in built_in[1])}", place)
            constructors[name] = declaration, constructor
            for field in constructor.fields:
                _check_field(field, declaration, arities, where)
    if not has_exceptions:
        constructors.setdefault(FAILURE.name, (EXCEPTION, FAILURE))
    return constructors


def check_yielding(use: Node, t: Type | Parameter, constructors: Constructors) -> None:
    """Where the type of a primitive has Exception or ThreadId, the program's must suit it."""
    if isinstance(t, Parameter):
        return
    for argument in t.arguments:
        check_yielding(use, argument, constructors)
    needs = f"`{use.primitive and use.primitive.name}` needs"
    if t.name == EXCEPTION.name:
        data, failure = constructors.get(FAILURE.name, (None, None))
        if not data or (data.name, data.parameters, failure) != (t.name, (), FAILURE):
            message = f"{needs} the type of exceptions, `data Exception = Failure String | …`"
            raise InputError(message, use.place)
    elif t == THREAD_ID and is_declared(t, constructors):
        raise InputError(f"{needs} the built-in ThreadId, so yours needs another name", use.place)


def is_declared(t: Type, constructors: Constructors) -> bool:
    return any(data.name == t.name for data, _ in constructors.values())


def _clash(is_built_in: bool) -> str:
    return "is built in, so it needs another name" if is_built_in else "is declared twice"


def _repeats_built_in(declaration: DataType) -> bool:
    """Writing out a built-in type, with any parameter names and in any order, is harmless."""

    def outline(data: DataType) -> list[tuple[str, list[object]]]:
        return sorted(
            [(c.name, [numbered(field, data) for field in c.fields]) for c in data.constructors],
            key=lambda entry: entry[0],
        )

    def numbered(t: Type | Parameter, data: DataType) -> object:
        if isinstance(t, Parameter):
            return [name == t.name for name in data.parameters]
        return t.name, [numbered(argument, data) for argument in t.arguments]

    return any(t.name == declaration.name and outline(t) == outline(declaration) for t in BUILT_IN)


def _check_field(
    t: Type | Parameter, owner: DataType, arities: Mapping[str, int], where: Mapping[int, Place]
) -> None:
    place = where.get(id(t))
    if isinstance(t, Parameter):
        if t.name not in owner.parameters:
            message = f"`{t.name}` is not a parameter of `{owner.name}`"
            raise InputError(
                f"{message} (a declaration ends at a line starting in column 1)", place
            )
        return
    if t.name not in arities:
        raise InputError(f"the type `{t.name}` is not declared", place)
    _check_count(f"the type `{t.name}`", arities[t.name], len(t.arguments), place)
    for argument in t.arguments:
        _check_field(argument, owner, arities, where)


def check_threads(process: Process) -> None:
    """At most one thread is main. Introduced names are distinct by construction."""
    mains = [c for c in process.components.values() if isinstance(c, Actor) and c.is_main]
    if len(mains) > 1:
        raise InputError("there are two main threads", mains[1].place)


def free_uses(root: Node) -> dict[str, Var]:
    """The first use of each free name. `Node.free` is quadratic where many names are in scope."""
    uses: dict[str, Var] = {}
    bound: Counter[str] = Counter()

    def visit(node: Node) -> None:
        if isinstance(node, Var) and not bound[node.name]:
            uses.setdefault(node.name, node)
        for name in node.binders():
            bound[name] += 1
        for part in node.parts():
            visit(part)
        for name in node.binders():
            bound[name] -= 1

    visit(root)
    return uses


def check_binders(root: Node, constructors: Constructors) -> None:
    """Constructors are saturated, binders are distinct, and each case lists every constructor."""
    for node in root.walk():
        if isinstance(node, Con):
            _check_constructor(node.name, len(node.arguments), node.place, constructors)
        elif isinstance(node, Case):
            _check_case(node, constructors)
        elif isinstance(node, Letrec) and (index := _repeated(node.binders())) is not None:
            name, e = node.bindings[index]
            raise InputError(f"`{name}` is introduced twice in one letrec", e.place or node.place)
        elif isinstance(node, Alt) and (index := _repeated(node.variables)) is not None:
            name = node.variables[index]
            raise InputError(f"`{name}` is introduced twice in one pattern", node.place)


def _check_case(case: Case, constructors: Constructors) -> None:
    if not case.alternatives:
        raise InputError("this case has no alternatives", case.place)
    for alt in case.alternatives:
        _check_constructor(alt.constructor, len(alt.variables), alt.place, constructors)
    data, _ = constructors[case.alternatives[0].constructor]
    listed: set[str] = set()
    for alt in case.alternatives:
        name, (owner, _) = alt.constructor, constructors[alt.constructor]
        if owner is not data:
            message = f"`{name}` belongs to `{owner.name}`, but this case is on `{data.name}`"
            raise InputError(message, alt.place)
        if name in listed:
            raise InputError(f"this case has two alternatives for `{name}`", alt.place)
        listed.add(name)
    if missing := [f"`{c.name}`" for c in data.constructors if c.name not in listed]:
        raise InputError(
            f"this case is missing an alternative for {', '.join(missing)}", case.place
        )


def _check_constructor(name: str, given: int, place: Place | None, known: Constructors) -> None:
    if name not in known:
        raise InputError(f"the constructor `{name}` is not declared", place)
    _check_count(f"the constructor `{name}`", len(known[name][1].fields), given, place)


def _check_count(what: str, needed: int, given: int, place: Place | None) -> None:
    if needed != given:
        arguments = "1 argument" if needed == 1 else f"{needed} arguments"
        raise InputError(f"{what} takes {arguments}, but has {given} here", place)


def _repeated(names: Iterable[str]) -> int | None:
    """The index of the first name that has occurred before, `_` aside."""
    seen: set[str] = set()
    for index, name in enumerate(names):
        if name in seen and name != WILDCARD:
            return index
        seen.add(name)
    return None
