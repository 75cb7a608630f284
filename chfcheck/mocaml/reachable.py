"""All that an expression can become."""

from collections.abc import Iterator, Mapping

from chfcheck.mocaml.focus import Focused, focus
from chfcheck.mocaml.terms import Term
from chfcheck.mocaml.transitions import Rule, Transition, transitions
from chfcheck.toolkit.bounds import admit


def reachable(
    start: Term, rules: Mapping[str, Rule], max_states: int
) -> Iterator[tuple[Focused, list[Transition], list[int]]]:
    """Each state once, nearest first, with its transitions and the positions of their targets.

    Raises LimitExceeded.
    """
    found = [focus(start)]
    positions = {found[0]: 0}
    for state in found:
        admit(len(found), max_states)
        moves = transitions(state.term, rules)
        targets = [focus(move.result, state.context) for move in moves]
        for target in targets:
            if positions.setdefault(target, len(found)) == len(found):
                found.append(target)
        yield state, moves, [positions[target] for target in targets]
