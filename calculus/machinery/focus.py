"""Splitting a thread into L[redex], along chains of bindings."""

from __future__ import annotations

from collections.abc import Sequence

from calculus.contexts import Contexts
from calculus.machinery.errors import Place
from calculus.machinery.store import Effect, Store, Viewpoint, Writes
from calculus.machinery.zipper import Context
from calculus.primitives import Primitive
from calculus.processes import Binding, Evaluable, MVar, Thread
from calculus.terms import VALUES, Expr, Var


class Focus(Viewpoint):
    """One thread as L[redex]: what a rule of the calculus is given."""

    __slots__ = ("action", "component", "context", "owner", "redex")

    redex: Expr
    action: Expr | None
    """The redex again if L is y ⇐ M[], and None otherwise."""
    owner: str
    """The name of the thread, or of the last binding of the chain, that holds the hole."""
    component: Evaluable
    context: Context | None
    """The part of L inside the owner."""

    def plug(self, e: Expr, beside: Writes | None = None, output: str = "") -> Effect:
        """L[e], in parallel with new or changed components."""
        filled = self.component.holding(self.context, e)
        return Effect({self.owner: filled, **beside} if beside else {self.owner: filled}, output)

    def completes(self, effect: Effect) -> tuple[Primitive, Sequence[Expr]] | None:
        if self.action is not None and (primitive := self.action.primitive):
            return primitive, [self.action.parts()[index] for index in primitive.forced]

    @property
    def place(self) -> Place | None:
        return self.redex.place


class Decomposer:
    """Finds the foci of the threads of one store, as the store changes."""

    def __init__(self, store: Store, contexts: Contexts) -> None:
        self._store = store
        self._M, self._E, self._F, self._L = (contexts.get(c, _nowhere) for c in "MEFL")
        # A chain only ever changes at its end, so each thread's is kept from step to step.
        self._chains: dict[str, dict[str, None]] = {}

    def focus(self, thread: str) -> Focus:
        """In a black hole the chain closes on itself, and the redex is a variable bound in it."""
        root = self._store.components[thread]
        assert isinstance(root, Thread)
        chain = self._chains.pop(thread, None) or {}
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
            self._chains[thread] = chain
        at = Focus()
        at.store, at.thread, at.is_main = self._store, thread, root.is_main
        at.owner, at.component, at.context = owner, component, context
        at.redex, at.action = redex, redex if monadic else None
        return at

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
            hole = self._M(e) if monadic else None
            within_m = hole is not None
            if hole is None and monadic:
                hole = self._F(e)
            if hole is None:
                hole = self._E(e)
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
            return isinstance(self._store.lookup(e.name), MVar)
        return isinstance(e, VALUES)


def _nowhere(e: Expr) -> None:
    """Stands for a context that a variant has removed."""
