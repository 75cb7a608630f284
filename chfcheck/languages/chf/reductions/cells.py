"""Components as numbers, so that renaming a state touches no term.

A cell is a component's shape and its free names. Names are numbers too, and a state is a list of
cells in which each name is the position of the cell that it stands for.
"""

from __future__ import annotations

from array import array
from collections.abc import Iterable, Mapping, MutableSequence, Sequence
from enum import IntEnum
from itertools import islice

from calculus.machinery.names import Names
from calculus.machinery.nodes import Shape
from calculus.machinery.store import Rulebook
from calculus.processes import Actor, Binding, Component, Components, MVar
from calculus.terms import VALUES, Var
from chfcheck.languages.chf.reductions.noticing import identity_of
from chfcheck.languages.chf.reductions.splitting import joined, split
from chfcheck.search.tuning import tuning

Cell = tuple[int, tuple[int, ...]]


class Kind(IntEnum):
    FINAL = 0
    """The main thread of a successful state."""
    MAIN = 1
    THREAD = 2
    NOTHING = 3
    MVAR = 4
    THUNK = 5
    VALUE = 6
    ALIAS = 7
    """x = y"""


NOTHING: Cell = (0, ())
"""For a name with no component: on the machine, one that some thread is evaluating."""

_THREAD, _ALIAS = int(Kind.THREAD), int(Kind.ALIAS)


def kind_of(component: Component | None, rules: Rulebook) -> Kind:
    match component:
        case Actor(is_main=True):
            return Kind.FINAL if rules.is_final(component) else Kind.MAIN
        case Actor():
            return Kind.THREAD
        case MVar():
            return Kind.MVAR
        case Binding(context=None, inner=Var()):
            return Kind.ALIAS
        case Binding(context=None, inner=inner) if isinstance(inner, VALUES):
            return Kind.VALUE
        case Binding():
            return Kind.THUNK
    return Kind.NOTHING


