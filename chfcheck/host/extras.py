"""Libraries that are installed only on request."""

import importlib
from typing import Any

from calculus.machinery.errors import InputError


def require_extra(module: str, extra: str, purpose: str) -> Any:
    """The module, or an InputError of one line that says what to install."""
    try:
        return importlib.import_module(module)
    except ImportError:
        raise InputError(f"{purpose} needs an extra: pip install 'chfcheck[{extra}]'") from None
