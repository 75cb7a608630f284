"""A file's text as the parser wants it, and the way back to the places that the user sees.

The parser gets no tabs, comments, pragmas or prose, and every token keeps its column.
"""

import re
from bisect import bisect_right
from itertools import accumulate
from unicodedata import category

from calculus.machinery.errors import InputError, Place
from chfcheck.languages.haskell.reading.preprocessor import preprocessed
from chfcheck.languages.haskell.refusals import unsupported

LARGEST_SOURCE = 1_000_000

_TAB_STOP = 8
# A `plain` run holds many tokens that need no change, which makes the library quick to read.
_TOKEN = re.compile(
    r"""(?P<plain>(?:[][ \n(),;`}]++
                   | [A-Za-z0-9_][A-Za-z0-9_']*+(?![\w’′])
                   | (?!--|\#)[-!#$%&*+./<=>?@\\^|~:]++)++)
      | (?P<string>"(?:[^"\\\n]|\\\s+\\|\\\^.|\\.)*")
      | (?P<quoted>“[^"”\n]*”|‘(?:[^\\\n]|\\[^’\n]+)’)
      | (?P<infix>‘[\w.]+‘)
      | (?P<char>'(?:[^'\\\n]|\\[^\n][^'\n]{0,8})')
      | (?P<lambda>λ(?=[ ]*[\w(\[!~][\w'()\[\],:@!~ ]{0,200}(?:->|→)))
      | (?P<name>\w[\w'’′]*)
      | (?P<block>\{-)
      | (?P<line>--+(?![-!#$%&*+./<=>?@\\^|~:]).*)
      | (?P<operator>[-!#$%&*+./<=>?@\\^|~:]+)
      | (?P<quote>")
      | (?P<other>[^ -~\n])""",
    re.VERBOSE,
)
_COMMENT_BRACKET = re.compile(r"\{-|-\}")
_PRAGMA = re.compile(r"\{-#\s*(\w+)(.*)#-\}", re.DOTALL)
_INVISIBLE = "\ufeff\u200b\u200c\u200d\u2060\u00ad"
_LOOKALIKES = {"−": "-", "–": "-", "∗": "*", "∣": "|", "∼": "~"}


def may_be_typeset(text: str) -> bool:
    return re.search(f"[λ{''.join(_LOOKALIKES)}]|--[^\\0-~]", text) is not None


def _starts_with_a_symbol(text: str) -> bool:
    """One beyond ASCII, which makes an operator of the dashes before it."""
    return not text[:1].isascii() and category(text[0]).startswith(("S", "Pc", "Pd", "Po"))


def _blank(text: str) -> str:
    return "\n".join([" " * len(line) for line in text.split("\n")])


def _code_of_literate(lines: list[str]) -> list[str]:
    code, inside = [], False
    for line in lines:
        inside = inside and not line.startswith("\\end{code}")
        code.append(line if inside else " " + line[1:] if line.startswith(">") else "")
        inside = inside or line.startswith("\\begin{code}")
    if not any(line.strip() for line in code):
        raise InputError("no code: in a literate file it follows `>` or \\begin{code}")
    return code


