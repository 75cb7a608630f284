"""Looking names up: among the local ones, then in the file, then through its imports."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Generic, TypeVar

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.entities import (
    CONS,
    Binding,
    Class,
    Constructor,
    Data,
    Instance,
    Synonym,
    Variable,
)
from chfcheck.languages.haskell.reading import trees
from chfcheck.languages.haskell.reading.imports import Import, exports, home_of, library_name
from chfcheck.languages.haskell.reading.source import Source
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.refusals import Unsupported, unsupported
from chfcheck.languages.haskell.syntax import Use
from chfcheck.languages.haskell.types import Type

T = TypeVar("T")
TypeName = Data | Synonym | Class

# How papers typeset operators. A file's own definition of one of these comes first.
_TYPESET = {
    "≫=": ">>=",
    "»=": ">>=",
    "≫": ">>",
    "»": ">>",
    "=≪": "=<<",
    "∘": ".",
    "◦": ".",
    "·": ".",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "/=",
    "≢": "/=",
    "≡": "==",
    "×": "*",
    "∧": "&&",
    "∨": "||",
    "⧺": "++",
}

_STAYS = "here, whatever handlers there are, it is a failure to converge"

# Names of the library that do not do here what the program probably counts on.
_WARNINGS = {
    "BlockedIndefinitelyOnMVar": f"a deadlock does not throw `BlockedIndefinitelyOnMVar`: {_STAYS}",
    "BlockedIndefinitelyOnSTM": f"a deadlock does not throw `BlockedIndefinitelyOnSTM`: {_STAYS}",
    "Deadlock": f"a deadlock does not throw `Deadlock`: {_STAYS}",
    "NonTermination": f"a loop does not throw `NonTermination`: {_STAYS}",
    "getProgName": "the program is checked under the name `main`",
}


class Table(Generic[T]):
    """Top-level names, each of which is read when it is first looked up."""

    def __init__(self) -> None:
        self._makers: dict[str, tuple[Callable[[], T], Place | None]] = {}
        self._made: dict[str, T] = {}
        self._making: set[str] = set()

    def declare(self, name: str, place: Place | None, make: Callable[[], T]) -> None:
        if name in self._makers:
            raise InputError(f"`{name}` is defined more than once", place)
        self._makers[name] = make, place

    def __contains__(self, name: object) -> bool:
        return name in self._makers

    def __iter__(self) -> Iterator[str]:
        return iter(self._makers)

    def get(self, name: str) -> T:
        if name not in self._made:
            make, place = self._makers[name]
            if name in self._making:
                raise InputError(f"`{name}` is defined in terms of itself", place)
            self._making.add(name)
            try:
                self._made[name] = make()
            finally:
                self._making.remove(name)
        return self._made[name]


class Namespace:
    """The top level of the user's file, or of the library, which has no library of its own."""

    def __init__(self, library: Namespace | None = None) -> None:
        self.library = library or self
        self.name = "Main"
        self.imports: list[Import] = []
        self.extensions: frozenset[str] = frozenset()
        self.values: Table[Variable] = Table()
        self.types: Table[TypeName] = Table()
        self.users: dict[Variable, list[list[Binding]]] = {}
        """For a binding whose group is being read, the uses of the sibling now being read."""
        self.inlined: dict[str, bool] = {}
        """The definitions whose bodies the library wants at every call, or at none."""
        self.read_defaults: Callable[[], list[Type]] | None = None
        self.imported: set[str] = set()
        """The library's names that the file uses."""
        self.refusals: list[Unsupported] = []
        self.warnings: dict[Place, str] = {}
        self.refused_instances: dict[str, Unsupported] = {}
        """By the name of the class."""
        self.refused_declaration: Unsupported | None = None
        """The first, if there is one whose very names are unknown."""
        self.instance_readers: dict[str, list[Callable[[], Instance]]] = {}
        self._instances: dict[str, list[Instance]] = {}

    def own_instances(self, class_name: str) -> list[Instance]:
        if class_name not in self._instances:
            found = []
            for read in self.instance_readers.get(class_name, ()):
                try:
                    found.append(read())
                except Unsupported as refusal:
                    self.refusals.append(refusal)
                    self.refused_instances.setdefault(class_name, refusal)
            self._instances[class_name] = found
        return self._instances[class_name]

    def instances(self, of: Class) -> list[Instance]:
        inherited = [] if self.library is self else self.library.instances(of)
        return inherited + [i for i in self.own_instances(of.name) if i.of is of]

    @contextmanager
    def tolerating(self) -> Iterator[None]:
        """Notes what is unsupported in this block, which matters only if `main` needs it."""
        try:
            yield
        except Unsupported as refusal:
            self.refusals.append(refusal)

    def data(self, name: str) -> Data:
        found = self.types.get(name)
        assert isinstance(found, Data)
        return found

    def class_(self, name: str) -> Class:
        found = self.types.get(name)
        assert isinstance(found, Class)
        return found


