"""The methods of derived instances, written out in Haskell to be read as part of the library.

In that text the constructors are called C0, C1, …, so that they hide none of the library's.
"""

from collections.abc import Iterator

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


def _eq(data: Data) -> Iterator[str]:
    for both, fields in _pairs(data):
        yield f"(==) {both} = " + " && ".join([f"a{i} == b{i}" for i in fields])
    yield f"(==) a b = index a == index b where {_index(data)}"


def _ord(data: Data) -> Iterator[str]:
    for both, fields in _pairs(data):
        yield f"compare {both} = " + " <> ".join([f"compare a{i} b{i}" for i in fields])
    yield f"compare a b = compare (index a) (index b) where {_index(data)}"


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


def _functor(data: Data) -> Iterator[str]:
    last = data.parameters[-1]

    def mapping(t: Type) -> str:
        if last not in leaves(t):
            return "id"
        if not isinstance(t, Applied):
            return "f"
        head, arguments = spine(t)
        if is_tuple(head):
            xs = [f"x{j}" for j in range(len(arguments))]
            mapped = [f"{mapping(a)} {x}" for a, x in zip(arguments, xs, strict=True)]
            return f"(\\({', '.join(xs)}) -> ({', '.join(mapped)}))"
        if last in leaves(t.function):
            raise unsupported("deriving `Functor` for this type", data.place)
        return f"(fmap {mapping(t.argument)})"

    for i, c in enumerate(data.constructors):
        fields = [f" ({mapping(t)} a{j})" for j, t in enumerate(c.fields)]
        yield f"fmap f {_pattern(i, c, 'a')} = C{i}{''.join(fields)}"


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
}
