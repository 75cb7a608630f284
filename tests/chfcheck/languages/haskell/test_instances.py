"""Each instance that GHC has, of the library's classes and types, is there or is refused."""

import re

from chfcheck.languages.haskell.checking.lacking import LACKING
from chfcheck.languages.haskell.entities import Class, Data
from chfcheck.languages.haskell.reading.imports import exports, known_modules
from chfcheck.languages.haskell.reading.modules import library
from tests.chfcheck.languages.haskell import ghc

# Other types by the names of ours, and type operators.
NAMESAKES = re.compile(r"Semigroup\.(First|Last)|Functor\.(Sum|Product)|:[.+*]:")


def named_by(declaration):
    """The class of an instance, and its type constructor as LACKING spells it."""
    head = re.sub(r"[\w.-]+:(?=[A-Z])|([A-Z]\w*\.)+", "", declaration).split("=> ")[-1]
    of, _, t = re.sub(r"^instance (\[\w+\] )?(forall [^.]*\. )?", "", head).partition(" ")
    if "," in t:
        return of, str(t.count(",") + 1)
    return of, "->" if "->" in t else "[]" if t[0] == "[" else re.search(r"\(\)|\w+", t)[0]


def test_what_is_listed_as_lacking_is_what_ghc_has_besides():
    top = library()
    homes = {name: m for m in known_modules() for name in exports(m).children if name in top.types}
    classes, types = [
        [f"{m}.{name}" for name, m in homes.items() if isinstance(top.types.get(name), kind)]
        for kind in (Class, Data)
    ]
    declarations = ghc.instances(known_modules(), classes, types)
    lacking = {}
    del homes["Int64"]  # A synonym of Int here.
    for of, t in {named_by(d) for d in declarations if not NAMESAKES.search(d)}:
        if of in homes and (t in homes or not t[0].isalpha()):
            heads = [instance.constructor.name for instance in top.own_instances(of)]
            if (f"({',' * (int(t) - 1)})" if t.isdigit() else t) not in heads:
                lacking.setdefault(of, set()).add(t)
    assert lacking == {of: set(types.split()) for of, types in LACKING.items()}
