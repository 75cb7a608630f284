"""What can still become of each explored state."""

from typing import Any

from chfcheck.search.explorer import Exploration
from reports.graph.data import Outlook


def outlooks_of(exploration: Exploration[Any]) -> list[Outlook]:
    graph, doomed = exploration.graph, set(exploration.doomed)
    # In a reduced search cut short, a state can be undecided without being near the frontier.
    unsettled = [s for s in range(len(graph)) if not exploration.converging[s] and s not in doomed]
    at_risk, uncertain = graph.reaching(doomed, unsettled)
    successes = set(graph.successes)

    def outlook(state: int) -> Outlook:
        if state in successes:
            return "successful"
        if state in doomed:
            return "doomed"
        if not graph.is_expanded(state):
            return "unexplored"
        if at_risk[state] and exploration.converging[state]:
            return "at-risk"
        return "undecided" if uncertain[state] else "safe"

    return [outlook(state) for state in range(len(graph))]
