"""DOT as Graphviz draws it."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

MOST_STATES = 400
MOST_EDGES = 800

_STANDARD_ERROR = 2


def is_drawable(states: int, edges: int) -> bool:
    """Beyond this nobody can read the picture, and its layout soon takes minutes."""
    return states <= MOST_STATES and edges <= MOST_EDGES


def drawn(dot: str, pygraphviz: Any) -> str:
    """The module is an extra, so the caller imports it."""
    with _quietly():
        svg: bytes = pygraphviz.AGraph(string=dot).draw(format="svg", prog="dot")
    return svg.decode()


@contextmanager
def _quietly() -> Iterator[None]:
    """The fontconfig in pygraphviz's wheel warns about a newer system's settings, from C."""
    with open(os.devnull, "wb") as nowhere:
        kept = os.dup(_STANDARD_ERROR)
        os.dup2(nowhere.fileno(), _STANDARD_ERROR)
        try:
            yield
        finally:
            os.dup2(kept, _STANDARD_ERROR)
            os.close(kept)
