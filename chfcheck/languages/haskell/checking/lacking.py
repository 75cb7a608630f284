"""The instances that GHC's libraries have and ours lacks. To need one is no type error."""

from chfcheck.languages.haskell.types import Constraint, spine

# For each class, the type constructors. A number stands for the tuples of that width.
LACKING = {
    "Alternative": "ZipList",
    "Applicative": "3 4 Down Dual Product Sum",
    "Bifunctor": "4 5 6 7",
    "Bits": "Down Identity Natural",
    "Bounded": "Dual",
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
    "NFData": "5 6 7 8 9 All Any Dual ExitCode First IORef Int16 Int32 Int8 Last MVar "
    "MaskingState ThreadId TypeRep Unique Word Word16 Word32 Word64 Word8 ZipList",
    "PrintfType": "->",
    "Read": "All Any Down Dual First Identity Last Product Sum Text ZipList",
    "Real": "Down Identity",
    "RealFloat": "Down Identity",
    "RealFrac": "Down Identity",
    "Semigroup": "5",
    "Show": "Handle TextEncoding",
    "Traversable": "Dual First Last Product Sum",
}


def is_lacking(constraint: Constraint) -> bool:
    head = spine(constraint.type)[0]
    is_own = constraint.of.place or getattr(head, "place", None)
    name = getattr(head, "name", "")
    name = str(len(name) - 1) if name.startswith("(,") else name
    return not is_own and name in LACKING.get(constraint.of.name, "").split()
