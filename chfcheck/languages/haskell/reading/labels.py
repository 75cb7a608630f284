"""The labels by which a trace speaks of the user's calls of library functions."""

from calculus.terms import PRIMITIVES
from chfcheck.languages.haskell.entities import Binding, Foreign, Method
from chfcheck.languages.haskell.reading.scope import Scope
from chfcheck.languages.haskell.syntax import Apply, Expr, Use, library_name
from chfcheck.languages.source import unlike_a_thread

_LONGEST_OPERAND = 60
_LONGEST_ARGUMENT = 24

_ON_AN_MVAR = [name for name, primitive in PRIMITIVES.items() if primitive.mvar == 0]
_ON_AN_MVAR += ["readTVar", "readTVarIO"]
_IN_STM = ("TVar", "TMVar", "EmptyTMVar", "TChan", "BroadcastTChan", "TQueue", "TBQueue")
STM_MAKERS = (
    *[f"new{kind}{suffix}" for kind in _IN_STM for suffix in ("", "IO")],
    *("dupTChan", "cloneTChan", "newTSem"),
)
_MAKERS = (
    *("newMVar", "newEmptyMVar", "newChan", "dupChan", "newIORef", "newQSem", "newQSemN"),
    *STM_MAKERS,
)
FORKS = (
    *("future", "forkIO", "forkOS", "forkFinally", "async", "asyncBound", "asyncOn"),
    *[f"{name}WithUnmask" for name in ("forkIO", "forkOS", "forkOn", "async", "asyncOn")],
)


def _library_function(scope: Scope, e: Expr) -> str:
    if not (e.place and isinstance(e, Use) and not e.origin):
        return ""
    variable = e.variable
    is_function = isinstance(variable, Binding | Foreign | Method) and variable.name[0].isalpha()
    is_library = variable.place is None and variable.name in scope.top.library.values
    return variable.name if is_function and is_library else ""


def _label(e: Expr, label: str) -> None:
    e.place = e.place and e.place._replace(label=label)


def label_call(scope: Scope, function: Expr, argument: Expr | None) -> None:
    """Labels the function of a call, given its first argument if it has one."""
    name = _library_function(scope, function)
    if name in _ON_AN_MVAR:
        text = scope.source.excerpt(argument.span, _LONGEST_OPERAND) if argument else ""
        _label(function, text)
    elif name in _MAKERS:
        _label(function, unlike_a_thread(scope.bound_to))
    elif name and name not in FORKS:
        text = scope.source.excerpt(argument.span, _LONGEST_ARGUMENT) if argument else ""
        if " " in text and text[0] not in '(["':
            text = f"({text})"
        _label(function, f"{name} {text}".rstrip())


def label_fork(scope: Scope, action: Expr, name: str) -> None:
    """In `name <- action`, a thread that the action starts is called by that name."""
    head = action.function if isinstance(action, Apply) else action
    if _library_function(scope, head) in FORKS:
        _label(head, name)


def maker_in(e: Expr) -> Expr | None:
    """The `newMVar` of `unsafePerformIO (newMVar x)`, or the like."""
    if not (isinstance(e, Apply) and library_name(e.function) == "unsafePerformIO"):
        return None
    e = e.arguments[-1]
    while isinstance(e, Apply) and library_name(e.function) in ("fmap", "<$>"):
        e = e.arguments[-1]
    head = e.function if isinstance(e, Apply) else e
    return head if library_name(head) in _MAKERS else None


def label_variable(body: Expr, name: str) -> None:
    """In `name = unsafePerformIO (newMVar x)`, the MVar is called by that name."""
    if maker := maker_in(body):
        _label(maker, unlike_a_thread(name))
