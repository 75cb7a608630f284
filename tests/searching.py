"""Searching programs that are given as text."""

import pytest

from calculus.notation.reader import read_module
from calculus.typecheck.inference import check_module
from chfcheck.languages.chf.program import ChfProgram
from chfcheck.languages.chf.variants.variant import STANDARD
from chfcheck.search.levels import search
from chfcheck.search.limits import Limits
from chfcheck.search.outputs import outputs_of

on_both_sides = pytest.mark.parametrize("side", ["chf", "ciom1"])
at_every_level = pytest.mark.parametrize("level", ["none", "private", "full"])


def semantics_of(text, side, variant=STANDARD):
    module = read_module(text)
    check_module(module)
    return ChfProgram(module, variant).semantics(side)


def explored(text, side, level, **limits):
    """The raw search: no spot run tries it."""
    return search(semantics_of(text, side), level, Limits(spot_runs=0, **limits))


def behaviour(text, side, level, **limits):
    """May, should, and the first few outputs."""
    found = explored(text, side, level, **limits)
    return found.may, found.should, outputs_of(found, Limits()).shortest(20)[0]
