"""Programs and variants that the tests of several commands use."""

from pathlib import Path
from textwrap import indent

ONE_TOKEN = r"newMVar () >>= \token. future (takeMVar token) >> takeMVar token"
DEADLOCK = r"newMVar () >>= \box. putMVar box ()"
OUTPUT_RACE = r'future (putStr "a") >>= \a. putStr "b" >> seq a (return ())'

# A thread counts for ever, where main can see it.
_COUNTER = r"""
letrec count = \box. takeMVar box >>= \n. seq n (putMVar box (n + 1)) >> count box
in newMVar 0 >>= \box. future (count box) >>= \counter.
"""
COUNTING_WHILE_MAIN_CAN_FINISH = _COUNTER + "takeMVar box"
COUNTING_WHILE_MAIN_WAITS = _COUNTER + "seq counter (takeMVar box)"

LEAKY_TAKE = """
from calculus.reduction import RULES
from calculus.terms import Return, TakeMVar, Var
from chfcheck import Variant


def tmvar(at):
    match at.action:
        case TakeMVar(Var(x)) if e := at.content(x):
            return at.plug(Return(e))  # x stays full


VARIANT = Variant(calculus=RULES.replacing(tmvar=tmvar))
"""


def philosophers(count):
    """p0 takes f0 and then f1, and so on round the table."""
    seats = range(count)
    dine = r"letrec dine = \l. \r. takeMVar l >> takeMVar r >> putMVar r () >> putMVar l () in"
    forks = [rf"newMVar () >>= \f{n}." for n in seats]
    diners = [rf"future (dine f{n} f{(n + 1) % count}) >>= \p{n}." for n in seats]
    waits = "".join(f"seq p{n} (" for n in seats) + "return ()" + ")" * count
    return "\n".join([dine, *forks, *diners, waits])


def with_a_hook(statements):
    """The standard rules, but that (nmvar) first runs these statements."""
    return f"""
import os, time
from calculus.reduction import RULES
from chfcheck import Variant


def nmvar(at):
{indent(statements, "    ")}
    return RULES["nmvar"](at)


VARIANT = Variant(calculus=RULES.replacing(nmvar=nmvar))
"""


def dying_once(mark):
    """The first process to use this variant's rule leaves the mark, and dies."""
    return with_a_hook(
        f"if not os.path.exists({str(mark)!r}):\n    open({str(mark)!r}, 'w')\n    os._exit(1)"
    )


def saved(name, text):
    """The name of a new file, which is in the current folder."""
    path = Path(name)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return name
