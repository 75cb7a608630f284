"""The key of a world: the same for worlds that differ in names, garbage and irrelevant threads."""

from __future__ import annotations

from collections import Counter

from chfcheck.languages.chf.reductions.cells import decode, encode
from chfcheck.languages.chf.reductions.full.closures import Closure, Closures, Role
from chfcheck.languages.chf.reductions.full.world import MAIN, Cell, World
from chfcheck.search.tuning import tuning


def key_of(world: World) -> bytes:
    """Lists the cells that can matter, so equal keys mean equal futures.

    The listing spreads from main to the threads that share a name with one already listed, and in
    the same way from whatever can print. Threads that it does not reach are sliced off. Those that
    it reaches together are sorted by closure, and identical ones are counted. A log is renamed
    to match.
    """
    cells, holders, copies = world.cells, world.holders, world.copies
    numbers = [-1] * len(cells)
    order: list[int] = []
    listing: list[int] = []
    counts: dict[Cell, tuple[int, int]] = {}
    seen = bytearray(len(cells))
    counting = tuning().symmetry
    roots = _printers(world) if tuning().slicing else world.threads()
    pending, first = [MAIN], 0
    while pending or (pending := _rarest_last(cells, numbers, [x for x in roots if not seen[x]])):
        name = pending.pop()
        if seen[name]:
            continue
        seen[name] = True
        cell = cells[name]
        if numbers[name] < 0 and cell[0].is_thread:
            if counting and _is_anonymous(world, name):
                if cell in counts:
                    twin, position = counts[cell]
                    listing[position] += 1 + copies.get(name, 0)
                    if world.log:
                        world.log.threads[twin] += world.log.threads[name]
                    continue
                counts[cell] = name, len(listing) + 1
            numbers[name] = first
            order.append(name)
            while first < len(order):
                closure, names = cells[listed := order[first]]
                first += 1
                if closure.is_thread:
                    listing += closure.number, copies.get(listed, 0)
                else:
                    listing.append(closure.number)
                for used in names:
                    if numbers[used] < 0:
                        numbers[used] = len(order)
                        order.append(used)
                        pending.append(used)
                    listing.append(numbers[used])
        if holders[name]:
            group = [holder for holder in holders[name] if not seen[holder]]
            pending += _rarest_last(cells, numbers, group) if len(group) > 1 else group
    if world.log:
        threads = world.log.threads
        world.log.threads = {numbers[x]: threads[x] for x in order if x in threads}
    return encode(listing)


def _rarest_last(cells: list[Cell], numbers: list[int], group: list[int]) -> list[int]:
    """Starting from one that looks like no other, a ring is listed alike however it turns."""
    by_closure = {cells[x][0].number: x for x in group}
    if len(by_closure) == len(group):
        return [by_closure[number] for number in sorted(by_closure, reverse=True)]
    looks = [(cells[x][0].number, *[cells[y][0].number for y in cells[x][1]]) for x in group]
    alike = Counter(looks) if len(group) > 2 else dict.fromkeys(looks, 1)
    ranked = [
        (alike[look], look, [numbers[y] for y in cells[x][1]], x)
        for look, x in zip(looks, group, strict=True)
    ]
    return [entry[-1] for entry in sorted(ranked, reverse=True)]


def _printers(world: World) -> list[int]:
    return [name for name, (closure, _) in enumerate(world.cells) if closure.prints]


def _is_anonymous(world: World, thread: int) -> bool:
    """Only threads whose futures nobody holds can stand in for each other, and main for none."""
    return thread != MAIN and not world.holders[thread]


def world_of(key: bytes, closures: Closures) -> World:
    listing = decode(key)
    cells: list[Cell] = []
    copies = {}
    position = 0
    while position < len(listing):
        closure: Closure = closures.numbered[listing[position]]
        position += 1
        if closure.is_thread:
            if listing[position]:
                copies[len(cells)] = listing[position]
            position += 1
        end = position + len(closure.template.names)
        cells.append((closure, listing[position:end]))
        position = end
    main, names = cells[MAIN]
    waits_for_a_latch = main.at >= 0 and cells[names[main.at]][0].role is Role.LATCH
    return World(cells, copies, names[main.at] if waits_for_a_latch else 0)
