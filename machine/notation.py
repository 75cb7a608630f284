"""States of the machines as text, in the paper's layout."""

from calculus.notation.layout import SPACE, Kind, Token
from calculus.notation.printer import (
    alternatives_tokens,
    expression_tokens,
    show_component,
    show_expression,
)
from calculus.processes import Binding, Components, MVar
from calculus.terms import Expr, Prim, Var
from machine.state import CaseFrame, Frame, OpFrame, Stack, Suspended, Thread, entries


def frame_tokens(frame: Frame, unicode: bool = False) -> list[Token]:
    match frame:
        case CaseFrame(alternatives):
            parts = [alternatives_tokens(alternatives, unicode)]
        case OpFrame(operator, evaluated, waiting):
            parts = [expression_tokens(Prim(operator, (*evaluated, Var("_"), *waiting)), unicode)]
        case _:
            parts = [expression_tokens(part, unicode) for part in frame.parts()]
    tokens = [Token(Kind.KEYWORD, f"#{frame.word or type(frame).__name__}")]
    for index, part in enumerate(parts):
        tokens += [Token(Kind.SYMBOL, ","), SPACE] if index else [Token(Kind.SYMBOL, "(")]
        tokens += part
    return tokens + [Token(Kind.SYMBOL, ")")] * bool(parts)


def control_tokens(e: Expr, unicode: bool = False) -> list[Token]:
    """Of what a thread or the heap holds."""
    if not isinstance(e, Suspended):
        return expression_tokens(e, unicode)
    tokens = [Token(Kind.SYMBOL, "⟨" if unicode else "<"), *control_tokens(e.control, unicode)]
    for frame in e.frames:
        tokens += [Token(Kind.SYMBOL, ","), SPACE, *frame_tokens(frame, unicode)]
    return [*tokens, Token(Kind.SYMBOL, "⟩" if unicode else ">")]


def show_control(e: Expr, unicode: bool = False) -> str:
    if not isinstance(e, Suspended):
        return show_expression(e, unicode)
    return "".join([token.text for token in control_tokens(e, unicode)])


def show_frame(frame: Frame, unicode: bool = False) -> str:
    return "".join([token.text for token in frame_tokens(frame, unicode)])


def show_stack(stack: Stack, unicode: bool = False) -> str:
    return f"[{', '.join([show_frame(frame, unicode) for frame in entries(stack)])}]"


def show_thread(name: str, thread: Thread, unicode: bool = False) -> str:
    """(x, e, S, I)"""
    stacks = [show_stack(stack, unicode) for stack in (thread.stack, thread.io_stack)]
    return f"({', '.join([name, show_control(thread.control, unicode), *stacks])})"


def show_state(state: Components, unicode: bool = False) -> str:
    """({H}, {M}, {T})"""
    maps_to = "↦" if unicode else "|->"
    heap, mvars, threads = [], [], []
    for name, component in state.items():
        if isinstance(component, Binding):
            heap.append(f"{name} {maps_to} {show_control(component.expr, unicode)}")
        elif isinstance(component, MVar):
            mvars.append(show_component(name, component, unicode))
        elif isinstance(component, Thread):
            threads.append(show_thread(name, component, unicode))
    return f"({', '.join(['{' + ', '.join(part) + '}' for part in (heap, mvars, threads)])})"
