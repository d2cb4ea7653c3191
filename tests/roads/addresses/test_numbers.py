import pytest
from sdvrp_rs._roads.addresses.numbers import counts_by_blocks, house_in, plain, range_of, value_of


@pytest.mark.parametrize("number", ["12b", "12 B", "12-B", "12/b"])
def test_a_letter_is_joined_to_its_number(number):
    assert plain(number) == "12b"


@pytest.mark.parametrize(
    ("number", "step", "houses"),
    [
        ("10-16", None, [10, 12, 14, 16]),
        ("1-4", None, [1, 2, 3, 4]),
        ("10-12", 1, [10, 11, 12]),
        ("90-15", None, []),
        ("90-99", None, []),
        ("10/16", None, []),
    ],
)
def test_the_houses_of_a_range(number, step, houses):
    assert list(range_of(number, step)) == houses


@pytest.mark.parametrize(
    ("numbers", "expected"), [(["90-15", "30-50", "31-07"], True), (["10-20", "12-2", "14"], False), ([], False)]
)
def test_a_streets_numbers_show_whether_they_count_blocks(numbers, expected):
    assert counts_by_blocks(numbers) == expected


def test_a_number_with_its_block_sorts_by_both():
    assert value_of("90-15", by_blocks=True) == 9015


@pytest.mark.parametrize(
    ("number", "flat_comes_first", "house"),
    [
        ("3/120", True, "120"),
        ("3-120", True, "120"),
        ("238-244", True, "238"),
        ("1641-43", True, "1641"),
        ("45/7", False, "45"),
        ("45a/2/7", False, "45a"),
    ],
)
def test_the_house_in_a_number_of_several_parts(number, flat_comes_first, house):
    assert house_in(number, flat_comes_first) == house
