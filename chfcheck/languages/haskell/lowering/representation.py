"""How Haskell's types are represented in CHF.

A newtype is its field, unless it is recursive. A data type keeps its parameters, unless one of
them stands for a type constructor: then there is a copy for each type at which it is used.
"""

from collections.abc import Iterable

from calculus import datatypes as chf
from calculus.machinery.errors import InputError
from calculus.machinery.names import Names
from chfcheck.languages.haskell.dependencies import recursive_groups
from chfcheck.languages.haskell.entities import LIST, UNIT, Constructor, Data, tuple_type
from chfcheck.languages.haskell.lowering.naming import identifier
from chfcheck.languages.haskell.lowering.runtime import Need, Runtime
from chfcheck.languages.haskell.reading.scope import Namespace
from chfcheck.languages.haskell.types import (
    ARROW,
    Applied,
    Constant,
    Rigid,
    Type,
    apply,
    leaves,
    solved,
    spine,
    substitute,
)
from chfcheck.languages.source import THROWN

MOST_DATA_TYPES = 2_000

_UNIT, _INT = chf.Type("()"), chf.Type("Int")
_LITERALS = {"Int": "Int", "Integer": "Int", "Double": "Double", "Char": "Char", "Packed": "String"}


class Ground:
    """Types without variables. There is one object for each, so they serve as keys."""

    def __init__(self) -> None:
        self._applied: dict[tuple[Type, Type], Type] = {}

    def __call__(self, t: Type, types: dict[Type, Type]) -> Type:
        """A type that nothing decides is ()."""
        t = solved(t)
        if type(t) is Applied:
            key = self(t.function, types), self(t.argument, types)
            return self._applied.get(key) or self._applied.setdefault(key, Applied(*key))
        return t if isinstance(t, Constant) else types.get(t, UNIT)


def _mentioned(data: Data) -> list[Data]:
    fields = [field for constructor in data.constructors for field in constructor.fields]
    return [leaf for field in fields for leaf in leaves(field) if isinstance(leaf, Data)]


def _applies_a_variable(t: Type) -> bool:
    head, arguments = spine(t)
    if isinstance(head, Rigid) and arguments:
        return True
    return True in [_applies_a_variable(argument) for argument in arguments]


