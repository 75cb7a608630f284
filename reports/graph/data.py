"""A state graph as data."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

Outlook = Literal["successful", "safe", "at-risk", "doomed", "undecided", "unexplored"]

MEANINGS: dict[Outlook, str] = {
    "successful": "the program has finished",
    "safe": "success stays within reach, whatever happens",
    "at-risk": "success is within reach, and so is doom",
    "doomed": "success is out of reach",
    "undecided": "depends on unexplored states",
    "unexplored": "a limit stopped the search here",
}


class Node(NamedTuple):
    outlook: Outlook
    state: str
    why: Sequence[str] = ()
    """At a doomed state with no edge: who waits for what, and who loops."""


class Edge(NamedTuple):
    """The thread and the rule are those of the step that gives the edge its name."""

    source: int
    target: int
    thread: str
    rule: str
    event: str = ""
    """What others can see of that step, as in "takes left"."""
    output: str = ""
    steps: int = 1
    """How many it stands for, without those that only copy a variable."""

    @property
    def step(self) -> str:
        return f"{self.thread}: {self.rule}" if self.thread else self.rule

    @property
    def label(self) -> str:
        return f"{self.thread} {self.event}" if self.event else self.step


@dataclass(frozen=True, kw_only=True)
class StateGraph:
    """Node 0 is the start."""

    path: str
    on: str
    reduce: str
    nodes: Sequence[Node]
    edges: Sequence[Edge]
    limit: str | None
    """What left states unexplored."""

    def is_fatal(self, edge: Edge) -> bool:
        outlooks = self.nodes[edge.source].outlook, self.nodes[edge.target].outlook
        return outlooks == ("at-risk", "doomed")
