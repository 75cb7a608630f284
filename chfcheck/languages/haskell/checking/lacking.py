"""The instances that GHC's libraries have and ours lacks. To need one is no type error."""

from chfcheck.languages.haskell.types import Constraint, spine

# For each class, the type constructors. A number stands for the tuples of that width.
LACKING = {
    "Applicative": "3 4 Down Dual Product Sum",
    "Bifunctor": "4 5 6 7",
    "Bits": "Down Identity Natural",
    "Enum": "Identity",
    "FiniteBits": "Down Identity",
    "Floating": "Down Identity",
    "Foldable": "Dual",
    "Fractional": "Down Identity",
    "Functor": "4 Handler",
    "Integral": "Identity",
    "IsString": "Identity",
    "Monad": "3 4 Down Dual Product Sum",
    "MonadFix": "Down Dual First Last Product STM Sum",
    "Monoid": "5",
    "NFData": "6 7 8 9 ExitCode IORef MVar MaskingState ThreadId TypeRep Unique",
    "PrintfType": "->",
    "Read": "Down Identity",
    "Real": "Down Identity",
    "RealFloat": "Down Identity",
    "RealFrac": "Down Identity",
    "Semigroup": "5",
    "Show": "TextEncoding",
    "Traversable": "Dual First Last Product Sum",
}


def is_lacking(constraint: Constraint) -> bool:
    head = spine(constraint.type)[0]
    is_own = constraint.of.place or getattr(head, "place", None)
    name = getattr(head, "name", "")
    name = str(len(name) - 1) if name.startswith("(,") else name
    return not is_own and name in LACKING.get(constraint.of.name, "").split()
