"""Terms and graphs as text that the reader reads back."""

from collections.abc import Iterable

from calculus.terms import App, Expr, Lam, Var
from chfcheck.languages.cgr.graphs import Graph
from chfcheck.languages.cgr.terms import Apply, Cell, Fork, Parallel, Rec
from chfcheck.languages.common.printing import Form, Piece, render

_OPEN, _OPERATOR, _APPLICATION, _ATOM = range(4)
_PIECES_IN_A_LABEL = 24


def show_term(term: Expr) -> str:
    return render([(term, _OPEN)], _form)


def show_graph(graph: Graph) -> str:
    """The root comes first, because the reader takes the first written node for it."""
    local = [x for x in graph.nodes if x not in graph.written]
    nodes = render(_nodes([(x, graph.nodes[x]) for x in (*graph.written, *local)]), _form)
    return f"nu {' '.join(local)}. ({nodes})" if local else nodes


def label_of(cell: Cell) -> str:
    """For a drawing: in the paper's symbols, and cut short if it is long."""
    text = render([(cell.term, _OPEN)], _form, _PIECES_IN_A_LABEL)
    text = f"∇{text}" if type(cell.term) is Var else text.replace(" \\/ ", "∨").replace("\\", "λ")
    return _tag(cell) + text


def _tag(cell: Cell) -> str:
    return "!" if cell.tagged else "?"


def _nodes(nodes: Iterable[tuple[str, Cell]]) -> list[Piece[Expr]]:
    pieces: list[Piece[Expr]] = []
    for x, cell in nodes:
        pieces += (", ", f"{x} := {_tag(cell)}", (cell.term, _OPERATOR))
    return pieces[1:]


def _form(term: Expr) -> Form[Expr]:
    match term:
        case Var(x):
            return _ATOM, [x]
        case Lam(x, m):
            return _OPEN, [f"\\{x}. ", (m, _OPEN)]
        case Rec(nodes, m):
            return _OPEN, ["rec ", *(_nodes(nodes) or ["()"]), " in ", (m, _OPEN)]
        case Apply(m, n):
            return _OPERATOR, [(m, _ATOM), "@", (n, _ATOM)]
        case Fork(m, n):
            return _OPERATOR, [(m, _ATOM), " \\/ ", (n, _ATOM)]
        case App(m, n):
            return _APPLICATION, [(m, _APPLICATION), " ", (n, _ATOM)]
        case Parallel(m, n):
            return _APPLICATION, ["P ", (m, _ATOM), " ", (n, _ATOM)]
    raise AssertionError(f"{type(term).__name__} is no term of this calculus")