class Shapes:
    """Numbers the shapes that one search meets, in the order in which it meets them."""

    def __init__(self, rules: Rulebook, names: Names) -> None:
        self.rules = rules
        self.names = names
        """Supplies every name in the exemplars, so that a fresh one differs from all of them."""
        self.kinds: list[int] = [int(Kind.NOTHING)]
        self.with_identity: set[int] = set()
        """The threads that have a ThreadId, which the others can look into."""
        self._arities = [0]
        self._exemplars: list[Component | None] = [None]
        self._numbers: dict[Shape, int] = {}
        self._merged: dict[Cell, int] = {}

    def _number(self, component: Component | None) -> int:
        if component is None:
            return NOTHING[0]
        number = self._numbers.setdefault(component.shape(), len(self.kinds))
        if number == len(self.kinds):
            self.kinds.append(int(kind_of(joined(component), self.rules)))
            if identity_of(joined(component), self.rules)[0]:
                self.with_identity.add(number)
            self._arities.append(len(component.free()))
            self._exemplars.append(component)
        return number

    def usual_names(self, shape: int) -> tuple[str, ...]:
        """The free names with which `instance` has nothing to do."""
        exemplar = self._exemplars[shape]
        return exemplar.free() if exemplar else ()

    def instance(self, shape: int, names: Sequence[str]) -> Component | None:
        exemplar = self._exemplars[shape]
        if exemplar is None:
            return None
        renaming = {x: Var(y) for x, y in zip(exemplar.free(), names, strict=True) if x != y}
        return joined(exemplar.substitute(renaming))

    def pack(self, component: Component | None, names: list[str], numbers: dict[str, int]) -> Cell:
        """The component as a cell. A name that has no number yet is added to the names."""
        if component is None:
            return NOTHING
        component = split(component)
        for name in component.free():
            if numbers.setdefault(name, len(names)) == len(names):
                names.append(name)
        return self._number(component), tuple([numbers[name] for name in component.free()])

    def pack_state(self, components: Components) -> tuple[list[Cell], list[str]]:
        """The cells that the threads reach, and the name of each."""
        names = [name for name, component in components.items() if isinstance(component, Actor)]
        numbers = {name: number for number, name in enumerate(names)}
        return [self.pack(components.get(name), names, numbers) for name in names], names

    def threads(self, cells: Sequence[Cell]) -> list[int]:
        kinds = self.kinds
        return [name for name, (shape, _) in enumerate(cells) if kinds[shape] <= _THREAD]

    def inline_aliases(self, cells: MutableSequence[Cell], start: int = 0) -> None:
        """Applies (cpx) wherever it can, for the bindings x = y from position `start` on.

        Each becomes garbage, except that a cycle of variables is left as one binding x = x.
        """
        kinds = self.kinds
        aliases = {
            x: cells[x][1][0] for x in range(start, len(cells)) if kinds[cells[x][0]] == _ALIAS
        }
        if aliases:
            targets = _ends_of_chains(aliases)
            for x, (shape, names) in enumerate(cells):
                if not targets.keys().isdisjoint(names):
                    cells[x] = self.renamed(shape, [targets.get(y, y) for y in names])

    def renamed(self, shape: int, names: Sequence[int]) -> Cell:
        """The cell with these names. Where two of them coincide, its shape changes."""
        distinct = tuple(dict.fromkeys(names))
        if len(distinct) < len(names):
            first = {name: index for index, name in reversed(list(enumerate(names)))}
            pattern = tuple([first[name] for name in names])
            if (shape, pattern) not in self._merged:
                usual = self.usual_names(shape)
                merged = self.instance(shape, [usual[index] for index in pattern])
                self._merged[shape, pattern] = self._number(merged and split(merged))
            shape = self._merged[shape, pattern]
        return shape, distinct

    def canonical(self, cells: Sequence[Cell], threads: Iterable[int]) -> tuple[bytes, list[int]]:
        """The state up to ≡ and (gc), and the old name of each of its cells.

        The key lists every cell that a thread reaches, so equal keys mean congruent states. Two
        threads that look alike may be listed in either order, which can only cost a duplicate.
        """
        order: list[int] = []
        numbers = [-1] * len(cells)
        listing: list[int] = []
        emit, kinds = listing.append, self.kinds
        # A final main thread is listed first, even where a variant has made a second main.
        waiting = sorted(threads, key=lambda thread: kinds[cells[thread][0]])
        crowd = tuning().crowd
        if len(waiting) > crowd:
            # Choosing anew for each of so many would take quadratic time.
            waiting.sort(key=lambda thread: self._outline(cells, thread, numbers))
        while waiting:
            root = waiting[0]
            if 1 < len(waiting) <= crowd and kinds[cells[root][0]] == _THREAD:
                root = min(waiting, key=lambda thread: self._outline(cells, thread, numbers))
            numbers[root] = done = len(order)
            order.append(root)
            for name in islice(order, done, None):
                shape, names = cells[name]
                emit(shape)
                for used in names:
                    number = numbers[used]
                    if number < 0:
                        number = numbers[used] = len(order)
                        order.append(used)
                    emit(number)
            waiting = [thread for thread in waiting if numbers[thread] < 0]
        return encode(listing), order

    def _outline(self, cells: Sequence[Cell], thread: int, numbers: list[int]) -> list[int]:
        """What the thread reaches, as far as it can be told without the names still unnumbered."""
        outline = [self.kinds[cells[thread][0]]]
        order, seen = [thread], {thread: -1}
        for name in order:
            shape, names = cells[name]
            outline.append(shape)
            for used in names:
                if numbers[used] < 0 and used not in seen:
                    order.append(used)
                    seen[used] = -len(order)
                outline.append(seen.get(used, numbers[used]))
        return outline

    def cells(self, key: bytes) -> list[Cell]:
        listing, arities = decode(key), self._arities
        cells = []
        position, end = 0, len(listing)
        while position < end:
            shape = listing[position]
            following = position + 1 + arities[shape]
            cells.append((shape, listing[position + 1 : following]))
            position = following
        return cells


def encode(numbers: Sequence[int]) -> bytes:
    """Two bytes a number where that is enough. Otherwise four, and one more to mark it."""
    try:
        return array("H", numbers).tobytes()
    except OverflowError:
        return array("I", numbers).tobytes() + b"\0"


def decode(key: bytes) -> tuple[int, ...]:
    return tuple(array("I", key[:-1]) if len(key) % 2 else array("H", key))


def _ends_of_chains(aliases: Mapping[int, int]) -> dict[int, int]:
    """Where each chain x = y, y = z, … ends. A cycle ends at one of its members."""
    ends: dict[int, int] = {}
    for x in aliases:
        chain: dict[int, None] = {}
        while x in aliases and x not in ends and x not in chain:
            chain[x] = None
            x = aliases[x]
        ends.update(dict.fromkeys(chain, ends.get(x, x)))
    return ends
