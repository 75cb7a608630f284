"""The result of a search as JSON. docs/equivalence.md lists the fields."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import asdict, replace
from typing import Any

from reports.equivalence.data import Comparison, LawResult
from reports.trace.json import as_json


def of_comparison(comparison: Comparison) -> dict[str, Any]:
    fields = asdict(replace(comparison, traces=()))
    fields["programs"] = [
        {"name": program["name"], "source": program["source"], **program["verdicts"]}
        for program in fields["programs"]
    ]
    return fields | {"traces": [as_json(trace) for trace in comparison.traces]}


def of_laws(laws: Sequence[LawResult]) -> list[dict[str, Any]]:
    return [
        {"path": law.path, "law": law.statement, "outcome": law.outcome}
        | of_comparison(law.comparison)
        for law in laws
    ]
