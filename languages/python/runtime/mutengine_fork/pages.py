"""Makes this process cheaper to fork."""

from __future__ import annotations

import gc
import re
from contextlib import suppress

#: Linux has it since 6.1. Older kernels refuse it, and nothing changes.
MADV_COLLAPSE = 25
HUGE_PAGE = 2 << 20
#: The start, end and resident kilobytes of private memory that no file backs.
REGION = re.compile(rb"(?m)^(\w+)-(\w+) rw-p \w+ 00:00 0 .*\n(?:.*\n)*?Rss: +(\d+)")


def settle() -> None:
    """Call it once all that the forks share has been made."""
    gc.freeze()
    use_huge_pages()


def use_huge_pages() -> None:
    """A fork and its exit each visit every page, so they are quicker with fewer and larger ones."""
    with suppress(ImportError, OSError):
        from ctypes import CDLL, c_size_t

        with open("/proc/self/smaps", "rb") as file:
            regions = REGION.findall(file.read())
        advise = CDLL(None).madvise
        for first, last, resident in regions:
            start, end = int(first, 16), int(last, 16)
            # Memory that is mostly untouched would only grow.
            if int(resident) * 1024 * 2 >= end - start >= HUGE_PAGE:
                advise(c_size_t(start), c_size_t(end - start), MADV_COLLAPSE)
