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
from contextlib import suppress
from functools import lru_cache, partial
from importlib.machinery import SourceFileLoader
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from _pytest.assertion.rewrite import AssertionRewritingHook

from . import analysis, board
from .analysis import Analysis, Piece, Site
from .outsiders import Watch, invite_children, load_code
from .shared import COPY, RUNTIME, Shared

BOARD_FILE = os.environ.pop("MUTENGINE_BOARD")
BOARD = board.open_board(BOARD_FILE)


class Details(NamedTuple):
    text: bytes
    sites: list[Site]
    pieces: list[Piece]
    #: Marshalled, since pickle does not take code.
    piece_codes: list[bytes]


class Summary(NamedTuple):
    path: str
    #: Each mutant's probe. All 0 if this interpreter cannot compile the file.
    probes: list[int]
    entries: range
    tracked: list[int]
    analysis: Shared
    code: Shared


def analyse(plan: dict[str, Any], code: Shared) -> bytes:
    """Pickles each mutant's probe, the tracked entries, and the pickled details. Saves the code."""
    try:
        found = Analysis(plan, plan["path"])
        whole, pieces, codes = found.compile()
    except (SyntaxError, ValueError, RecursionError):
        return pickle.dumps(([0] * len(plan["sites"]), [], b""))
    code.get(partial(marshal.dumps, whole))
    marshalled = [marshal.dumps(piece) for piece in codes]
    details = Details(found.text, found.sites, pieces, marshalled)
    probes, tracked = [site.probe for site in found.sites], [probe for _, probe in found.entries]
    return pickle.dumps((probes, tracked, pickle.dumps(details)))


def gone() -> bytes:
    raise RuntimeError("mutengine's cache has been removed during the run")


def summarise() -> list[Summary]:
    warnings.simplefilter("ignore")
    sys.setrecursionlimit(10_000)
    method = b"".join(Path(file).read_bytes() for file in (__file__, analysis.__file__))
    work = []
    for line in Path(RUNTIME, "plan.jsonl").read_bytes().splitlines():
        plan = json.loads(line)
        shared, code = (Shared(kind, plan["path"], method + line) for kind in ("analysis", "code"))
        work.append((plan, shared, code))
    # The workers start together, so each takes the files that no other has begun.
    for plan, shared, code in work:
        with suppress(BlockingIOError):
            shared.get(partial(analyse, plan, code), wait=False)
    files = []
    for plan, shared, code in work:
        probes, tracked, _ = pickle.loads(shared.get(partial(analyse, plan, code)))
        # A run that was killed between saving the two leaves the code of another version.
        if any(probes) and code.read() is None:
            analyse(plan, code)
        entries = range(plan["first_entry"], plan["first_entry"] + len(plan["bodies"]))
        path = os.path.join(COPY, plan["path"])
        files.append(Summary(path, probes, entries, tracked, shared, code))
    return files


class Project:
    def __init__(self, folder: str) -> None:
        """`folder` is for our own files. Syntax trees would make every later fork slower."""
        self.folder = folder
        os.makedirs(folder, exist_ok=True)
        helper = os.fork()
        if not helper:
            try:
                self.save("files", summarise())
                os._exit(0)
            except BaseException:
                traceback.print_exc()
                os._exit(1)
        if os.waitpid(helper, 0)[1]:
            raise RuntimeError("mutengine could not analyse the source files")
        self.files: list[Summary] = self.load("files")
        self.numbers = {file.path: n for n, file in enumerate(self.files) if any(file.probes)}
        self.guide = folder + "/guide"
        self.foreign = self.imported()
        self.loaded: set[int] = set()
        self.codes: dict[int, CodeType] = {}
        #: The file whose code is replaced whenever it is imported, and how.
        self.override: tuple[int, Callable[[], CodeType]] | None = None
        self.details = lru_cache(maxsize=2)(self.read_details)
        self.pieces = lru_cache(maxsize=2)(self.read_pieces)

    def save(self, name: str, value: object) -> None:
        with open(f"{self.folder}/{name}", "wb") as file:
            pickle.dump(value, file)

    def load(self, name: str) -> Any:
        with open(f"{self.folder}/{name}", "rb") as file:
            return pickle.load(file)

    def read_details(self, number: int) -> Details:
        details: Details = pickle.loads(pickle.loads(self.files[number].analysis.get(gone))[2])
        return details

    def read_pieces(self, number: int) -> list[CodeType]:
        path = self.files[number].path
        return [load_code(code, path) for code in self.details(number).piece_codes]

    def code(self, number: int) -> CodeType:
        if number not in self.codes:
            file = self.files[number]
            self.codes[number] = load_code(file.code.get(gone), file.path)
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

    def watch(self) -> Watch:
        def is_probed(code: CodeType) -> bool:
            return any(code is own for own in self.codes.values())

        watch = Watch(self.guide, BOARD, self.numbers, is_probed)
        watch.begin()
        return watch

    def install(self) -> None:
        codes = {path: self.files[number].code for path, number in self.numbers.items()}
        places = {path: (code.path, len(code.stamp)) for path, code in codes.items()}
        invite_children(self.guide, BOARD_FILE, places)
        setattr(builtins, board.NAME, BOARD)
        from_disk = SourceFileLoader.get_code

        def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
            number = self.number_of(loader.path)
            if number is None:
                return from_disk(loader, name)
            self.loaded.add(number)
            if self.override and self.override[0] == number:
                BOARD[board.TOUCHED] = 1
                return self.override[1]()
            return self.code(number)

        SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]
        # pytest would load a file that is named on its command line by itself, to rewrite asserts.
        should_rewrite = AssertionRewritingHook._should_rewrite

        def unless_ours(hook: AssertionRewritingHook, name: str, path: str, state: Any) -> bool:
            return self.number_of(path) is None and should_rewrite(hook, name, path, state)

        AssertionRewritingHook._should_rewrite = unless_ours  # type: ignore[method-assign,assignment]
