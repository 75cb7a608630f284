"""Theorems 4.1.11 to 4.1.13, checked at every reachable expression under every selection."""

from collections.abc import Callable, Sequence
from itertools import combinations

from calculus.machinery.errors import LimitExceeded
from chfcheck.languages.mocaml.bugs import Variant
from chfcheck.languages.mocaml.evaluator import Reduction, under_every_selection
from chfcheck.languages.mocaml.printer import label_of, show
from chfcheck.languages.mocaml.reachable import reachable
from chfcheck.languages.mocaml.terms import Term
from chfcheck.languages.mocaml.transitions import Transition
from chfcheck.search.protocol import Claim

Evaluated = Sequence[tuple[str, Reduction]]

_PIECES_SHOWN = 120


def unique_labels(moves: Sequence[Transition], _: Evaluated) -> str | None:
    """e —rl→ e′ and e —rl′→ e′ under s imply rl = rl′."""
    for t, u in combinations(moves, 2):
        if t.result == u.result and _overlap(t.selection, u.selection) and not _alike(t, u):
            step = _described(max(t.selection, u.selection), t)
            return f"the rules give {step}, and also with the label {label_of(u.effect)}"
    return None


def transitions_are_evaluated(moves: Sequence[Transition], evaluated: Evaluated) -> str | None:
    """e —rl→ e′ under s implies that the evaluator takes e to e′ under s.

    No function can do so where R-Forkdeath1 and R-Forkdeath2 both apply. So the decisions that
    the transition ignores may be any that suit the evaluator.
    """
    for t in moves:
        if not any(_alike(t, r) for s, r in evaluated if _overlap(s, t.selection)):
            return f"the rules give {_described(t.selection, t)}, and the evaluator does not"
    return None


def evaluations_are_transitions(moves: Sequence[Transition], evaluated: Evaluated) -> str | None:
    """If the evaluator takes e to e′ under s, then e —rl→ e′ under s, where rl is what it ran."""
    for s, r in evaluated:
        if not any(_alike(t, r) for t in moves if s.startswith(t.selection)):
            return f"the evaluator gives {_described(s, r)}, and the rules do not"
    return None


THEOREMS: dict[str, Callable[[Sequence[Transition], Evaluated], str | None]] = {
    "Theorem 4.1.11": unique_labels,
    "Theorem 4.1.12": transitions_are_evaluated,
    "Theorem 4.1.13": evaluations_are_transitions,
}


def check_theorems(start: Term, variant: Variant, max_states: int) -> list[Claim]:
    refuted: dict[str, Claim] = {}
    checked = 0
    try:
        for (term, _), moves, _ in reachable(start, variant.rules, max_states):
            evaluated = under_every_selection(variant.evaluator, term)
            for name, theorem in THEOREMS.items():
                if name not in refuted and (fault := theorem(moves, evaluated)):
                    reason = f"from {show(term, _PIECES_SHOWN)}, {fault}"
                    refuted[name] = Claim(name, False, reason)
            checked += 1
        holds, reason = True, f"at every reachable expression ({checked:,})"
    except LimitExceeded as stop:
        holds, reason = None, f"no violation before the limit on {stop.limit}"
    return [refuted.get(name, Claim(name, holds, reason)) for name in THEOREMS]


def _overlap(a: str, b: str) -> bool:
    """Whether some selection starts with both lists of decisions."""
    return a.startswith(b) or b.startswith(a)


def _alike(a: Transition, b: Transition | Reduction) -> bool:
    return a.result == b.result and (
        a.effect is b.effect or label_of(a.effect) == label_of(b.effect)
    )


def _described(selection: str, step: Transition | Reduction) -> str:
    under = f"the decisions {' '.join(selection)}" if selection else "any selection"
    result = show(step.result, _PIECES_SHOWN)
    return f"a step with the label {label_of(step.effect)} to {result} under {under}"
