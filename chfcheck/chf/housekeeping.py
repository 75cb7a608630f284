"""Uses of (cpx) and (gc) that keep a long run of one store fast and small."""

from calculus.processes import Actor, Binding, Component
from calculus.store import Store, Writes
from calculus.terms import Var


def apply_shortening(store: Store, writes: Writes) -> None:
    """Applies the writes, with x = z for x = y where y = z, so that no chain of variables grows."""
    components = store.components
    for name, component in writes.items():
        if component is None:
            components.pop(name, None)
        elif (y := alias_of(component)) and (z := alias_of(further := components.get(y))):
            components[name] = component if further is None or z == name else further
        else:
            components[name] = component


def alias_of(component: Component | None) -> str | None:
    """y, if the component is a binding x = y."""
    if type(component) is Binding and type(component.inner) is Var and not component.context:
        return component.inner.name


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
