import pytest
from shop.early import opening_stock


@pytest.fixture
def stock():
    return opening_stock()
