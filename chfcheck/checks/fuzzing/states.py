"""Making a program of a state from the middle of a run, so that the checks can start there."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from calculus.machinery.errors import InputError
from calculus.machinery.names import Names
from calculus.machinery.nodes import Node
from calculus.machinery.store import Store
from calculus.notation.printer import show_module
from calculus.notation.reader import read_module
from calculus.primitives import Primitives
from calculus.processes import Components, Module, Process
from calculus.terms import Catch, Catching, Masked, Masking, Uninterruptible, Unmasked
from calculus.typecheck.inference import check_module
from chfcheck.languages.chf.reductions.compaction import collect_garbage
from translations.rho import unload

_MASKS: dict[object, Any] = {mask.level: mask for mask in (Unmasked, Masked, Uninterruptible)}


def as_program(state: Components, original: Module, vocabulary: Primitives) -> Module | None:
    """None unless a user could have written it: σ promises nothing of what only rules make."""
    store = Store({x: _unguarded(c) for x, c in unload(state).components.items()}, Names())
    collect_garbage(store)
    text = show_module(Module(Process(store.components), original.declarations))
    with suppress(InputError):
        check_module(module := read_module(text, vocabulary))
        return module
    return None


def _unguarded(node: Node) -> Any:
    """Each handler and mask is still to be set up."""
    match node := node.rebuild([_unguarded(part) for part in node.parts()]):
        case Catching(action, handler):
            return Catch(action, handler)
        case Masking(action, level) if level.value in _MASKS:
            return _MASKS[level.value](action)
    return node
