"""States of the machines as text, in the paper's layout."""

from calculus.notation.printer import show_alternatives, show_component, show_expression
from calculus.processes import Binding, Components, MVar
from calculus.terms import Prim, Var
from machine.state import (
    CaseFrame,
    Frame,
    OpFrame,
    Stack,
    Thread,
    entries,
)


def show_frame(frame: Frame, unicode: bool = False) -> str:
    match frame:
        case CaseFrame(alternatives):
            inside = show_alternatives(alternatives, unicode)
        case OpFrame(operator, evaluated, waiting):
            inside = show_expression(Prim(operator, (*evaluated, Var("_"), *waiting)), unicode)
        case _:
            inside = ", ".join([show_expression(part, unicode) for part in frame.parts()])
    name = frame.word or type(frame).__name__
    return f"#{name}({inside})" if inside else f"#{name}"


def show_stack(stack: Stack, unicode: bool = False) -> str:
    return f"[{', '.join([show_frame(frame, unicode) for frame in entries(stack)])}]"


def show_thread(name: str, thread: Thread, unicode: bool = False) -> str:
    """(x, e, S, I)"""
    stacks = [show_stack(stack, unicode) for stack in (thread.stack, thread.io_stack)]
    return f"({', '.join([name, show_expression(thread.control, unicode), *stacks])})"


def show_state(state: Components, unicode: bool = False) -> str:
    """({H}, {M}, {T})"""
    maps_to = "↦" if unicode else "|->"
    heap, mvars, threads = [], [], []
    for name, component in state.items():
        if isinstance(component, Binding):
            heap.append(f"{name} {maps_to} {show_expression(component.expr, unicode)}")
        elif isinstance(component, MVar):
            mvars.append(show_component(name, component, unicode))
        elif isinstance(component, Thread):
            threads.append(show_thread(name, component, unicode))
    return f"({', '.join(['{' + ', '.join(part) + '}' for part in (heap, mvars, threads)])})"