class Scope:
    """What is visible at one point of a text."""

    def __init__(
        self, top: Namespace, source: Source, type_variables: Mapping[str, Type] | None = None
    ) -> None:
        self.top = top
        self.source = source
        self.locals: dict[str, Variable] = {}
        self.type_variables = dict(type_variables or {})
        self.bound_to = ""
        """The x of the statement `x <- …` that is being read."""
        self.is_used: dict[Variable, bool] = {}
        """For the variables of `mdo` and `rec`, whether a use has been read."""
        self._shadowed: list[tuple[str, Variable | None]] = []

    def outermost(self) -> Scope:
        """Each declaration needs its own, since it may be read in the middle of another."""
        return Scope(self.top, self.source)

    def place(self, node: Node) -> Place | None:
        return self.source.place(node.start_byte)

    def error(self, message: str, node: Node) -> InputError:
        return InputError(message, self.place(node))

    def unsupported(self, node: Node, what: str = "") -> Unsupported:
        """By default, names the feature after the grammar's name for the node."""
        kind = node.type.replace("_", " ").replace("th ", "Template Haskell ")
        return unsupported(what or f"{kind} syntax", self.place(node))

    @contextmanager
    def nested(self) -> Iterator[None]:
        """Names that are bound inside this block are forgotten after it."""
        depth, type_variables = len(self._shadowed), self.type_variables
        try:
            yield
        finally:
            self.type_variables = type_variables
            while len(self._shadowed) > depth:
                name, outer = self._shadowed.pop()
                if outer:
                    self.locals[name] = outer
                else:
                    del self.locals[name]

    def bind(self, variable: Variable) -> None:
        self._shadowed.append((variable.name, self.locals.get(variable.name)))
        self.locals[variable.name] = variable

    def bind_types(self, variables: Mapping[str, Type]) -> None:
        self.type_variables = {**self.type_variables, **variables}

    def use(self, variable: Variable, place: Place | None) -> Use:
        if (reading := self.top.users.get(variable)) and isinstance(variable, Binding):
            reading[-1].append(variable)
        if variable in self.is_used:
            self.is_used[variable] = True
        return Use(variable, place=place)

    def library(self, name: str, place: Place | None, origin: str = "") -> Use:
        """The library's value, whatever the name means here."""
        return Use(self.top.library.values.get(name), origin=origin, place=place)

    def is_library(self, variable: Variable, name: str) -> bool:
        return variable.name == name and variable is self.top.library.values.get(name)

    def value(self, node: Node) -> Variable:
        return self.value_named(*trees.name_of(node), self.place(node))

    def value_named(self, qualifier: str, name: str, place: Place | None) -> Variable:
        if name in self.locals and not qualifier:
            return self.locals[name]
        if name == ":":
            return CONS
        if name not in self.top.values and (name in _TYPESET or name == "future"):
            return self.top.library.values.get(_TYPESET.get(name, name))
        return self._find(self.top.values, self.top.library.values, qualifier, name, place)

    def constructor(self, node: Node) -> Constructor:
        found = self.value(node)
        if not isinstance(found, Constructor):
            raise self.error(f"syntax error: `{found.name}` is not a constructor", node)
        return found

    def type_name(self, node: Node) -> TypeName:
        qualifier, name = trees.name_of(node)
        return self._find(self.top.types, self.top.library.types, qualifier, name, self.place(node))

    def class_(self, node: Node) -> Class:
        found = self.type_name(node)
        if not isinstance(found, Class):
            raise self.error(f"`{trees.text(node)}` is a type, where a class is needed", node)
        return found

    def _find(
        self, own: Table[T], library: Table[T], qualifier: str, name: str, place: Place | None
    ) -> T:
        written = f"{qualifier}.{name}" if qualifier else name
        imports = [i for i in self.top.imports if i.admits(qualifier, name)]
        homes: dict[str, str] = {}
        for i in imports:
            if (known := exports(i.module)) and known.has(name, is_type=own is self.top.types):
                homes.setdefault(library_name(i.module, name, library), i.module)
        is_own = name in own and qualifier in ("", self.top.name)
        if len(homes) + is_own > 1:
            definers = " and ".join(["this file"] * is_own + list(homes.values()))
            message = f"`{written}` is ambiguous: {definers} each define it; hide or qualify one"
            raise InputError(message, place)
        if is_own:
            return own.get(name)
        for entity in homes:
            if entity in library:
                if place and entity in _WARNINGS:
                    self.top.warnings[place] = _WARNINGS[entity]
                self.top.imported.add(entity)
                return library.get(entity)
        listing = [i.module for i in imports if i.listed and name in i.listed]
        if certain := [*homes.values(), *listing]:
            raise unsupported(f"`{written}`, from {certain[0]}", place)
        if self.top.refused_declaration:
            raise self.top.refused_declaration
        if unknown := [i.module for i in imports if exports(i.module) is None]:
            raise unsupported(f"`{written}`, which may be from {' or '.join(unknown)}", place)
        home = home_of(name)
        is_supported = home and library_name(home, name, library) in library
        advice = f"; {home} exports it" if is_supported else ""
        if home and not advice and name[0].islower():
            advice = f"; the one from {home} is unsupported"
        raise InputError(f"`{written}` is not in scope{advice}", place)
