"""Machine states as text: `main: e / S / I | x = e | y m x`, where a stack is `#app(x):#take`.

A suspended evaluation is `⟨e, S⟩`.
"""

import re

import machine
from calculus.congruence import congruent
from calculus.machinery.names import Names
from calculus.machinery.store import Store
from calculus.notation.reader import read_expression
from calculus.processes import Binding, Process
from machine import atomics, state
from tests.calculus.runtime import read_running

_FRAMES = {
    "app": state.AppFrame,
    "seq": state.SeqFrame,
    "heap": state.HeapFrame,
    ">>=": state.BindFrame,
    "take": state.TakeFrame,
    "put": state.PutFrame,
    "read": machine.ReadFrame,
    "output": machine.OutputFrame,
    "catch": state.CatchFrame,
    "mask": state.MaskFrame,
    "id": state.IdFrame,
    "left": atomics.LeftFrame,
    "right": atomics.RightFrame,
    **{frame.word: frame for frame in atomics.OPERAND_FRAMES.values()},
}


def read_state(text):
    """As a process, so that a leading `νx y.` can say which names are new."""
    restricted, body = re.fullmatch(r"(?:ν([^.]*)\.)?(.*)", text).groups("")
    components = {}
    for part in body.split(" | "):
        if thread := re.fullmatch(r"\s*(\w+): (.*)", part):
            control, stack, io_stack = [*thread[2].split(" / "), "[]", "[]"][:3]
            components[thread[1]] = state.Thread(
                _control(control), _stack(stack), _stack(io_stack), thread[1] == "main"
            )
        elif binding := re.fullmatch(r"(\w+) = (⟨.*)", part):
            components[binding[1]] = Binding(_control(binding[2]))
        else:
            components |= read_running(part).components
    return Process(components, frozenset(restricted.split()))


def _control(text):
    if suspended := re.fullmatch(r"⟨(.*?), (#.*)⟩", text):
        frames = state.entries(_stack(suspended[2]))
        return state.Suspended(read_expression(suspended[1]), tuple(frames))
    return read_expression(text)


def _stack(text):
    return state.stack_of([_frame(entry) for entry in text.split(":") if entry != "[]"])


def _frame(text):
    kind, argument = re.fullmatch(r"#([^(]+)(?:\((.*)\))?", text).groups()
    if kind == "case":
        return state.CaseFrame(read_expression(f"case x of {{ {argument} }}").alternatives)
    if kind == "op":
        operator, *operands = argument.split(", ")
        hole = operands.index("[]")
        sides = operands[:hole], operands[hole + 1 :]
        return state.OpFrame(operator, *[tuple(map(read_expression, side)) for side in sides])
    return _FRAMES[kind](*([read_expression(argument)] if argument else []))


def successors(machine, before, threads=None):
    """The rule, the next state and the output of every step of those threads, or of all."""
    names = Names(before.names())
    results = []
    for name, component in before.components.items():
        if isinstance(component, state.Thread) and name in (threads or [name]):
            for step in machine.stepper(Store(dict(before.components), names.copy()))(name):
                after = Store(dict(before.components), names)
                after.apply(step.effect.writes)
                made = set(Process(after.components).names()) - set(before.names())
                process = Process(after.components, before.restricted | made)
                results.append((step.rule, process, step.effect.output))
    return results


def assert_steps(machine, before, *expected):
    """Each expected step is a rule, the state after it, and the output if there is any."""
    actual = successors(machine, read_state(before))
    assert [(rule, output) for rule, _, output in actual] == [
        (rule, "".join(output)) for rule, _, *output in expected
    ]
    for (_, after, _), (_, text, *_) in zip(actual, expected, strict=True):
        assert congruent(after, read_state(text)), after


def assert_run(machine, start, steps):
    """The machine takes exactly these steps, has no other choice, and ends in a final state."""
    current = read_state(start)
    for rule, text in steps:
        assert not machine.is_final(current.components["main"])
        [(taken, current, _)] = successors(machine, current)
        assert taken == rule
        assert congruent(current, read_state(text)), (rule, current)
    assert machine.is_final(current.components["main"])
    assert successors(machine, current) == []


def cases(table):
    return [(rule, case) for rule, entries in table.items() for case in entries]
