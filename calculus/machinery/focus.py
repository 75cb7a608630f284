"""Splitting a thread into L[redex], along chains of bindings."""

from __future__ import annotations

from collections.abc import Sequence

from calculus.contexts import Contexts
from calculus.machinery.errors import Place
from calculus.machinery.store import Effect, Rulebook, Store, Viewpoint, Writes
from calculus.machinery.zipper import Context, frames
from calculus.primitives import Primitive
from calculus.processes import Binding, Evaluable, Thread
from calculus.terms import (
    BASIC_PRIMITIVES,
    PRIMITIVES,
    UNMASKED,
    VALUES,
    Action,
    Expr,
    Masking,
    Running,
    Var,
)

# A stored variant's E or F was written before these, and says nothing of them.
_FORCING = {p for name, p in PRIMITIVES.items() if p.forced and name not in BASIC_PRIMITIVES}


class Focus(Viewpoint):
    """One thread as L[redex]: what a rule of the calculus is given."""

    __slots__ = ("action", "component", "context", "decomposer", "owner", "redex")

    redex: Expr
    action: Expr | None
    """The redex again if L is y ⇐ M[], and None otherwise."""
    owner: str
    """The name of the thread, or of the last binding of the chain, that holds the hole."""
    component: Evaluable
    context: Context | None
    """The part of L inside the owner."""
    decomposer: Decomposer

    def plug(self, e: Expr, beside: Writes | None = None, output: str = "") -> Effect:
        """L[e], in parallel with new or changed components."""
        filled = self.component.holding(self.context, e)
        return Effect({self.owner: filled, **beside} if beside else {self.owner: filled}, output)

    def completes(self, effect: Effect) -> tuple[Primitive, Sequence[Expr]] | None:
        if self.action is not None and (primitive := self.action.primitive):
            return primitive, [self.action.parts()[index] for index in primitive.forced]

    @property
    def M(self) -> Context | None:
        """The monadic part of L."""
        return self.decomposer.monadic_context(self.thread)

    @property
    def pending(self) -> Primitive | None:
        if isinstance(self.redex, Var) and self.context:
            return self.context.node.primitive
        return self.redex.primitive

    @property
    def identity(self) -> str | None:
        nodes = [self.redex, *[frame.node for frame in frames(self.M)]]
        return nodes[-1].identity.name if isinstance(nodes[-1], Running) else None

    @property
    def level(self) -> int:
        # A guard whose action has returned is the redex, and is still in force.
        return level_of(self.redex) if isinstance(self.redex, Masking) else level_in(self.M)

    @property
    def place(self) -> Place | None:
        return self.redex.place


def level_of(mask: Masking) -> int:
    return int(mask.level.value)


def level_in(M: Context | None) -> int:
    return next((level_of(f.node) for f in frames(M) if isinstance(f.node, Masking)), UNMASKED)


class Decomposer:
    """Finds the foci of the threads of one store, as the store changes."""

    def __init__(self, store: Store, contexts: Contexts, rules: Rulebook | None = None) -> None:
        """Without the `rules`, a focus is only to be looked at, and not given to a rule."""
        self._store, self._rules = store, rules
        self._M, self._E, self._F, self._L = (contexts.get(c, _nowhere) for c in "MEFL")
        self._G = contexts.get("G")
        # A chain only ever changes at its end, so each thread's is kept from step to step,
        # unless an exception has changed the thread.
        self._chains: dict[str, tuple[Thread, dict[str, None]]] = {}

    def focus(self, thread: str) -> Focus:
        """In a black hole the chain closes on itself, and the redex is a variable bound in it."""
        root = self._store.components[thread]
        assert isinstance(root, Thread)
        kept = self._chains.pop(thread, None)
        chain = kept[1] if kept and kept[0] is root else {}
        owner, component = self._end_of(chain) or (thread, root)
        while True:
            context, redex, monadic = self._split(component)
            if not isinstance(redex, Var) or redex.name in chain:
                break
            needed = self._unevaluated(redex.name)
            if needed is None:
                break
            owner, component = redex.name, needed
            chain[owner] = None
        if chain:
            self._chains[thread] = root, chain
        at = Focus()
        at.store, at.thread, at.is_main = self._store, thread, root.is_main
        at.owner, at.component, at.context = owner, component, context
        at.redex, at.action = redex, redex if monadic else None
        at.decomposer, at.rules = self, self._rules  # type: ignore[assignment]
        return at

    def monadic_context(self, thread: str) -> Context | None:
        root = self._store.components[thread]
        assert isinstance(root, Thread)
        return next((frame for frame in frames(self._split(root)[0]) if frame.monadic), None)

    def _end_of(self, chain: dict[str, None]) -> tuple[str, Evaluable] | None:
        """Shortens the chain to its last binding that is still unevaluated."""
        while chain:
            name, _ = chain.popitem()
            if binding := self._unevaluated(name):
                chain[name] = None
                return name, binding

    def _unevaluated(self, name: str) -> Binding | None:
        binding = self._store.lookup(name)
        if isinstance(binding, Binding) and (binding.context or self._L(binding.inner)):
            return binding

    def _split(self, component: Evaluable) -> tuple[Context | None, Expr, bool]:
        """M[F[redex]] for a thread and E[redex] for a binding, and whether the context is an M."""
        context, e = component.context, component.inner
        if context is not None:
            # The last step may have finished an operand, so look at its operator again.
            e = context.node.with_part(context.hole, e)
            context = context.outer
        monadic = context.monadic if context else isinstance(component, Thread)
        depth = context.depth if context else 0
        while True:
            hole, within_m = None, False
            if monadic:
                hole = self._M(e)
                if hole is None and self._G:
                    hole = self._G(e)
                if not (within_m := hole is not None):
                    hole = self._F(e)
            if hole is None:
                hole = self._E(e)
            if hole is None and e.primitive in _FORCING and (monadic or not isinstance(e, Action)):
                hole = 0
            if hole is None:
                return context, e, monadic
            parts = e.parts()
            while not within_m and self._is_evaluated(parts[hole]):
                if not e.primitive or not (later := [i for i in e.primitive.forced if i > hole]):
                    return context, e, monadic
                hole = later[0]
            depth += 1
            context, e, monadic = Context(e, hole, context, within_m, depth), parts[hole], within_m

    def _is_evaluated(self, e: Expr) -> bool:
        if isinstance(e, Var):
            return self._store.is_mvar(e.name)
        return isinstance(e, VALUES)


def _nowhere(e: Expr) -> None:
    """Stands for a context that a variant has removed."""
