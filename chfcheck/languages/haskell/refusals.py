"""Refusals of programs that GHC may well accept."""

from calculus.machinery.errors import InputError, Place


class Unsupported(InputError):
    """The program uses something outside the subset. That does no harm unless `main` reaches it."""


def unsupported(what: str, place: Place | None, advice: str = "") -> Unsupported:
    return Unsupported(f"unsupported: {what}" + (f"; {advice}" if advice else ""), place)
