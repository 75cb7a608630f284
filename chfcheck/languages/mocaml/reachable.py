"""All that an expression can become."""

from collections.abc import Iterator, Mapping

from chfcheck.languages.common.bounds import admit
from chfcheck.languages.mocaml.focus import Focused, focus
from chfcheck.languages.mocaml.terms import Term
from chfcheck.languages.mocaml.transitions import Rule, Transition, transitions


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
