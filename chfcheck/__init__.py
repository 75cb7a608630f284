"""Checks that the CHF calculus and the CIOM1 machine agree, on every schedule."""

import importlib
from typing import TYPE_CHECKING, Any

from chfcheck.host.version import __version__ as __version__

if TYPE_CHECKING:
    from calculus.machinery.errors import InputError
    from chfcheck.api import check, load, trace
    from chfcheck.languages.chf.variants.variant import Variant

__all__ = ["InputError", "Variant", "check", "load", "trace"]

# Each is imported when it is first used, so that a command loads only what it needs.
_HOMES = {
    "InputError": "calculus.machinery.errors",
    "Variant": "chfcheck.languages.chf.variants.variant",
}


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES.get(name, "chfcheck.api")), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
