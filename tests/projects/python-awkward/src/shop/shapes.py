from __future__ import annotations

import enum
import functools
import sys
from collections.abc import AsyncIterator, Callable, Iterator
from dataclasses import dataclass

LIMIT = 3
PAIR: tuple[Callable[[int], int], ...] = (lambda x: x + 1, lambda x: x * 3)


class Size(enum.IntEnum):
    SMALL = 1
    LARGE = 5


@dataclass
class Box:
    width: int = 2

    @property
    def area(self) -> int:
        return self.__squared()

    def __squared(self) -> int:
        return self.width**2


class Tall(Box):
    @property
    def area(self) -> int:
        return super().area * 4


def adder(step: int) -> Callable[[int], int]:
    def add(x: int) -> int:
        return x + step

    return add


add_ten = adder(10)


@functools.cache
def table() -> list[int]:
    return [7 - LIMIT]


def countdown(n: int) -> Iterator[int]:
    while n:
        yield n
        n -= 1


STARTED = countdown(1)


async def ticks() -> AsyncIterator[str]:
    yield "tick"


def caller() -> str:
    return sys._getframe(1).f_code.co_name


def wrapped(a: int, b: int = 6) -> int:
    return (
        a  # The operator is on a line of its own.
        % b
    )


def untested(x: int) -> int:
    return -x
