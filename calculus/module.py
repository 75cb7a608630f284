"""What a `.chf` file holds, and what every other front end produces."""

from dataclasses import dataclass

from calculus.datatypes import DataType
from calculus.processes import Process


@dataclass(frozen=True, slots=True)
class Module:
    """Data declarations and a process. A lone expression e is the process main ⇐ e."""

    process: Process
    declarations: tuple[DataType, ...] = ()
