"""While reach is measured, watches for code that runs without our probes.

A child that is this same Python is followed: it imports the project with the probes too. Any other
child may reach anything. Children import this module, so it uses only what Python starts with.
"""

from __future__ import annotations

import _imp
import builtins
import marshal
import os
import sys
from importlib.machinery import SourceFileLoader

from .board import FOLLOWED, NAME, SPAWNED, open_board

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Callable
    from types import CodeType
    from typing import Any

#: Names the file from which a child learns of the board and of the project.
VARIABLE = "MUTENGINE_FOLLOW"
SPAWNING = ("os.system", "os.exec", "os.posix_spawn", "os.spawn")


def build() -> bytes:
    """What compiled code depends on, as one line."""
    return f"{sys.version!r} {sys.flags.optimize}\n".encode()


def invite_children(guide: str, board: str, codes: dict[str, tuple[str, int]]) -> None:
    """`codes` has, for each source, the file of its probed code and where in it that starts."""
    with open(guide, "wb") as file:
        file.write(build())
        marshal.dump((board, codes), file)
    os.environ[VARIABLE] = guide


class Watch:
    def __init__(
        self, guide: str, board: memoryview, sources: Any, is_probed: Callable[[CodeType], bool]
    ) -> None:
        #: Gets `+` for each child that should follow, and `-` from each one that does.
        self.tally = guide + ".tally"
        self.guide, self.board, self.sources, self.is_probed = guide, board, sources, is_probed
        self.sizes: set[int] = set()
        sys.addaudithook(self.audit)

    def begin(self) -> None:
        if os.path.exists(self.tally):
            os.remove(self.tally)
        self.board[FOLLOWED] = 1

    def end(self) -> None:
        """With no tally, any child was started in a way that we did not see."""
        if os.path.exists(self.tally):
            with open(self.tally, "rb") as file:
                marks = file.read()
            if marks.count(b"+") == marks.count(b"-"):
                return
        self.board[FOLLOWED] = 0

    def note(self, mark: bytes) -> None:
        self.board[SPAWNED] = 1
        with open(self.tally, "ab") as file:
            file.write(mark)

    def lose_track(self) -> None:
        self.board[SPAWNED], self.board[FOLLOWED] = 1, 0

    def audit(self, event: str, arguments: tuple[Any, ...]) -> None:
        if event == "subprocess.Popen":
            # The test may have passed odd arguments, or replaced what we call.
            try:
                if self.will_follow(*arguments):
                    return self.note(b"+")
            except Exception:
                pass
            self.lose_track()
        elif event in SPAWNING:
            # `subprocess` has already announced its own.
            if sys._getframe(1).f_globals.get("__name__") != "subprocess":
                self.lose_track()
        elif event == "compile" and self.is_source(*arguments):
            self.lose_track()
        elif event == "exec" and not self.is_probed(arguments[0]):
            if self.source_at(getattr(arguments[0], "co_filename", None)):
                self.lose_track()

    def source_at(self, path: object) -> str | None:
        if not isinstance(path, str) or path.startswith(("<", sys.base_prefix + "/lib")):
            return None
        real = path if path in self.sources else os.path.realpath(path)
        return real if real in self.sources else None

    def is_source(self, source: object, filename: object) -> bool:
        if filename != "<string>":
            return bool(self.source_at(filename))
        self.sizes = self.sizes or {os.path.getsize(p) for p in self.sources if os.path.exists(p)}
        text = source.encode(errors="replace") if isinstance(source, str) else source
        return isinstance(text, bytes) and len(text) in self.sizes

    def will_follow(self, program: Any, words: list[Any], _folder: object, env: Any) -> bool:
        env = os.environ if env is None else env
        option = os.fsdecode(words[1]) if len(words) > 1 else ""
        is_isolated = option[:1] == "-" and option[:2] != "--" and set(option[:4]) & set("ISE")
        if is_isolated or env.get(VARIABLE) != self.guide:
            return False
        paths = (os.path.join(folder, os.fsdecode(program)) for folder in os.get_exec_path(env))
        found = next((path for path in paths if os.access(path, os.X_OK | os.R_OK)), "")
        return os.path.isfile(found) and interpreter_of(found) == os.path.realpath(sys.executable)


def interpreter_of(program: str) -> str:
    with open(program, "rb") as file:
        first = file.readline(500)
    is_script = first.startswith(b"#!") and b"\0" not in first
    return os.path.realpath(os.fsdecode(first[2:].strip()) if is_script else program)


def follow(guide: str) -> None:
    """In a child, as it starts. Under a mutant it does nothing, since the mutant is on disk."""
    # Another version of Python could not read the rest.
    with open(guide, "rb") as file:
        if file.readline() != build():
            return
        board_path, codes = marshal.load(file)
    board = open_board(board_path)
    if not board[FOLLOWED]:
        return
    probed: list[CodeType] = []
    watch = Watch(guide, board, codes, lambda code: any(code is own for own in probed))
    from_disk = SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> CodeType | None:
        source = watch.source_at(loader.path)
        if source is None:
            return from_disk(loader, name)
        with open(codes[source][0], "rb") as file:
            probed.append(load_code(file.read()[codes[source][1] :], source))
        return probed[-1]

    SourceFileLoader.get_code = get_code  # type: ignore[method-assign,assignment]
    setattr(builtins, NAME, board)
    if not any(getattr(m, "__file__", None) in codes for m in list(sys.modules.values())):
        watch.note(b"-")


def load_code(marshalled: bytes, filename: str) -> CodeType:
    """Code that may have been compiled in another copy, as if from this file."""
    code: CodeType = marshal.loads(marshalled)
    _imp._fix_co_filename(code, filename)  # type: ignore[attr-defined]
    return code
