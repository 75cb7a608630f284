"""What tree-sitter is shown in place of the code: a text of the same length and the same shape.

Its grammar has all of GHC's extensions switched on. So it would read `f.g` as a field, `f $x` as a
splice, and a variable `rec` as a keyword. It lacks braces around a module and fixities in a `let`.
"""

import re

from chfcheck.languages.haskell.reading.tokens import STRING, TOKEN

# Under these, the grammar is right about such text, and can name what is unsupported.
_CLAIM_SYNTAX = frozenset(
    {
        "ImplicitParams",
        "MagicHash",
        "OverloadedLabels",
        "PatternSynonyms",
        "RecursiveDo",
        "DoRec",
        "TemplateHaskell",
        "TransformListComp",
        "UnboxedTuples",
    }
)
_NOT_KEYWORDS = (b"rec", b"mdo", b"proc", b"pattern", b"cases", b"group", b"by", b"using")
_SYNTAX = (b"..", b"=", b"\\", b"|", b"<-", b"->", b"@", b"~", b"=>", b"-", b"!", b"*")
_ASCII = re.compile(rb"[ -~]")
_OUTER_BRACES = re.compile(rb"(\s*+(?:module\b[^{]*?\bwhere\s*+)?)\{(.*)\}(\s*)\Z", re.DOTALL)
_OPERATOR = rb"(?:`[^`\n]+`|[^\s\w,;(){}]+)"
_LOCAL_FIXITY = re.compile(
    rb"(%b)|(?<=[ ;{])infix[lr]?\b *[0-9]* *%b(?: *, *%b)*" % (STRING, _OPERATOR, _OPERATOR)
)


def disguised(code: bytes, extensions: frozenset[str]) -> bytes:
    is_plain = extensions.isdisjoint(_CLAIM_SYNTAX)
    quantifying = False

    def disguise(token: re.Match[bytes]) -> bytes:
        nonlocal quantifying
        text = token[0]
        if token["char"]:
            return b'"' + _ASCII.sub(b"x", text[1:-1]) + b'"'
        if quantifying and text in (b".", b"="):
            quantifying = False
        elif text in (b"forall", "∀".encode()):
            quantifying = True
        elif is_plain and (operator := token["operator"]):
            if operator not in _SYNTAX and not operator.startswith(b":"):
                return text.removesuffix(operator) + b"+" * len(operator)
        elif is_plain and token["name"] in _NOT_KEYWORDS:
            return text.removesuffix(token["name"]) + b"x" * len(token["name"])
        return text

    shown = _without_outer_braces(TOKEN.sub(disguise, code))
    return _LOCAL_FIXITY.sub(lambda m: m[1] or b"x=".ljust(len(m[0]), b"x"), shown)


def _without_outer_braces(shown: bytes) -> bytes:
    """Leaves it to layout to part the declarations, where they start in one column."""
    braces = _OUTER_BRACES.match(shown)
    if braces is None:
        return shown
    head, body = braces[1] + b" ", braces[2]
    first = len(head + body) - len(body.lstrip())
    column = first - (head + body).rfind(b"\n", 0, first) - 1
    body = re.sub(rb"(?m)^ *;", lambda m: m[0][:-1] + b" " if len(m[0]) <= column else m[0], body)
    body = re.sub(rb"(%b)|;(?=\s*(?:;|\Z))" % STRING, lambda m: m[1] or b" ", body)
    return head + body + b" " + braces[3]
