"""Tracing programs that are given as text, and a plain search to hold the traces against."""

import heapq
from itertools import count

import networkx

import chfcheck
from tests.commands import EXAMPLES


def traced(text, path="program.chf", variant=None, **options):
    return chfcheck.trace(chfcheck.load(path, text=text, variant=variant), **options)


def example(name, variant=None, **options):
    return traced((EXAMPLES / name).read_text("utf-8"), name, variant, **options)


def told(rows):
    return [f"{row.thread} {row.text}" for row in rows]


def replayed(semantics, steps, name=str):
    """The states along the steps. Each must be one that the plain rules offer."""
    states = [semantics.start()]
    for step in steps:
        offered = semantics.steps(states[-1])
        (taken,) = [s for s in offered if (name(s.thread), s.rule, s.output) == step[:3]]
        states.append(taken.state)
    return states


class TooLarge(Exception):
    pass


class Oracle:
    """The whole graph of a program, made from `steps` alone. Threads keep their names."""

    def __init__(self, semantics, most_states):
        self.semantics = semantics
        self.start = self.key(semantics.start())
        self.graph = networkx.MultiDiGraph()
        self.graph.add_node(self.start)
        self.successful, self._alike = set(), {}
        pending = [(self.start, semantics.start())]
        while pending:
            source, state = pending.pop()
            if len(self.graph) > most_states or len(state.components) > 200:
                raise TooLarge
            self._alike[semantics.key(state)] = source
            if semantics.is_successful(state):
                self.successful.add(source)
            for step in self._counted_steps(state):
                if (target := self.key(step.state)) not in self.graph:
                    pending.append((target, step.state))
                self.graph.add_edge(source, target, thread=step.thread, output=step.output)
        hopeful = [networkx.ancestors(self.graph, key) for key in self.successful]
        self.doomed = set(self.graph) - self.successful.union(*hopeful)

    def key(self, state):
        return self.semantics.history(state).key()

    def is_doomed(self, state):
        """The graph lacks the states in which a thread is part-way through copying variables."""
        pending, seen = [state], set()
        while pending:
            key = self.semantics.key(state := pending.pop())
            if key in self._alike and self._alike[key] not in self.doomed:
                return False
            if key not in self._alike and key not in seen:
                if self.semantics.is_successful(state):
                    return False
                seen.add(key)
                pending += [step.state for step in self._counted_steps(state)]
        return True

    def _counted_steps(self, state):
        for first in self.semantics.steps(state):
            copied, step = self._after_copying(state, first)
            if step:
                yield step
            if copied is not state:
                # A masked thread can be hit once it has copied the name that it blocks at.
                others = [s for s in self.semantics.steps(copied) if s.thread != first.thread]
                onward = [self._after_copying(copied, other)[1] for other in others]
                yield from [s for s in onward if s and first.thread in s.detail.effect.writes]

    def _after_copying(self, state, step):
        while step and step.copies_variable:
            state = step.state
            step = next((s for s in self.semantics.steps(state) if s.thread == step.thread), None)
        return state, step

    def best(self, goals, text=None):
        """The fewest steps to a goal and, for that length, the fewest switches."""
        order, seen = count(), set()
        queue = [(0, 0, next(order), self.start, None, "")]
        while queue:
            length, switches, _, key, last, printed = heapq.heappop(queue)
            if key in goals and text in (None, printed):
                return length, switches
            if (key, last, printed) in seen:
                continue
            seen.add((key, last, printed))
            for _, target, edge in self.graph.out_edges(key, data=True):
                longer = "" if text is None else printed + edge["output"]
                if (text or "").startswith(longer):
                    cost = length + 1, switches + (last not in (None, edge["thread"]))
                    heapq.heappush(queue, (*cost, next(order), target, edge["thread"], longer))
