"""A program whose name, identifiers and output would mean something in each format."""

from calculus.notation.literals import show_literal
from tests.tracing import traced

PATH = "a</script><b id=x>%_\\|\"'`$&{~\x1b[31m.chf"
OUTPUT = '</script><!--<i>%_\\|"*`$#{^\x1b[2J\u202eé字'
TEXT = f"""\
-- </script><img src=x> {{{{ 7 * 7 }}}} \\end{{document}}
newMVar () >>= \\a_b_'.
future (putStr {show_literal(OUTPUT)} >> takeMVar a_b_') >>= \\_c_.
takeMVar a_b_'
"""


def awkward_trace(**options):
    return traced(TEXT, PATH, to="doom", **options)
