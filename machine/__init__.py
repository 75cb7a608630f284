"""The abstract machines M1, IOM1 and CIOM1.

The names here are those that a variant needs. All else is internal.
"""

from machine.ciom1 import CIOM1
from machine.extensions import OutputFrame, ReadFrame
from machine.state import (
    AppFrame,
    BindFrame,
    CaseFrame,
    CatchFrame,
    Frame,
    HeapFrame,
    IdFrame,
    MaskFrame,
    OpFrame,
    PutFrame,
    SeqFrame,
    State,
    Suspended,
    TakeFrame,
    Thread,
    frame,
)

RULES = CIOM1.rules

__all__ = [
    "RULES",
    "AppFrame",
    "BindFrame",
    "CaseFrame",
    "CatchFrame",
    "Frame",
    "HeapFrame",
    "IdFrame",
    "MaskFrame",
    "OpFrame",
    "OutputFrame",
    "PutFrame",
    "ReadFrame",
    "SeqFrame",
    "State",
    "Suspended",
    "TakeFrame",
    "Thread",
    "frame",
]
