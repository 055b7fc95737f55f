"""Makes imports find the working copy, wherever an install or PYTHONPATH points."""

from __future__ import annotations

import os
import sys
from importlib.machinery import ModuleSpec, PathFinder

TYPE_CHECKING = False
if TYPE_CHECKING:
    from collections.abc import Sequence
    from types import ModuleType

ORIGINAL = os.environ.get("MUTENGINE_ORIGINAL_ROOT", "")
COPY = os.environ.get("MUTENGINE_COPY_ROOT", "")
PROJECT = os.environ.get("MUTENGINE_COPY_PROJECT", "")
SETTLED = (COPY + "/", os.path.dirname(os.__file__) + "/")


def is_installed(path: str) -> bool:
    return "/site-packages/" in path or "/dist-packages/" in path


def in_copy(path: str) -> str:
    """The same place in the copy, if this is one in the original tree."""
    real = os.path.realpath(path)
    inside = (real + "/").startswith(ORIGINAL + "/") and not (real + "/").startswith(COPY + "/")
    twin = COPY + real[len(ORIGINAL) :]
    is_ours = real.startswith(os.path.dirname(__file__))
    return twin if inside and not is_ours and os.path.realpath(twin) == twin else path


class CopyFinder:
    """Asks the other finders, and moves what they find into the copy."""

    @classmethod
    def find_spec(
        cls, name: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        later = sys.meta_path[sys.meta_path.index(cls) + 1 :] if cls in sys.meta_path else []
        finders = (finder for finder in later if hasattr(finder, "find_spec"))
        spec = next(filter(None, (f.find_spec(name, path, target) for f in finders)), None)
        if spec is None or not spec.has_location or not spec.origin:
            return spec
        if is_installed(spec.origin):
            own = None if path else PathFinder.find_spec(name, [PROJECT + "/src", PROJECT])
            return own if own and own.has_location and is_complete(own, spec) else spec
        # Resolving links is slow, and these are most of the modules.
        twin = spec.origin if spec.origin.startswith(SETTLED) else in_copy(spec.origin)
        if twin == spec.origin or not os.path.exists(twin):
            return spec
        from importlib.util import spec_from_file_location

        return spec_from_file_location(name, twin)


def is_complete(own: ModuleSpec, installed: ModuleSpec) -> bool:
    """Whether the project's own module can stand in for the installed one of its name.

    An installed package may hold extensions that the source tree has not built. Those are
    then found there, after the project's own files.
    """
    folders = own.submodule_search_locations
    if folders is None or installed.submodule_search_locations is None:
        return folders is None and installed.submodule_search_locations is None
    folders.extend(installed.submodule_search_locations)
    return True


def run_hidden_namesake() -> None:
    here = os.path.dirname(__file__)
    spec = PathFinder.find_spec(__name__, [folder for folder in sys.path if folder != here])
    if spec and spec.loader:
        from importlib.util import module_from_spec

        spec.loader.exec_module(module_from_spec(spec))


if ORIGINAL and COPY:
    sys.path[:] = [p if is_installed(p + "/") or not p else in_copy(p) for p in sys.path]
    sys.meta_path.insert(0, CopyFinder)
if os.access(os.environ.get("MUTENGINE_FOLLOW", ""), os.R_OK | os.W_OK):
    from mutengine_fork.outsiders import follow

    follow(os.environ["MUTENGINE_FOLLOW"])
run_hidden_namesake()
