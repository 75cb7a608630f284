"""The rewrites that Theorems 2.4 and 4.2 call correct, at random places in generated programs.

    python -m tests.chfcheck.checks.equivalence.rewrites PAIRS CONTEXTS

searches that many pairs of each kind, with that many contexts each.
"""

import sys
from collections import Counter
from functools import partial
from itertools import count, islice
from random import Random

from calculus import transformations
from calculus.machinery.names import MAIN, WILDCARD, Names
from calculus.processes import Binding, Module, Process, Thread
from calculus.terms import FUNCTIONAL_VALUES, Action, App, Case, Con, Lam, Letrec, Seq, Var
from chfcheck.checks.equivalence.pairs import pair_of
from chfcheck.checks.equivalence.search import Settings, find_context
from chfcheck.checks.fuzzing import generate
from chfcheck.languages.chf.program import ChfProgram
from translations.sigma import simplify

_LONGEST_WALK = 30


def reduction(rule, p):
    """The standard reductions by that rule, with ν for the names that they make."""
    semantics = ChfProgram(Module(p, ())).semantics("chf")
    for step in semantics.steps(semantics.start()):
        if step.rule == rule:
            after = semantics.process(step.state.components).components
            yield Process(after, p.restricted | after.keys() - p.components.keys())


def in_any_context(rule, p):
    """A rule gives an expression and new bindings. These stay local if they have to."""
    bound = [x for c in p.components.values() for node in c.walk() for x in node.binders()]
    names = Names([*p.names(), *bound])
    for name, component in p.components.items():
        for node, local, plug in _places(component, frozenset(), lambda node: node):
            if (result := rule(node, p, local, names.fresh)) is None:
                continue
            e, bindings = result
            if any(not local.isdisjoint(value.free()) for value in bindings.values()):
                e, bindings = Letrec(tuple(bindings.items()), e), {}
            new = {x: Binding(value) for x, value in bindings.items()}
            if name not in new:
                made = new.keys() - p.components.keys()
                yield Process({**p.components, name: plug(e), **new}, p.restricted | made)


def _places(node, local, plug):
    """Each subterm, with the names that are bound around it and a function that replaces it."""
    yield node, local, plug
    for index, part in enumerate(node.parts()):
        around = partial(lambda index, new: plug(node.with_part(index, new)), index)
        yield from _places(part, local.union(node.binders()), around)


def _shared(names, values, body, fresh):
    renaming = {x: fresh("y" if x == WILDCARD else x) for x in names}
    terms = {x: Var(y) for x, y in renaming.items()}
    return body.substitute(terms), {renaming[x]: v for x, v in zip(names, values, strict=True)}


def _value_of(node, p, local):
    if isinstance(node, Var) and node.name not in local:
        binding = p.components.get(node.name)
        if isinstance(binding, Binding) and local.isdisjoint(binding.free()):
            return binding.expr


def cp(node, p, local, fresh):
    if isinstance(value := _value_of(node, p, local), Lam | Var):
        return value, {}


def cpcx(node, p, local, fresh):
    if isinstance(value := _value_of(node, p, local), Con | Action):
        arguments = {fresh("y"): part for part in value.parts()}
        copy = value.rebuild([Var(y) for y in arguments])
        return copy, {node.name: copy, **arguments}


def lbeta(node, p, local, fresh):
    match node:
        case App(Lam(x, body), argument):
            return _shared([x], [argument], body, fresh)


def case(node, p, local, fresh):
    match node:
        case Case(Con(constructor, fields), alternatives):
            (taken,) = [alt for alt in alternatives if alt.constructor == constructor]
            return _shared(taken.variables, fields, taken.body, fresh)


def seq(node, p, local, fresh):
    if isinstance(node, Seq) and isinstance(node.first, FUNCTIONAL_VALUES):
        return node.second, {}


def mkbinds(node, p, local, fresh):
    if isinstance(node, Letrec) and local.isdisjoint(node.free()):
        terms = {x: Var(fresh(x)) for x in node.binders()}
        bindings = {terms[x].name: e.substitute(terms) for x, e in node.bindings}
        return node.body.substitute(terms), bindings


CORRECT = {
    **{rule: partial(reduction, rule) for rule in ("lunit", "nmvar", "fork", "unIO")},
    **{
        rule.__name__: partial(in_any_context, rule)
        for rule in (cp, cpcx, lbeta, case, seq, mkbinds)
    },
    **{name: getattr(transformations, name) for name in ("gcp", "cpx", "cpcxxL", "gc")},
    "sigma": lambda p: [simplify(p)],
}
INCORRECT = {rule: partial(reduction, rule) for rule in ("tmvar", "pmvar")}


def pairs(rewrite, seed):
    """Without end: a state of a generated program, opened up, and the same after the rewrite."""
    for number in count():
        module, random = generate(seed, number, exceptions="never"), Random(f"{seed}/{number}")
        states = _walk(module, random)
        random.shuffle(states)
        for state in states:
            before = _opened(state, random)
            if results := list(islice(rewrite(before), 20)):
                yield pair_of(before, random.choice(results), module.declarations)
                break


def _walk(module, random):
    semantics = ChfProgram(module).semantics("chf")
    states = [semantics.start()]
    while len(states) < _LONGEST_WALK and (steps := semantics.steps(states[-1])):
        states.append(random.choice(steps).state)
    return [semantics.process(state.components) for state in states]


def _opened(p, random):
    """A context can do little with a closed program, so names go public and components go."""
    components = dict(p.components)
    if MAIN in components and random.random() < 0.7:
        components[Names(p.names()).fresh("result")] = Thread(components.pop(MAIN).expr)
    kept = {x: c for x, c in components.items() if isinstance(c, Thread) or random.random() < 0.85}
    return Process(kept, frozenset([x for x in kept if x != MAIN and random.random() < 0.3]))


def campaign(pair_count, context_count):
    for seed, (name, rewrite) in enumerate({**CORRECT, **INCORRECT}.items()):
        tally = Counter()
        for pair in islice(pairs(rewrite, seed), pair_count):
            result = find_context(pair, Settings(count=context_count))
            tally.update(tried=result.tried, undecided=result.undecided, told=bool(result.witness))
        print(f"{name:8} {dict(tally)}", flush=True)


if __name__ == "__main__":
    campaign(*map(int, sys.argv[1:]))
