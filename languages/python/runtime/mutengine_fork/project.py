"""The files that hold mutants: analysed once in a helper fork, and imported with their probes."""

from __future__ import annotations

import builtins
import json
import marshal
import os
import pickle
import sys
import traceback
import warnings
from collections.abc import Callable
from functools import lru_cache
from importlib.machinery import SourceFileLoader
from types import CodeType
from typing import Any, NamedTuple

from _pytest.assertion.rewrite import AssertionRewritingHook

from . import board
from .analysis import Analysis, Piece, Site

RUNTIME = os.path.dirname(os.path.dirname(__file__))


class Details(NamedTuple):
    text: bytes
    sites: list[Site]
    pieces: list[Piece]
    #: Marshalled, since pickle does not take code.
    piece_codes: bytes


class Summary(NamedTuple):
    path: str
    #: Each mutant's probe. All 0 if this interpreter cannot compile the file.
    probes: list[int]
    entries: range
    tracked: list[int]


class Project:
    def __init__(self, folder: str) -> None:
        """`folder` is for our own files. Syntax trees would make every later fork slower."""
        self.folder = folder
        os.makedirs(folder, exist_ok=True)
        helper = os.fork()
        if not helper:
            try:
                self.analyse()
                os._exit(0)
            except BaseException:
                traceback.print_exc()
                os._exit(1)
        if os.waitpid(helper, 0)[1]:
            raise RuntimeError("mutengine could not analyse the source files")
        self.files: list[Summary] = self.load("files")
        self.numbers = {file.path: n for n, file in enumerate(self.files) if any(file.probes)}
        self.sizes = {os.path.getsize(path) for path in self.numbers}
        self.foreign = self.imported()
        self.loaded: set[int] = set()
        self.codes: dict[int, CodeType] = {}
        #: The file whose code is replaced whenever it is imported, and how.
        self.override: tuple[int, Callable[[], CodeType]] | None = None
        self.details = lru_cache(maxsize=2)(self.read_details)

    def save(self, name: object, value: object) -> None:
        with open(f"{self.folder}/{name}", "wb") as file:
            pickle.dump(value, file)

    def load(self, name: object) -> Any:
        with open(f"{self.folder}/{name}", "rb") as file:
            return pickle.load(file)

    def analyse(self) -> None:
        warnings.simplefilter("ignore")
        sys.setrecursionlimit(10_000)
        files = []
        with open(RUNTIME + "/plan.jsonl", encoding="utf-8") as plans:
            for number, plan in enumerate(map(json.loads, plans)):
                path = os.path.join(os.environ["MUTENGINE_COPY_ROOT"], plan["path"])
                entries = range(plan["first_entry"], plan["first_entry"] + len(plan["bodies"]))
                try:
                    analysis = Analysis(plan, path)
                    whole, pieces, codes = analysis.compile()
                except (SyntaxError, ValueError, RecursionError):
                    files.append(Summary(path, [0] * len(plan["sites"]), entries, []))
                    continue
                self.save(f"{number}.code", marshal.dumps(whole))
                self.save(
                    number, Details(analysis.text, analysis.sites, pieces, marshal.dumps(codes))
                )
                probes = [site.probe for site in analysis.sites]
                files.append(Summary(path, probes, entries, [p for _, p in analysis.entries]))
        self.save("files", files)

    def read_details(self, number: int) -> tuple[Details, list[CodeType]]:
        details: Details = self.load(number)
        return details, marshal.loads(details.piece_codes)

    def code(self, number: int) -> CodeType:
        if number not in self.codes:
            self.codes[number] = marshal.loads(self.load(f"{number}.code"))
        return self.codes[number]

    def number_of(self, path: object) -> int | None:
        if not isinstance(path, str):
            return None
        number = self.numbers.get(path)
        # Resolving links is slow, and no file outside the copy can be one of ours.
        if number is None and not path.startswith((sys.prefix + "/lib", sys.base_prefix + "/lib")):
            return self.numbers.get(os.path.realpath(path))
        return number

    def imported(self) -> set[int]:
        """The files that some module has come from, by whatever loader."""
        paths = (getattr(m, "__dict__", {}).get("__file__") for m in list(sys.modules.values()))
        return {number for number in map(self.number_of, paths) if number is not None}

    def install(self) -> None:
        setattr(builtins, board.NAME, board.BOARD)
        from_disk = SourceFileLoader.get_code

        def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            number = self.number_of(loader.path)
            if number is None:
                return from_disk(loader, name)
            self.loaded.add(number)
            if self.override and self.override[0] == number:
                board.BOARD[board.TOUCHED] = 1
                return self.override[1]()
            return self.code(number)

        SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]
        # pytest would load a file that is named on its command line by itself, to rewrite asserts.
        should_rewrite = AssertionRewritingHook._should_rewrite

        def unless_ours(hook: AssertionRewritingHook, name: str, path: str, state: Any) -> bool:
            return self.number_of(path) is None and should_rewrite(hook, name, path, state)

        AssertionRewritingHook._should_rewrite = unless_ours  # type: ignore[method-assign,assignment]