class Representation:
    def __init__(self, library: Namespace, ground: Ground, runtime: Runtime) -> None:
        self._ground, self._runtime = ground, runtime
        self._packet = library.data("Packet")
        self.packets: dict[str, Type] = {}
        """The constructors of CHF's Exception besides Failure, and the type that each holds."""
        self._io, self._mvar, self._thread = [library.data(n) for n in ("IO", "MVar", "ThreadId")]
        self._literals = {library.data(name): chf.Type(as_) for name, as_ in _LITERALS.items()}
        built_in = (UNIT, library.data("Bool"), library.data("Maybe"), LIST, tuple_type(2))
        self._names: dict[Type, tuple[str, list[str]]] = {
            data: (t.name, [c.name for c in t.constructors])
            for data, t in zip(built_in, chf.BUILT_IN, strict=True)
        }
        self._type_names = Names(
            ["IO", "MVar", *chf.LITERAL_TYPES, *[t.name for t in chf.BUILT_IN]]
        )
        self._constructor_names = Names([c.name for t in chf.BUILT_IN for c in t.constructors])
        if runtime.has_exceptions:
            self._type_names.reserve(chf.EXCEPTION.name)
            self._type_names.reserve(chf.THREAD_ID.name)
            self._constructor_names.reserve(chf.FAILURE.name)
        self._owners: dict[str, Type] = {}
        self._erased: dict[Data, bool] = {}
        self._copied: dict[Data, bool] = {}

    def is_erased(self, data: Data) -> bool:
        def newtypes(outer: Data) -> list[Data]:
            return [inner for inner in _mentioned(outer) if inner.is_newtype]

        if data.is_newtype and data not in self._erased:
            group = recursive_groups([data], newtypes)[-1]
            self._erased[data] = len(group) == 1 and data not in _mentioned(data)
        return self._erased.get(data, False)

    def is_copied(self, data: Data) -> bool:
        if data not in self._copied:
            reached = [other for group in recursive_groups([data], _mentioned) for other in group]
            fields = [f for other in reached for c in other.constructors for f in c.fields]
            self._copied[data] = any(_applies_a_variable(field) for field in fields)
        return self._copied[data]

    def unwrapped(self, t: Type) -> Type:
        """The type without the erased newtypes around it."""
        head, arguments = spine(t)
        if (
            isinstance(head, Data)
            and len(arguments) == len(head.parameters)
            and self.is_erased(head)
        ):
            return self.unwrapped(self.fields(head.constructors[0], t)[0])
        return t

    def fields(self, constructor: Constructor, t: Type) -> list[Type]:
        types: dict[Type, Type] = dict(zip(constructor.of.parameters, spine(t)[1], strict=True))
        return [substitute(field, types) for field in constructor.fields]

    def lacks_seq(self, t: Type) -> str:
        """The name of the type constructor, if CHF cannot force a value of this type."""
        head = spine(self.unwrapped(t))[0]
        lacking = (self._io, self._mvar, self._thread)
        return next((data.name for data in lacking if data is head), "")

    def constructor_names(self, data: Data, t: Type) -> list[str]:
        """Those of the data type at t, which has no variables if the type is copied."""
        return self._named(data, self._ground(t, {}) if self.is_copied(data) else data)[1]

    def packet_constructor(self, t: Type) -> str:
        name = next((name for name, other in self.packets.items() if other is t), "")
        if not name:
            head = identifier(getattr(spine(t)[0], "name", ""))
            name = self._constructor_names.fresh(f"{THROWN}{head}")
            self.packets[name] = t
        return name

    def _named(self, data: Data, key: Type) -> tuple[str, list[str]]:
        if key not in self._names:
            if len(self._names) > MOST_DATA_TYPES:
                message = f"the program needs more than the limit of {MOST_DATA_TYPES:,} data types"
                raise InputError(message, data.place)
            words = [identifier(c.name) for c in data.constructors] or [f"No{data.name}"]
            names = [self._constructor_names.fresh(word) for word in words]
            self._names[key] = self._type_names.fresh(identifier(data.name)), names
            self._owners |= dict.fromkeys(names, key)
        return self._names[key]

    def declarations(self, constructors: Iterable[str]) -> tuple[chf.DataType, ...]:
        """Of the types that have these constructors, and of all that their fields mention."""
        pending = list(dict.fromkeys(self._owners[c] for c in constructors if c in self._owners))
        declared: dict[Type, chf.DataType] = {}
        if self.packets:
            packets = [
                chf.Constructor(c, (self._type(t, pending),)) for c, t in self.packets.items()
            ]
            declared[self._packet] = chf.DataType(chf.EXCEPTION.name, (), (chf.FAILURE, *packets))
        for key in pending:
            if key not in declared:
                declared[key] = self._declaration(key, pending)
        return tuple(declared.values())

    def _declaration(self, key: Type, mentioned: list[Type]) -> chf.DataType:
        data = spine(key)[0]
        assert isinstance(data, Data)
        name, names = self._names[key]
        t = apply(data, *data.parameters) if key is data else key
        fields = [self.fields(constructor, t) for constructor in data.constructors] or [[]]
        constructors = [
            chf.Constructor(constructor, tuple([self._type(field, mentioned) for field in types]))
            for constructor, types in zip(names, fields, strict=True)
        ]
        parameters = tuple([a.name for a in data.parameters]) if key is data else ()
        return chf.DataType(name, parameters, tuple(constructors))

    def _type(self, t: Type, mentioned: list[Type]) -> chf.Type | chf.Parameter:
        t = self.unwrapped(t)
        head, arguments = spine(t)
        if isinstance(head, Rigid):
            return chf.Parameter(head.name)
        if len(arguments) != (len(head.parameters) if isinstance(head, Data) else 2):
            return _UNIT  # A type constructor as a phantom argument.
        is_numbered = self._runtime.numbers_threads
        if head is self._thread and Need.KILLS in self._runtime.needs:
            return chf.Type("Pair", (_INT, chf.THREAD_ID)) if is_numbered else chf.THREAD_ID
        if head is self._thread:
            return _INT if is_numbered else _UNIT
        if head is self._packet:
            return chf.Type(chf.EXCEPTION.name) if self._runtime.has_exceptions else _UNIT
        if head in self._literals:
            return self._literals[head]
        if isinstance(head, Data) and head not in (self._io, self._mvar):
            key = self._ground(t, {}) if self.is_copied(head) else head
            name, constructors = self._named(head, key)
            mentioned += [key] if constructors[0] in self._owners else []
            arguments = arguments if key is head else []
        else:
            name = "->" if head is ARROW else "IO" if head is self._io else "MVar"
        converted = chf.Type(name, tuple([self._type(a, mentioned) for a in arguments]))
        if head is self._io and is_numbered:
            return chf.Type("->", (_INT, converted))
        return converted
