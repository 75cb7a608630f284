"""For long runs of one store: (cpx) and (gc) to keep it small, and what a thread waits for."""

from calculus.machinery.store import Rulebook, Store, Transition, Writes
from calculus.processes import Actor, Binding, Component, Components
from calculus.terms import Var
from chfcheck.languages.chf.runner import WatchedStore


def apply_shortening(store: Store, writes: Writes) -> None:
    """Applies the writes, with x = z for x = y where y = z, so that no chain of variables grows."""
    components = store.components
    for name, component in writes.items():
        if component is None:
            components.pop(name, None)
        elif type(component) is not Binding:
            components[name] = component
        elif (y := alias_of(component)) and (z := alias_of(further := components.get(y))):
            components[name] = component if further is None or z == name else further
        else:
            components[name] = component


def alias_of(component: Component | None) -> str | None:
    """y, if the component is a binding x = y."""
    if type(component) is Binding and type(component.inner) is Var and not component.context:
        return component.inner.name


def end_of_aliases(components: Components, name: str) -> str:
    """Where the chain x = y, y = z, … ends. A cycle ends at one of its members."""
    target = alias_of(components.get(name))
    if target is None:
        return name
    seen = {name}
    while target is not None and target not in seen:
        seen.add(name := target)
        target = alias_of(components.get(name))
    return name


def follows_a_cycle(copying: Transition, components: Components) -> bool | None:
    """Whether the variable that the step copies leads into a cycle. None if it leads nowhere."""
    at = copying.at
    variable = getattr(at, "redex", None) or getattr(at, "control", None)
    end = components.get(end_of_aliases(components, getattr(variable, "name", "")))
    return None if end is None else alias_of(end) is not None


def longest_copying(store: Store) -> int:
    """Only round a cycle can a thread take more steps in a row that copy a variable."""
    return 2 * len(store.components) + 2


class _Asking(WatchedStore):
    """No thread waits for a name to become an MVar."""

    __slots__ = ("inner",)

    inner: Store

    def is_mvar(self, name: str) -> bool:
        return self.inner.is_mvar(name)


def names_asked(rules: Rulebook, store: Store, thread: str) -> list[str]:
    """What the rules look up for a thread. If it has no step, it waits for one of these."""
    watched = _Asking(store.components, store.names)
    watched.asked, watched.inner = [], store
    rules.stepper(watched)(thread)
    return watched.asked


def collect_garbage(store: Store) -> int:
    """Drops what no thread reaches. Returns the size of what is left."""
    components = store.components
    pending = [name for name, component in components.items() if isinstance(component, Actor)]
    live, size = set(pending), 0
    while pending:
        if component := components.get(pending.pop()):
            size += 1 + component.depth()
            for name in component.mentions():
                if name not in live:
                    live.add(name)
                    pending.append(name)
    for name in [name for name in components if name not in live]:
        del components[name]
    return size
