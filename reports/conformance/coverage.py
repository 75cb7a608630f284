"""Which rules of each side the programs of a report fire, and which they never do."""

from __future__ import annotations

from dataclasses import dataclass, field

from reports.conformance.data import Report
from reports.conformance.wording import counted


@dataclass
class SideCoverage:
    name: str
    programs: dict[str, int] = field(default_factory=dict)
    """For each rule, how many fire it."""
    sampled: int = 0
    """The programs of which only some schedules were tried."""

    @property
    def fired(self) -> dict[str, int]:
        return {rule: count for rule, count in self.programs.items() if count}

    @property
    def never_fired(self) -> list[str]:
        return [rule for rule, count in self.programs.items() if not count]

    @property
    def title(self) -> str:
        return f"{len(self.fired)} of {counted(len(self.programs), 'rule')} fired on {self.name}"

    @property
    def sentences(self) -> list[str]:
        fired = ", ".join([f"{rule} {count:,}" for rule, count in self.fired.items()])
        told = [f"never fired: {', '.join(self.never_fired)}"] if self.never_fired else []
        told += [f"fired, by so many programs: {fired}"] if fired else []
        if self.sampled and self.never_fired:
            told.append(f"only some schedules were tried of {counted(self.sampled, 'program')}")
        return told


def coverage_of(report: Report) -> list[SideCoverage]:
    sides: dict[str, SideCoverage] = {}
    for side in (side for program in report.programs for side in program.sides):
        if side.coverage:
            total = sides.setdefault(side.name, SideCoverage(side.name))
            total.sampled += not side.coverage.complete
            for rule, has_fired in side.coverage.rules:
                total.programs[rule] = total.programs.get(rule, 0) + has_fired
    return list(sides.values())
