"""Compiles a mutant, and makes it live: in functions that exist, and in later imports."""

from __future__ import annotations

import builtins
import gc
import os
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from types import AsyncGeneratorType, CodeType, CoroutineType, FunctionType, GeneratorType
from typing import Any

from .analysis import Unit, future_flags
from .board import NAME, TOUCHED
from .project import BOARD, Project

Key = tuple[str, int]
Live = dict[tuple[str, str, int], list[Any]]

CODE_OF: dict[type, str] = {
    FunctionType: "__code__",
    GeneratorType: "gi_code",
    CoroutineType: "cr_code",
    AsyncGeneratorType: "ag_code",
}
RUN_PIECES = "__mutengine_pieces__"
#: By the number of the file.
INDEXES: dict[int, dict[Key, CodeType | None]] = {}


def live_functions(project: Project) -> Live:
    """The project's functions that exist, and its generators and coroutines too."""
    live: Live = defaultdict(list)
    for found in gc.get_objects():
        code = getattr(found, CODE_OF[type(found)]) if type(found) in CODE_OF else None
        if code and code.co_filename in project.numbers:
            live[(code.co_filename, *key_of(code))].append(found)
    return dict(live)


def key_of(code: CodeType) -> Key:
    return code.co_name, code.co_firstlineno


def nested(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if type(constant) is CodeType:
            yield constant
            yield from nested(constant)


def index(code: CodeType) -> dict[Key, CodeType | None]:
    """The code nested in this. Two lambdas on one line cannot be told apart."""
    found: dict[Key, CodeType | None] = {}
    for inner in nested(code):
        found[key_of(inner)] = None if key_of(inner) in found else inner
    return found


def replaced(code: CodeType, old: CodeType, new: CodeType) -> CodeType:
    if code is old:
        return new
    constants = [
        replaced(c, old, new)
        if type(c) is CodeType and c.co_firstlineno <= old.co_firstlineno
        else c
        for c in code.co_consts
    ]
    if all(one is other for one, other in zip(constants, code.co_consts)):
        return code
    return code.replace(co_consts=tuple(constants))


def fault(*_arguments: object, **_keywords: object) -> None:
    __import__("os")._exit(97)


class Swap:
    """Raises SyntaxError for a mutant that does not compile."""

    def __init__(self, project: Project, edit: dict[str, Any]) -> None:
        self.project = project
        self.number: int = edit["file"]
        self.details = project.details(self.number)
        self.site = self.details.sites[edit["site"]]
        self.replacement: bytes = edit["replacement"].encode()
        self.is_fault: bool = edit["fault"]
        self.module = project.code(self.number)
        if self.number not in INDEXES:
            INDEXES[self.number] = index(self.module)
        self.module_index = INDEXES[self.number]
        #: Old and new code of each function from the outermost down to the mutant.
        self.pairs = self.compile_function(self.site.unit) if self.site.unit else []
        #: Entry probes of the functions that are compiled anew, and so have lost theirs.
        self.blind: list[int] = []
        self.pieces = [] if self.pairs else self.compile_pieces()

    def mutated(self, start: int, end: int, loops: Sequence[int] = ()) -> bytes:
        """The text of this range, with a counter in each of these loops for the guard to read."""
        site, parts = self.site, []
        counter = f"{NAME}.__setitem__({site.probe}, {NAME}[{site.probe}] + 1) or ".encode()
        edits = [(at, at, counter) for at in loops if not site.start < at < site.end]
        for first, last, new in sorted([*edits, (site.start, site.end, self.replacement)]):
            parts += [self.details.text[start:first], new]
            start = last
        return b"".join(parts) + self.details.text[start:end]

    def compiled(self, source: bytes) -> CodeType:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            flags = future_flags(self.module)
            code: CodeType = compile(source.decode(), self.module.co_filename, "exec", flags, True)
        return code

    def compile_function(self, unit: Unit) -> list[tuple[CodeType, CodeType]]:
        """Empty where the function alone does not give code that fits in the old one's place."""
        source = unit.before + self.mutated(unit.start, unit.end, unit.loops) + unit.after
        try:
            holder = self.compiled(source)
        except SyntaxError:
            return []
        pairs = []
        for key in unit.chain:
            old, new = self.module_index.get(key), index(holder).get(key)
            if old is None or new is None:
                return []
            pairs.append(
                (old, fault.__code__.replace(co_freevars=old.co_freevars) if self.is_fault else new)
            )
        if pairs[0][0].co_freevars != pairs[0][1].co_freevars:
            return []
        return pairs

    def compile_pieces(self) -> list[CodeType]:
        pieces, site = self.details.pieces, self.site
        own = [
            n
            for n, p in enumerate(pieces)
            if p.start < max(site.end, site.start + 1) and site.start < p.end
        ]
        first, last = (own[0], own[-1]) if own else (0, len(pieces) - 1)
        start, end = min(pieces[first].start, site.start), max(pieces[last].end, site.end)
        # Without `pass`, a string that comes first in the piece would become the docstring.
        before = b"pass" + b"\n" * (pieces[first].line - 1) if first else b""
        if not first and start:
            start = 3 if self.details.text.startswith(b"\xef\xbb\xbf") else 0
        code = self.compiled(before + self.mutated(start, end) + b"\n")
        self.blind = [probe for piece in pieces[first : last + 1] for probe in piece.entries]
        old = self.project.pieces(self.number)
        return [*old[:first], code, *old[last + 1 :]]

    def fits(self, live: Live) -> bool:
        """Whether all that already exists can take its new code. A running generator cannot."""
        return bool(self.pairs) and all(
            type(found) is FunctionType and old.co_freevars == new.co_freevars
            for old, new in self.pairs
            for found in live.get((old.co_filename, *key_of(old)), ())
        )

    def activate(self, live: Live) -> None:
        self.project.override = self.number, self.module_code
        for old, new in self.pairs:
            for function in live.get((old.co_filename, *key_of(old)), ()):
                function.__code__ = new
                BOARD[TOUCHED] = 1

    def module_code(self) -> CodeType:
        if self.pairs:
            return replaced(self.module, *self.pairs[0])
        if self.is_fault:
            os._exit(97)
        setattr(builtins, RUN_PIECES, self.run_pieces)
        for probe in self.blind:
            BOARD[probe] = 1
        return compile(f"{RUN_PIECES}(globals())", self.module.co_filename, "exec")

    def run_pieces(self, namespace: dict[str, object]) -> None:
        for piece in self.pieces:
            exec(piece, namespace)
