"""Usage: write_commands.py MODULE OUTPUT. Writes a class with a typed method for each command of the module's table."""

import importlib
import keyword
import pathlib
import sys

HEAD = """# Written by the build, from the table of commands.
import abc
import os
from collections.abc import Sequence
from typing import Literal


class Commands(abc.ABC):
    @abc.abstractmethod
    def run(self, command: str, *values: object) -> None: ...
"""
TYPES = {"number": "float", "whole": "int", "text": "str | os.PathLike[str]", "point": "Sequence[float]"}


def identifier_of(name: str) -> str:
    word = name.replace("-", "_")
    return word + "_" if keyword.iskeyword(word) else word


def method_of(command: str, label: str, parameters: list[tuple[str, str, list[str], str]]) -> str:
    names = [identifier_of(name) for name, *_ in parameters]
    types = [TYPES.get(kind, f"Literal{choices}") for _, kind, choices, _ in parameters]
    lines = [label.rstrip("…") + "."] + [f"{name}: {own[3]}." for name, own in zip(names, parameters)]
    signature = ", ".join(["self"] + [f"{name}: {kind}" for name, kind in zip(names, types)])
    return f"""
    def {identifier_of(command)}({signature}) -> None:
        {chr(10).join(lines)!r}
        self.run({", ".join([repr(command)] + names)})
"""


def main() -> None:
    module, output = map(pathlib.Path, sys.argv[1:])
    sys.path.insert(0, str(module.parent))
    commands = importlib.import_module("_core").commands()
    output.write_text(HEAD + "".join(method_of(*command) for command in commands), encoding="utf-8")


if __name__ == "__main__":
    main()
