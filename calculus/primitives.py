"""How a primitive such as takeMVar is declared.

The reader, the printer, the type checker, the contexts, σ, the generators and the traces all work
from the declaration. What the primitive does is said by its rules alone.
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, TypeVar, dataclass_transform

from calculus.datatypes import THREAD_ID, Parameter, Type, read_type
from calculus.machinery.errors import DefinitionError
from calculus.machinery.nodes import with_fields

if TYPE_CHECKING:
    from calculus.terms import Expr

E = TypeVar("E", bound="Expr")


@dataclass(frozen=True, eq=False)
class Primitive:
    name: str
    form: Callable[..., Expr]
    """The class of its terms."""
    operands: tuple[Type | Parameter, ...]
    result: Type | Parameter
    forced: tuple[int, ...]
    """The operands that are evaluated before its rules apply, from left to right."""
    mvar: int | None
    """The first of those that is an MVar."""
    does: str
    waits: str

    @property
    def verb(self) -> str:
        return self.waits.split()[0]

    @property
    def lazy(self) -> list[int]:
        return [index for index in range(len(self.operands)) if index not in self.forced]

    @property
    def has_target(self) -> bool:
        """Whether it acts on another thread."""
        return any(self.operands[index] == THREAD_ID for index in self.forced)

    @property
    def is_action(self) -> bool:
        return self.result.name == "IO"


Primitives = Mapping[str, Primitive]


@dataclass_transform(eq_default=False)
def primitive(
    signature: str, forces: str = "", does: str = "", waits: str = ""
) -> Callable[[type[E]], type[E]]:
    """Declares a class of terms, whose fields are the operands, by its name and its type.

    `forces` lists fields. In a trace, a thread `does` it, as in "takes {} from" an MVar, where the
    braces stand for the content. Until it can, it waits to "take from" that MVar.
    """

    def declare(plain: type[E]) -> type[E]:
        form: Any = with_fields(plain)
        name, fields = signature.partition("::")[0].strip(), getattr(form, "__match_args__", ())
        *operands, result = _types(signature, len(fields))
        if unknown := [field for field in forces.split() if field not in fields]:
            raise DefinitionError(f"{name} forces `{unknown[0]}`, which is none of its fields")
        forced = tuple([index for index, field in enumerate(fields) if field in forces.split()])
        mvar = next((index for index in forced if operands[index].name == "MVar"), None)
        told = does or (f"performs {name} on" if mvar is not None else "")
        awaited = waits.strip() or f"perform {name} on"
        form.primitive = Primitive(name, form, tuple(operands), result, forced, mvar, told, awaited)
        declared: type[E] = form
        return declared

    return declare


def _types(signature: str, arity: int) -> list[Type | Parameter]:
    """Those of the operands, and that of the result."""
    if "::" not in signature:
        raise DefinitionError(f"write a name and a type, as in 'f :: a -> IO a', not {signature!r}")
    types = [read_type(signature.partition("::")[2])]
    while isinstance(last := types[-1], Type) and last.name == "->":
        types[-1:] = last.arguments
    if len(types) != arity + 1:
        wanted = f"{len(types) - 1}, one for each operand, such as `mvar: Expr`"
        raise DefinitionError(f"the class of `{signature}` has {arity} fields, and needs {wanted}")
    return types
