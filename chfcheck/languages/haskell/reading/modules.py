"""Whole texts: the user's file, and the library."""

from functools import cache, partial

from calculus.machinery.errors import InputError
from chfcheck.languages.haskell.entities import DEFAULT_FIXITY, Binding, Foreign
from chfcheck.languages.haskell.reading import classes, datatypes, deriving, trees
from chfcheck.languages.haskell.reading.bindings import (
    Declarations,
    check_signatures,
    make_binding,
    sort_declarations,
)
from chfcheck.languages.haskell.reading.extensions import read_extensions
from chfcheck.languages.haskell.reading.imports import EXPORTS, LIBRARY, read_imports
from chfcheck.languages.haskell.reading.scope import Namespace, Scope
from chfcheck.languages.haskell.reading.source import Source
from chfcheck.languages.haskell.reading.trees import Node
from chfcheck.languages.haskell.reading.types import read_signature, read_type
from chfcheck.languages.haskell.refusals import Unsupported
from chfcheck.languages.haskell.syntax import Refused

_CLASSES_OF_TUPLES = ("Eq", "Ord", "Bounded", "Show", "Read")
_WIDEST_TUPLE_WITH_INSTANCES = 15
_UNSUPPORTED = {
    "foreign_import": "the foreign function interface",
    "foreign_export": "the foreign function interface",
    "pattern_synonym": "a pattern synonym",
    "type_family": "a type family",
    "type_instance": "a type family",
    "data_family": "a data family",
    "data_instance": "a data family",
}


@cache
def library() -> Namespace:
    """All of library/*.hs as one namespace. Only its names are read here."""
    files = [path for path in sorted(LIBRARY.glob("*.hs")) if path != EXPORTS]
    source = Source("\n".join([p.read_text(encoding="utf-8") for p in files]), has_places=False)
    top = Namespace()
    top.extensions = frozenset({"ScopedTypeVariables"})
    top.inlined = {text.strip("()"): kind == "INLINE" for kind, text, _ in source.pragmas}
    _declare(Scope(top, source), trees.parts(trees.field(trees.parse(source), "declarations")))
    for name in _CLASSES_OF_TUPLES:
        top.instance_readers[name] += [
            partial(deriving.derive_for_tuple, top, name, width)
            for width in range(2, _WIDEST_TUPLE_WITH_INSTANCES + 1)
        ]
    return top


def read_module(source: Source) -> Namespace:
    top = Namespace(library())
    top.extensions = read_extensions(source)
    root = trees.parse(source, top.extensions)
    for header in trees.parts(root):
        if header.type == "header":
            top.name = trees.text(trees.field(header, "module"))
    imports = trees.parts(trees.optional(root, "imports"))
    top.imports = read_imports(imports, "NoImplicitPrelude" not in top.extensions)
    _declare(Scope(top, source), trees.parts(trees.optional(root, "declarations")))
    if "main" not in top.values:
        raise InputError("the file does not define `main`")
    return top


def _declare(scope: Scope, nodes: list[Node]) -> None:
    declarations = sort_declarations(scope, nodes)
    for node in declarations.others:
        try:
            _declare_other(scope.outermost(), node, declarations)
        except Unsupported as refusal:
            scope.top.refusals.append(refusal)
            scope.top.refused_declaration = scope.top.refused_declaration or refusal
    check_signatures(scope, declarations)
    if declarations.forced:
        node = declarations.equations[declarations.forced[0]].nodes[0]
        raise scope.error("a binding at the top level cannot have a bang", node)
    for name, equations in declarations.equations.items():
        make = partial(_global, scope.outermost(), declarations, name)
        scope.top.values.declare(name, scope.place(equations.nodes[0]), make)


def _declare_other(scope: Scope, node: Node, declarations: Declarations) -> None:
    top = scope.top
    match node.type:
        case "data_type" | "newtype":
            data = datatypes.declare_data(scope, node, declarations.fixities)
            for name, strategy in deriving.derived_classes(node):
                readers = top.instance_readers.setdefault(trees.name_of(name)[1], [])
                readers.append(partial(deriving.derive, scope, data, name, strategy))
        case "type_synonym":
            datatypes.declare_synonym(scope, node)
        case "class":
            classes.declare_class(scope, node, declarations.fixities)
        case "instance" | "deriving_instance":
            read = classes.read_instance if node.type == "instance" else deriving.derive_standalone
            class_name = trees.name_of(trees.field(trees.head_of(node), "name"))[1]
            if class_name != "Typeable" or node.type == "instance":
                top.instance_readers.setdefault(class_name, []).append(partial(read, scope, node))
        case "default_types":
            top.read_defaults = lambda: [read_type(scope, t, {}) for t in trees.parts(node)]
        case "foreign_import" if top is top.library:
            name_node = trees.parts(trees.field(node, "signature"))[0]
            value_name = trees.name_of(name_node)[1]
            top.values.declare(value_name, None, partial(_foreign, scope, node, declarations))
        case "top_splice" if "TemplateHaskell" in top.extensions:
            raise scope.unsupported(node, "Template Haskell")
        case "top_splice":
            raise scope.error("syntax error: an expression cannot stand at the top level", node)
        case _:
            raise scope.unsupported(node, _UNSUPPORTED.get(node.type, ""))


def _global(scope: Scope, declarations: Declarations, name: str) -> Binding:
    try:
        binding = make_binding(scope, declarations, name)
    except Unsupported as refusal:
        scope.top.refusals.append(refusal)
        fixity = declarations.fixities.get(name, DEFAULT_FIXITY)
        read = partial(Refused, refusal)
        binding = Binding(name, refusal.place, fixity, read=read, has_parameters=True)
    binding.is_global = True
    return binding


def _foreign(scope: Scope, node: Node, declarations: Declarations) -> Foreign:
    name_node, type_node = trees.parts(trees.field(node, "signature"))
    name = trees.name_of(name_node)[1]
    return Foreign(
        name,
        fixity=declarations.fixities.get(name, DEFAULT_FIXITY),
        scheme=read_signature(scope, type_node)[0],
        operation=trees.text(trees.field(node, "entity")).strip('"'),
    )
