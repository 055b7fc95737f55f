from age import is_adult


def test_adults_and_children():
    assert is_adult(40)
    assert not is_adult(5)
