"""Does once, before forking, the pure work that the tests would repeat in every fork."""

from __future__ import annotations

import importlib
import marshal
import re
import sys
import sysconfig
import warnings
from contextlib import suppress
from pathlib import Path
from types import CodeType
from typing import Any

import pytest
from _pytest.assertion import rewrite

from .outsiders import load_code
from .shared import COPY, Shared

LIBRARY = sysconfig.get_path("stdlib")
#: The module in which `re` compiles a pattern that is not in its own small cache.
COMPILER: Any = getattr(re, "_compiler", None) or vars(re)["sre_compile"]
MOST_PATTERNS = 5000
#: More would slow each fork by more than it saves.
MOST_MODULES = 200


def standard_modules() -> list[str]:
    files = {
        n: str(getattr(m, "__dict__", {}).get("__file__")) for n, m in list(sys.modules.items())
    }
    return [
        name for name, file in files.items() if file.startswith(LIBRARY) and "-packages" not in file
    ]


class Warmth:
    """The standard modules that the tests import, and the regular expressions that they compile."""

    def __init__(self) -> None:
        self.compile = COMPILER.compile
        self.patterns: dict[tuple[str, int], object] = {}
        self.wanted: list[tuple[str, int]] = []
        COMPILER.compile = self.compile_once

    def compile_once(self, pattern: object, flags: int = 0) -> object:
        if type(pattern) is not str or flags & re.DEBUG:
            return self.compile(pattern, flags)
        if (pattern, flags) in self.patterns:
            return self.patterns[pattern, flags]
        self.wanted.append((pattern, int(flags)))
        return self.compile(pattern, flags)

    def lessons(self) -> dict[str, Any]:
        return {"modules": standard_modules(), "patterns": self.wanted[:MOST_PATTERNS]}

    def learn(self, lessons: dict[str, Any]) -> None:
        """Whatever warns or fails is left to the tests, which may be looking for just that."""
        with warnings.catch_warnings():
            warnings.simplefilter("error")
            for name in lessons["modules"]:
                with suppress(Exception):
                    importlib.import_module(name)
            for pattern, flags in lessons["patterns"]:
                with suppress(Exception):
                    self.patterns[pattern, flags] = self.compile(pattern, flags)


class Rewritten:
    """The test modules' code as pytest rewrites it, which is slow to make and slow to read."""

    def __init__(self, config: pytest.Config) -> None:
        self.config = config
        #: Each module's file, and pytest's cache of it, in the order of import.
        self.seen: list[tuple[Path, Path]] = []
        self.codes: dict[Path, CodeType] = {}
        self.read_cache = rewrite._read_pyc
        rewrite._read_pyc = self.instead_of_cache  # type: ignore[assignment]

    def instead_of_cache(self, source: Path, cache: Path, *_trace: object) -> CodeType:
        self.seen.append((source, cache))
        return self.codes.get(source) or self.load(source, cache)

    def load(self, source: Path, cache: Path) -> CodeType:
        # An installed plugin is rewritten too. pytest's cache trusts file times, as we do not for
        # the project's own files.
        if not source.is_relative_to(COPY) and (cached := self.read_cache(source, cache)):
            return cached
        method = f"{pytest.__version__} {self.config.getini('enable_assertion_pass_hook')}"
        shared = Shared("rewritten", str(source), method.encode() + source.read_bytes())
        code = shared.get(lambda: marshal.dumps(rewrite._rewrite_test(source, self.config)[1]))
        return load_code(code, str(source))

    def learn(self, seen: list[tuple[Path, Path]]) -> None:
        for source, cache in seen[:MOST_MODULES]:
            if source.exists():
                self.codes[source] = self.load(source, cache)
