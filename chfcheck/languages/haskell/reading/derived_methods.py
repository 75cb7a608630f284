"""The methods of derived instances, written out in Haskell to be read as part of the library.

In that text the constructors are called C0, C1, …, so that they hide none of the library's.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from chfcheck.languages.haskell.entities import Constructor, Data, is_tuple
from chfcheck.languages.haskell.refusals import unsupported
from chfcheck.languages.haskell.types import Applied, Type, leaves, spine


def _pattern(index: int, constructor: Constructor, letter: str) -> str:
    variables = [f" {letter}{i}" for i in range(len(constructor.fields))]
    return f"(C{index}{''.join(variables)})"


def _pairs(data: Data) -> Iterator[tuple[str, range]]:
    """Two arguments with the same constructor, for each constructor with fields."""
    for i, c in enumerate(data.constructors):
        if c.fields:
            yield f"{_pattern(i, c, 'a')} {_pattern(i, c, 'b')}", range(len(c.fields))


def _index(data: Data) -> str:
    alternatives = [f"C{i} {{}} -> {i}" for i in range(len(data.constructors))]
    return f"index x = (case x of {{ {'; '.join(alternatives) or '_ -> 0'} }}) :: Int"


def _of_the_field(*operators: str) -> Iterator[str]:
    """A newtype compares as its field does, even where that breaks the laws."""
    return (f"({operator}) (C0 a) (C0 b) = ({operator}) a b" for operator in operators)


def _eq(data: Data) -> Iterator[str]:
    if data.is_newtype:
        yield from _of_the_field("==", "/=")
        return
    for both, fields in _pairs(data):
        yield f"(==) {both} = " + " && ".join([f"a{i} == b{i}" for i in fields])
    yield f"(==) a b = index a == index b where {_index(data)}"


def _ord(data: Data) -> Iterator[str]:
    if data.is_newtype:
        yield from _of_the_field("compare", "<", "<=", ">", ">=")
        yield from [f"{pick} (C0 a) (C0 b) = C0 ({pick} a b)" for pick in ("max", "min")]
        return
    for both, fields in _pairs(data):
        yield f"compare {both} = " + " <> ".join([f"compare a{i} b{i}" for i in fields])
    yield f"compare a b = compare (index a) (index b) where {_index(data)}"
    # For a type this small, GHC derives `<` too, and the rest from that. With a NaN it shows.
    if len(data.constructors) <= 3 and any(_pairs(data)):
        for both, (*firsts, last) in _pairs(data):
            before = [f"lessOr (compare a{i} b{i}) $ " for i in firsts]
            yield f"(<) {both} = {''.join(before)}a{last} < b{last}"
        yield f"(<) a b = index a < index b where {_index(data)}"
        yield from ("a > b = b < a", "a <= b = not (b < a)", "a >= b = not (a < b)")


def _enum(data: Data) -> Iterator[str]:
    last = len(data.constructors) - 1
    yield f"fromEnum = index where {_index(data)}"
    yield from [f"toEnum {i} = C{i}" for i in range(last + 1)]
    yield f'toEnum _ = error "toEnum: no such constructor of {data.name}"'
    yield f"enumFrom x = enumFromTo x C{last}"
    yield f"enumFromThen x y = enumFromThenTo x y (if fromEnum y < fromEnum x then C0 else C{last})"


def _bounded(data: Data) -> Iterator[str]:
    for bound, index in (("minBound", 0), ("maxBound", len(data.constructors) - 1)):
        yield f"{bound} = C{index}" + f" {bound}" * len(data.constructors[index].fields)


def _show(data: Data) -> Iterator[str]:
    for i, c in enumerate(data.constructors):
        fields = range(len(c.fields))
        precedence = 10 if fields else None
        if is_tuple(data):
            pieces = [f"showChar '{',' if j else '('}' . showsPrec 0 a{j}" for j in fields]
            pieces, precedence = [*pieces, "showChar ')'"], None
        elif c.labels:
            pieces = [_text(_prefix(c.name) + " {")]
            for j, label in enumerate(c.labels):
                pieces += [_text(", " * (j > 0) + _prefix(label) + " = "), f"showsPrec 0 a{j}"]
            pieces.append(_text("}"))
        elif c.is_infix:
            precedence = c.fixity.precedence
            left, right = [f"showsPrec {precedence + 1} a{j}" for j in fields]
            pieces = [left, _text(f" {c.name} " if c.name[0] == ":" else f" `{c.name}` "), right]
        else:
            pieces = [
                _text(_prefix(c.name)),
                *[f"showChar ' ' . showsPrec 11 a{j}" for j in fields],
            ]
        shown = " . ".join(pieces)
        shown = f"({shown})" if precedence is None else f"showParen (d > {precedence}) ({shown})"
        yield f"showsPrec d {_pattern(i, c, 'a')} rest = {shown} rest"
    if not data.constructors:
        yield 'showsPrec _ x = x `seq` error "void"'


def _read(data: Data) -> Iterator[str]:
    readers = []
    for i, c in enumerate(data.constructors):
        fields, precedence = [f"a{j}" for j in range(len(c.fields))], 10
        if is_tuple(data):
            steps = [f"{_tokens(',' if j else '(')}; {a} <- readAt 0" for j, a in enumerate(fields)]
            steps, precedence = [*steps, _tokens(")")], 11
        elif c.labels:
            steps = [_tokens(_prefix(c.name) + " {")]
            for j, label in enumerate(c.labels):
                steps += [_tokens(", " * (j > 0) + _prefix(label) + " ="), f"a{j} <- readAt 0"]
            steps, precedence = [*steps, _tokens("}")], 11
        elif c.is_infix:
            precedence = c.fixity.precedence
            left, right = [f"{a} <- readAt {precedence + 1}" for a in fields]
            steps = [left, _tokens(c.name if c.name[0] == ":" else f"`{c.name}`"), right]
        else:
            steps = [_tokens(_prefix(c.name)), *[f"{a} <- readAt 11" for a in fields]]
        body = "; ".join([*steps, f"return (C{i} {' '.join(fields)})"])
        readers.append(f"readerAbove {precedence if fields else 11} d (do {{ {body} }})")
    yield f"readsPrec d text = concatMap ($ text) [{', '.join(readers)}]"


class _Visit(NamedTuple):
    """How a method treats the elements of a value, wherever in its fields they are."""

    through: str
    """What takes a function for the elements of a container to one for the container."""
    combined: Callable[[str, list[str], dict[str, str]], str]
    """Given a constructor, its fields, and the result for each field that holds elements."""


def _visits(data: Data, head: str, visit: _Visit) -> Iterator[str]:
    """The equations of a method, each of which starts with `head`."""
    last = data.parameters[-1]

    def alternative(constructor: str, types: Sequence[Type]) -> tuple[str, str]:
        fields = {f"a{j}": t for j, t in enumerate(types)}
        results = {a: f"({visitor(t)} {a})" for a, t in fields.items() if last in leaves(t)}
        pattern = f"({constructor} {' '.join(fields)})"
        return pattern, visit.combined(constructor, list(fields), results)

    def visitor(t: Type) -> str:
        if not isinstance(t, Applied):
            return "f"
        container, arguments = spine(t)
        if is_tuple(container):
            return "(\\{} -> {})".format(*alternative(f"({',' * (len(arguments) - 1)})", arguments))
        if last in leaves(t.function):
            raise unsupported(f"deriving `{head.split()[0]}` for this type", data.place)
        return f"({visit.through} {visitor(t.argument)})"

    for i, c in enumerate(data.constructors):
        yield "{} {} = {}".format(head, *alternative(f"C{i}", c.fields))


def _functor(data: Data) -> Iterator[str]:
    def rebuilt(constructor: str, fields: list[str], results: dict[str, str]) -> str:
        return " ".join([constructor, *[results.get(a, a) for a in fields]])

    return _visits(data, "fmap f", _Visit("fmap", rebuilt))


def _foldable(data: Data) -> Iterator[str]:
    def joined(operator: str, unit: str) -> Callable[[str, list[str], dict[str, str]], str]:
        return lambda _, __, results: f" {operator} ".join(results.values()) or unit

    # GHC does not look at a value whose type has no room for an element.
    if not any(data.parameters[-1] in leaves(t) for c in data.constructors for t in c.fields):
        yield "foldMap _ _ = mempty"
        return
    yield from _visits(data, "foldMap f", _Visit("foldMap", joined("<>", "mempty")))
    for equation in _visits(data, "foldr f z", _Visit("foldrOnto", joined(".", "id"))):
        yield f"{equation} $ z"
    # So that a value with no leftmost element is still seen to have one.
    for i, c in enumerate(data.constructors):
        if data.parameters[-1] in c.fields:
            yield f"null (C{i} {{}}) = False"
    yield "null x = null (toList x)"


def _traversable(data: Data) -> Iterator[str]:
    def rebuilt(constructor: str, fields: list[str], results: dict[str, str]) -> str:
        if not results:
            return f"pure ({constructor} {' '.join(fields)})"
        build = f"(\\{' '.join(results)} -> {constructor} {' '.join(fields)})"
        actions = list(results.values())
        first = f"{'liftA2' if actions[1:] else 'fmap'} {build} {' '.join(actions[:2])}"
        return " <*> ".join([first, *actions[2:]])

    return _visits(data, "traverse f", _Visit("traverse", rebuilt))


def _tokens(text: str) -> str:
    return _text(text).replace("showString", "readTokens", 1)


def _prefix(name: str) -> str:
    return name if name[0].isalpha() or name[0] == "_" else f"({name})"


def _text(text: str) -> str:
    escaped = text.replace("\\", "\\\\")
    return f'showString "{escaped}"'


WRITERS = {
    "Eq": _eq,
    "Ord": _ord,
    "Enum": _enum,
    "Bounded": _bounded,
    "Show": _show,
    "Read": _read,
    "Functor": _functor,
    "Foldable": _foldable,
    "Traversable": _traversable,
}
