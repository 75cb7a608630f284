"""Reading what only a run can make: the guards, and `t id z`."""

import re
from dataclasses import replace

from calculus.notation.reader import read_fragment
from calculus.processes import Identity
from calculus.terms import PRIMITIVES, Catching, Masking, Running

_FORMS = {**PRIMITIVES, **{g.primitive.name: g.primitive for g in (Catching, Masking, Running)}}


def read_running(text):
    _, process = read_fragment(text.replace(" id ", " m "), (), _FORMS)
    ids = {t: Identity(process.components[t].content) for t in re.findall(r"(\w+) id ", text)}
    return replace(process, components={**process.components, **ids})
