"""Byte-compiles an editable install, as pip does any other.

Where Python may not write byte code (PYTHONDONTWRITEBYTECODE is common in containers), compiling
on every start would double the time that a small check takes.
"""

import compileall
from pathlib import Path

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileInPlace(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, object]) -> None:
        if version == "editable":
            for package in self.build_config.packages:
                compileall.compile_dir(Path(self.root, package), quiet=2)
