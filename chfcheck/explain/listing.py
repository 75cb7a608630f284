"""What the rules say, taken from their docstrings, so that a listing cannot drift from the code."""

import inspect
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

from calculus.datatypes import Type
from calculus.machinery.table import Table
from calculus.primitives import Primitive
from calculus.rules import PAPER_RULES
from chfcheck.languages.chf.variants import built_in
from chfcheck.languages.chf.variants.variant import STANDARD, Variant
from chfcheck.languages.loading import related_system
from chfcheck.search.protocol import Entry
from machine import ciom1, iom1, m1
from machine.ciom1 import CIOM1
from machine.ciom3.rules import RULES as CIOM3
from machine.iom1 import IOM1
from machine.m1 import M1
from reports.rules import Rule, Section
from translations import rho, sigma

SYSTEMS = {"cgr": "cgr", "mocaml": "moc"}
"""The related systems, with the suffix of each."""

_Functions = Mapping[str, Callable[..., Any]]

_CALCULUS_EXTENSIONS = STANDARD.calculus.keys() - PAPER_RULES.keys()
_MACHINE_EXTENSIONS = CIOM1.rules.keys() - {*m1.PAPER_RULES, *iom1.PAPER_RULES, *ciom1.PAPER_RULES}
_SIGMA_EXTENSIONS = sigma.SIGMA.keys() - sigma.PAPER_CASES.keys()
_RHO_EXTENSIONS = rho.RHO.keys() - rho.PAPER_CASES.keys()


def chf_sections(variant: Variant = STANDARD) -> list[Section]:
    machine = _rules(variant.machine, STANDARD.machine, _MACHINE_EXTENSIONS)

    def layer(rule: Rule) -> str:
        if rule.name in M1.rules:
            return "m1"
        return "iom1" if rule.name in IOM1.rules or rule.name not in CIOM1.rules else "ciom1"

    def of(name: str) -> tuple[Rule, ...]:
        return tuple([rule for rule in machine if layer(rule) == name])

    calculus = _rules(variant.calculus, STANDARD.calculus, _CALCULUS_EXTENSIONS)
    added = [p for name, p in variant.vocabulary.items() if name not in STANDARD.vocabulary]
    return [
        *[Section("primitives", "New primitives", tuple(map(_declared, added)))] * bool(added),
        Section(
            "contexts", "Reduction contexts", _rules(variant.contexts, STANDARD.contexts, ["G"])
        ),
        Section("chf", "CHF, the calculus", calculus),
        Section("m1", "M1, the machine for pure expressions", of("m1")),
        Section("iom1", "IOM1, which adds MVars and monadic actions", of("iom1")),
        Section("ciom1", "CIOM1, which adds threads", of("ciom1")),
        *[Section("ciom3", "CIOM3, with closures and de Bruijn indices", _rules(CIOM3, CIOM3))]
        * (not variant.without_ciom3),
        Section(
            "sigma",
            "σ, which simplifies a process",
            _rules(variant.sigma, STANDARD.sigma, _SIGMA_EXTENSIONS),
        ),
        Section(
            "rho",
            "ρ, from a machine state to a process",
            _rules(variant.rho, STANDARD.rho, _RHO_EXTENSIONS),
        ),
        _variants(built_in()),
    ]


def related_sections(system: str) -> list[Section]:
    package = related_system(SYSTEMS[system])
    title = (package.__doc__ or system).strip().removesuffix(".")
    return [Section(system, title, _entries(package.rules())), _variants(package.variants())]


def _declared(primitive: Primitive) -> Rule:
    from calculus.notation.printer import show_type

    whole = primitive.result
    for operand in reversed(primitive.operands):
        whole = Type("->", (operand, whole))
    forced = " and ".join([str(index + 1) for index in primitive.forced])
    remark = f"It forces operand {forced}." if forced else ""
    return Rule(primitive.name, f"{primitive.name} :: {show_type(whole, True)}", remark, True, True)


def _variants(entries: Iterable[Entry]) -> Section:
    return Section("variants", "Variants, for --variant NAME", _entries(entries))


def _entries(entries: Iterable[Entry]) -> tuple[Rule, ...]:
    return tuple([Rule(entry.name, entry.text) for entry in entries])


def _rules(
    table: Table[Any], standard: _Functions, extensions: Collection[str] = ()
) -> tuple[Rule, ...]:
    rules = []
    for name, function in table.items():
        statement, _, remark = (inspect.getdoc(function) or "(no docstring)").partition("\n\n")
        role = table.role(name)
        changed = inspect.unwrap(function) is not standard.get(role)
        rules.append(Rule(name, statement, remark, role in extensions, changed))
    return tuple(rules)
