"""What tree-sitter is shown in place of the code: a text of the same length and shape.

Its grammar has all of GHC's extensions switched on. So it would read `f.g` as a field, `f $x` as
a splice, and a variable `rec` as a keyword. It lacks braces around a module, fixities in a `let`,
and operators as the constructor or the fields of a record. It reserves UnicodeSyntax's symbols.
"""

import re

from chfcheck.languages.haskell.reading.parsing import STRING, TOKEN

# Under its extensions, the grammar is right about such text, and can name what is unsupported.
_CLAIM_OPERATORS = frozenset(
    {"ImplicitParams", "MagicHash", "OverloadedLabels", "TemplateHaskell", "UnboxedTuples"}
)
_CLAIM_WORDS = {
    **dict.fromkeys((b"rec", b"mdo"), ("RecursiveDo", "DoRec")),
    **dict.fromkeys((b"group", b"by", b"using"), ("TransformListComp",)),
    **dict.fromkeys((b"proc", b"cases", b"forall"), ()),
    b"pattern": ("PatternSynonyms",),
}
_SYNTAX = (b"..", b"=", b"\\", b"|", b"<-", b"->", b"@", b"~", b"=>", b"-", b"!", b"*")
_ASCII = re.compile(rb"[ -~]")
_OUTER_BRACES = re.compile(rb"(\s*+(?:module\b[^{]*?\bwhere\s*+)?)\{(.*)\}(\s*)\Z", re.DOTALL)
_OPERATOR = rb"(?:`[^`\n]+`|[^\s\w,;(){}]+)"
_LOCAL_FIXITY = re.compile(
    rb"(%b)|(?<=[ ;{])infix[lr]?(?![\w'\x80-\xff]) *[0-9]* *%b(?: *, *%b)*"
    % (STRING, _OPERATOR, _OPERATOR)
)
_IN_PARENTHESES = rb"\( *(?:[A-Z][\w']*\.)*%b[-!#$%%&*+./<=>?@\\^|~:\x80-\xff]+ *\)"
_LIKE_A_FIELD = re.compile(_IN_PARENTHESES % b"(?!:)" + rb"(?=\s*(?:[=,}]|::|%b))" % "∷".encode())
_LIKE_A_RECORD = re.compile(_IN_PARENTHESES % b":" + rb"(?=\s*\{)")
_QUANTIFIERS = (b"forall", "∀".encode())
_ANNOTATIONS = (b"::", "∷".encode())
_DECLARE_TYPES = (b"data", b"newtype", b"type", b"class", b"instance", b"deriving")
_END_ANNOTATIONS = (b"=", b"<-", "←".encode(), b"|", b",", b"then", b"else", b"of", b"in")
_NO_SYNTAX_OF_TERMS = frozenset(symbol.encode() for symbol in "★⊸⤙⤚⤛⤜")
_UNICODE_SYNTAX = tuple(symbol.encode() for symbol in "→←⇒∷∀")
_LIKE_A_DEFINITION = (
    rb"(?m)^(?: *+(?:let|where) )? *+(?:\(%b\)|infix[lr]? [ 0-9]*%b|[a-z_]\w* *%b *[a-z_]\w* *=\s)"
)
# As long as each of those symbols, in bytes and in columns.
_PLAIN_SYMBOL = "⊕".encode()


def masked(code: bytes, extensions: frozenset[str]) -> bytes:
    shown = bytearray(code)
    masks_operators = extensions.isdisjoint(_CLAIM_OPERATORS)
    words = [word for word, claims in _CLAIM_WORDS.items() if extensions.isdisjoint(claims)]
    symbols = () if "UnicodeSyntax" in extensions else _defined_symbols(code)
    context, previous, done, quantifying = _Context(code), b"", 0, False
    for token in TOKEN.finditer(code):
        text, (start, end) = token[0], token.span()
        context.advance(text, start)
        if start < done:
            continue
        if token["char"]:
            shown[start:end] = b'"' + _ASCII.sub(b"x", text[1:-1]) + b'"'
        elif text in symbols or (text in _NO_SYNTAX_OF_TERMS and not context.is_type):
            shown[start:end] = _PLAIN_SYMBOL
        elif previous == b"import" and text == b"safe":
            shown[start:end] = b"    "
        elif quantifying and text in (b".", b"="):
            quantifying = False
        elif text in _QUANTIFIERS and context.is_type:
            quantifying = True
        elif operator := token["operator"]:
            if masks_operators and operator not in _SYNTAX and not operator.startswith(b":"):
                shown[end - len(operator) : end] = b"+" * len(operator)
        elif token["name"] in words:
            shown[token.start("name") : end] = b"x" * len(token["name"])
        elif (
            previous in (b"{", b",")
            and context.brackets[-2:] == [b"{", b"("]
            and (field := _LIKE_A_FIELD.match(code, start))
        ):
            done = field.end()
            shown[start:done] = b"x" * len(field[0])
        elif text == b"(" and (constructor := _LIKE_A_RECORD.match(code, start)):
            done = constructor.end()
            shown[start:done] = b"X" * len(constructor[0])
        previous = text
    return _LOCAL_FIXITY.sub(
        lambda m: m[1] or b"x=".ljust(len(m[0]), b"x"), _without_outer_braces(bytes(shown))
    )


def _defined_symbols(code: bytes) -> tuple[bytes, ...]:
    """UnicodeSyntax needs no pragma here, so only a definition makes an operator of its symbols."""
    present = [symbol for symbol in _UNICODE_SYNTAX if symbol in code]
    return tuple(s for s in present if re.search(_LIKE_A_DEFINITION % (s, s, s), code))


class _Context:
    """Follows the tokens far enough to tell types, where `forall` is a keyword, from terms."""

    def __init__(self, code: bytes) -> None:
        self.brackets: list[bytes] = []
        self._code = code
        self._line_end = self._indentation = -1
        self._opener = b""
        """What began the present type, or declaration of types."""
        self._opened_at = (0, 0)
        """How many brackets were open there, and how far its line was indented."""

    @property
    def is_type(self) -> bool:
        return bool(self._opener)

    def advance(self, text: bytes, start: int) -> None:
        depth, indentation = self._opened_at
        if start > self._line_end:
            self._line_end = self._code.find(b"\n", start)
            self._indentation = start - self._code.rfind(b"\n", 0, start) - 1
            if self._indentation <= indentation and len(self.brackets) == depth:
                self._opener = b""
        if text in (b"(", b"[", b"{"):
            self.brackets.append(text)
        elif text in (b")", b"]", b"}"):
            del self.brackets[-1:]
        ends = text in (b";", b"where") or (
            self._opener in _ANNOTATIONS and text in _END_ANNOTATIONS
        )
        if len(self.brackets) < depth + ends:
            self._opener = b""
        if not self._opener and text in _ANNOTATIONS + _DECLARE_TYPES:
            self._opener, self._opened_at = text, (len(self.brackets), self._indentation)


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