class Source:
    """The library's text is read with `has_places` off: it is no part of the user's file.

    If it `is_typeset`, `λ` and the lookalikes of operators stand for their ASCII forms, and `--→`
    starts a comment.
    """

    def __init__(
        self, text: str, literate: bool = False, has_places: bool = True, is_typeset: bool = False
    ) -> None:
        if len(text) > LARGEST_SOURCE:
            raise InputError(f"the file is longer than the limit of {LARGEST_SOURCE:,} characters")
        self.has_places, self._is_typeset = has_places, is_typeset
        self.pragmas: list[tuple[str, str, Place]] = []
        lines = re.split(r"\r\n?|\n", text.removeprefix("\ufeff"))
        if lines[0].startswith("#!"):
            lines[0] = ""
        self._written = _code_of_literate(lines) if literate else lines
        code = preprocessed(self._written) if has_places else self._written
        expanded = "\n".join([line.expandtabs(_TAB_STOP) for line in code])
        self.code = (self._cleaned(expanded) + "\n").encode(errors="replace")
        lengths = [len(line) + 1 for line in self.code.split(b"\n")]
        self._line_starts = [0, *accumulate(lengths)]
        self._is_ascii = self.code.isascii()

    def place(self, offset: int) -> Place | None:
        """Where this byte of `code` was written."""
        if not self.has_places:
            return None
        line = bisect_right(self._line_starts, offset) - 1
        start = self._line_starts[line]
        if self._is_ascii:
            return self._place(line, offset - start)
        return self._place(line, len(self.code[start:offset].decode(errors="replace")))

    def excerpt(self, span: tuple[int, int], longest: int) -> str:
        """The text of a span on one line, or nothing if that would be long."""
        start, end = span
        if end - start > 4 * longest:
            return ""
        text = " ".join(self.code[start:end].decode(errors="replace").split())
        return text if len(text) <= longest else ""

    def _place(self, line: int, column: int) -> Place:
        if line >= len(self._written):
            return Place(len(self._written), len(self._written[-1]) + 1)
        written = self._written[line]
        if "\t" in written:
            shown = 0
            for index, character in enumerate(written):
                shown += _TAB_STOP - shown % _TAB_STOP if character == "\t" else 1
                if shown > column:
                    return Place(line + 1, index + 1)
        return Place(line + 1, min(column, len(written)) + 1)

    def _cleaned(self, text: str) -> str:
        def place(index: int) -> Place:
            return self._place(text.count("\n", 0, index), index - text.rfind("\n", 0, index) - 1)

        pieces: list[str] = []
        done = 0
        while token := _TOKEN.search(text, done):
            start, end = token.span()
            piece = token[0]
            match token.lastgroup:
                case "name" if not piece.isascii():
                    piece = piece.replace("’", "'").replace("′", "'")
                case "quoted":
                    quote = '"' if piece[0] == "“" else "'"
                    piece = quote + piece[1:-1] + quote
                case "infix":
                    piece = f"`{piece[1:-1]}`"
                case "lambda" if self._is_typeset:
                    piece = "\\"
                case "line" if not self._is_typeset and _starts_with_a_symbol(piece.lstrip("-")):
                    end -= len(piece.lstrip("-"))
                    piece = text[start:end]
                case "line":
                    piece = ""
                case "block":
                    end = _end_of_comment(text, start)
                    if end < 0:
                        raise InputError("syntax error: this comment is never closed", place(start))
                    if pragma := _PRAGMA.fullmatch(text, start, end):
                        self.pragmas.append((pragma[1].upper(), pragma[2].strip(), place(start)))
                    piece = _blank(text[start:end])
                case "operator" if piece == "#" and text[start - 1 : start] in "\n":
                    if re.match(r" *(if|define|include)", text[end : end + 20]):
                        raise unsupported("the C preprocessor without its pragma", place(start))
                case "quote":
                    raise InputError("syntax error: this string is never closed", place(start))
                case "other":
                    if piece.isspace() or piece in _INVISIBLE:
                        piece = " "
                    elif not piece.isprintable():
                        message = f"syntax error: stray character U+{ord(piece):04X}"
                        raise InputError(message, place(start))
                    elif self._is_typeset and piece in _LOOKALIKES and f"\n({piece})" not in text:
                        piece = _LOOKALIKES[piece]
            pieces += (text[done:start], piece)
            done = end
        return "".join(pieces) + text[done:]


def _end_of_comment(text: str, start: int) -> int:
    depth = 0
    for bracket in _COMMENT_BRACKET.finditer(text, start):
        depth += 1 if bracket[0] == "{-" else -1
        if depth == 0:
            return bracket.end()
    return -1
