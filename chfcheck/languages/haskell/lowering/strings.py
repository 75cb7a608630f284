"""Output needs a list of characters packed into one literal. Often no list need be built."""

from typing import NamedTuple

from calculus.terms import App, Case, Con, Expr, Letrec, Lit, Prim, Var


class Strings(NamedTuple):
    """The names of three of the library's functions, the last at [Char]."""

    pack: str
    unpack: str
    append: str

    def packed(self, e: Expr) -> Expr:
        """pack e. Packing forces all of a list from left to right, and so does `++` on literals."""
        match e:
            case App(Var(self.unpack), literal):
                return literal
            case App(App(Var(self.append), left), right):
                return _joined(self.packed(left), self.packed(right))
            case Con("Nil"):
                return Lit("")
            case Con("Cons", (Lit(character), rest)):
                return _joined(Lit(str(character)), self.packed(rest))
            case Con("Cons", (character, rest)):
                return _joined(Prim("singleton", (character,)), self.packed(rest))
            case Letrec(bindings, body):
                return Letrec(bindings, self.packed(body), place=e.place)
            case Case(scrutinee, alternatives):
                branches = [a.rebuild([self.packed(a.body)]) for a in alternatives]
                return Case(scrutinee, tuple(branches), place=e.place)
        return App(Var(self.pack), e)


def _joined(left: Expr, right: Expr) -> Expr:
    match left, right:
        case (Lit(""), e) | (e, Lit("")):
            return e
        case Lit(str(first)), Lit(str(second)):
            return Lit(first + second)
        case Lit(), Prim("++", (Lit() as second, rest)):
            return _joined(_joined(left, second), rest)
        case Prim("++", (rest, Lit() as first)), Lit():
            return _joined(rest, _joined(first, right))
    return Prim("++", (left, right))
