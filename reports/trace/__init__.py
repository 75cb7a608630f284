"""Traces as text, JSON, Markdown, LaTeX and a web page."""

import importlib
from typing import get_args

from reports.trace.data import Detail, Trace

FORMATS = ("text", "json", "markdown", "latex", "html")


def render(trace: Trace, format: str = "text", detail: Detail = "summary") -> str:
    """JSON and the page hold every step, whatever the detail."""
    if format not in FORMATS:
        raise ValueError(f"there is no format {format!r}; there are {', '.join(FORMATS)}")
    if detail not in get_args(Detail):
        raise ValueError(f"there is no detail {detail!r}; there are {', '.join(get_args(Detail))}")
    module = importlib.import_module(f"reports.trace.{'terminal' if format == 'text' else format}")
    text: str = module.render(trace, detail)
    return text
