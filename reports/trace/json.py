"""A trace as JSON. docs/traces.md lists the fields."""

from __future__ import annotations

import json
from typing import Any

from reports.trace.data import Detail, Run, Trace


def render(trace: Trace, detail: Detail = "summary") -> str:
    return json.dumps(as_json(trace), indent=2) + "\n"


def as_json(trace: Trace) -> dict[str, Any]:
    return {
        "format": 1,
        "path": trace.path,
        "to": trace.to,
        "status": trace.status,
        "message": trace.message,
        "runs": [_run(run) for run in trace.runs],
    } | ({"bugs": trace.bugs} if trace.bugs else {})


def _run(run: Run) -> dict[str, Any]:
    start, *states = run.texts()
    steps: list[dict[str, Any]] = [
        {
            "thread": step.thread,
            "rule": step.rule,
            "state": state,
            "output": step.output,
            "copies_variable": step.copies_variable,
        }
        for step, state in zip(run.steps, states, strict=True)
    ]
    for step, match in zip(steps, run.matches, strict=False):
        step["calculus"] = {"rule": match.rule or None, "mismatch": match.fault or None}
    turn, ending = run.turn, run.ending
    loop_start = len(steps) if not ending or ending.loop_start is None else ending.loop_start
    return {
        "on": run.on,
        "output": run.output,
        "reduce": run.reduce,
        "shortest": run.shortest,
        "length": run.length,
        "switches": run.switches,
        "start": start,
        "steps": steps[: run.goal],
        "summary": [
            {
                "step": r.step,
                "thread": r.thread,
                "kind": r.kind,
                "text": r.text,
                "line": r.line or None,
            }
            for r in run.rows
        ],
        "point_of_no_return": turn
        and {
            "step": turn.step,
            "exact": turn.exact,
            "instead": [{"thread": step.thread, "rule": step.rule} for step in turn.alternative],
        },
        "ending": ending
        and {
            "steps": steps[run.goal : loop_start],
            "loop": steps[loop_start:],
            "reasons": [{**r._asdict(), "line": r.line or None} for r in ending.reasons],
            "cycle": list(ending.cycle),
        },
        "parting": list(run.parting),
        "notes": list(run.notes),
    }
