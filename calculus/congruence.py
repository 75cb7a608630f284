"""Structural congruence, the least congruence with

    P1 | P2 ≡ P2 | P1          (P1 | P2) | P3 ≡ P1 | (P2 | P3)          νx1.νx2.P ≡ νx2.νx1.P
    P1 ≡ P2 if P1 =α P2        (νx.P1) | P2 ≡ νx.(P1 | P2) if x ∉ FV(P2)

A `Process` already hides order and the scope of ν. What is left is to find a bijection between
the restricted names under which the components are equal. No equation removes a ν, so one that
binds nothing still counts.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable

from calculus.machinery.nodes import allow_deep_terms
from calculus.processes import Process


def congruent(p: Process, q: Process) -> bool:
    """P ≡ Q"""
    if len(p.components) != len(q.components) or len(p.restricted) != len(q.restricted):
        return False
    allow_deep_terms()
    bijection = _Bijection(_Side(p), _Side(q))
    return all(
        bijection.pair(x, x) for x in p.components if x not in p.restricted
    ) and bijection.complete(p.components, q.components)


class _Side:
    """A process, and which of its names have a partner in the other."""

    def __init__(self, process: Process) -> None:
        self.components = process.components
        self.restricted = process.restricted
        self.paired: dict[str, int] = {}
        """Partners have the same number."""

    def clusters(self, names: Iterable[str]) -> list[dict[str, object]]:
        """The unpaired components in groups that share no unpaired name, with their signatures."""
        unpaired = [x for x in names if x not in self.paired]
        neighbours: dict[str, list[str]] = defaultdict(list)
        uses: Counter[str] = Counter()
        for x in unpaired:
            for y in self.components[x].free():
                if y in self.restricted and y not in self.paired:
                    neighbours[x].append(y)
                    neighbours[y].append(x)
                    uses[y] += 1
        clusters, seen = [], set()
        for first in unpaired:
            if first in seen:
                continue
            members = [first]
            seen.add(first)
            for x in members:
                new = [y for y in dict.fromkeys(neighbours[x]) if y not in seen]
                seen.update(new)
                members += new
            # Pairing a component settles all that it reaches, so unused ones are tried first.
            members = sorted([x for x in members if x in self.components], key=uses.__getitem__)
            clusters.append({x: self._signature(x, uses) for x in members})
        return clusters

    def _signature(self, x: str, uses: Counter[str]) -> object:
        """What the component of x has in common with any partner that it could have."""
        component = self.components[x]
        names = [
            self.paired.get(y, -uses[y]) if y in self.restricted else y for y in component.free()
        ]
        return uses[x], component.shape(), tuple(names)


class _Bijection:
    def __init__(self, left: _Side, right: _Side) -> None:
        self._left, self._right = left, right

    def pair(self, x: str, y: str) -> bool:
        """Pair x with y, and so the names in their components, and so on. False on a conflict."""
        left, right = self._left, self._right
        pending = [(x, y)]
        while pending:
            x, y = pending.pop()
            if x in left.paired or y in right.paired:
                if left.paired.get(x) != right.paired.get(y):
                    return False
                continue
            is_bound = x in left.restricted
            if is_bound != (y in right.restricted) or (not is_bound and x != y):
                return False
            left.paired[x] = right.paired[y] = len(left.paired) + 1
            first, second = left.components.get(x), right.components.get(y)
            if first is None or second is None:
                if first is not second:
                    return False
            elif first.shape() is second.shape():
                pending += zip(first.free(), second.free(), strict=True)
            else:
                return False
        return True

    def complete(self, xs: Iterable[str], ys: Iterable[str]) -> bool:
        """Pair what is left of these components.

        Clusters do not constrain each other, so the first partner that fits one is as good as any.
        """
        ours, theirs = self._left.clusters(xs), self._right.clusters(ys)
        if len(ours) != len(theirs):
            return False
        candidates = defaultdict(list)
        for cluster in theirs:
            candidates[_census(cluster)].append(cluster)
        for cluster in ours:
            options = candidates[_census(cluster)]
            for index in reversed(range(len(options))):
                if self._pair_clusters(cluster, options[index]):
                    del options[index]
                    break
            else:
                return False
        return True

    def _pair_clusters(self, ours: dict[str, object], theirs: dict[str, object]) -> bool:
        """Guess a partner for one component of the rarest kind. A failure leaves no pairs."""
        counts = Counter(ours.values())
        x = min(ours, key=lambda x: counts[ours[x]])
        before = len(self._left.paired)
        for y, signature in theirs.items():
            if signature == ours[x]:
                if self.pair(x, y) and self.complete(ours, theirs):
                    return True
                while len(self._left.paired) > before:
                    self._left.paired.popitem()
                    self._right.paired.popitem()
        return False


def _census(cluster: dict[str, object]) -> object:
    return frozenset(Counter(cluster.values()).items())
