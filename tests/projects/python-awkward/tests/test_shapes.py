import asyncio
import unittest

import pytest
from shop import shapes


def test_table_is_filled_here():
    shapes.table()


def test_table_is_checked_later():
    assert shapes.table() == [4]


@pytest.mark.parametrize("size", list(shapes.Size))
def test_sizes(size):
    assert size in (1, 5)


def test_fixture(stock):
    assert stock == 10


class TestBoxes(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        assert shapes.Box().area == 4

    def test_tall(self):
        assert shapes.Tall(3).area == 36


def test_closures():
    assert shapes.add_ten(1) == 11
    assert shapes.PAIR[0](1) == 2


def test_generators():
    async def gather():
        return [tick async for tick in shapes.ticks()]

    assert list(shapes.countdown(2)) == [2, 1]
    assert asyncio.run(gather()) == ["tick"]


def test_generator_made_at_import():
    assert next(shapes.STARTED) == 1


def test_caller():
    assert shapes.caller() == "test_caller"


def test_wrapped():
    assert shapes.wrapped(7) == 1


def test_lazy():
    from shop import lazy

    assert lazy.RATE == 8


@pytest.mark.xfail(strict=True)
def test_expected_failure():
    assert shapes.LIMIT == 4
