import pytest
import sdvrp_rs as sd
from sdvrp_rs._model.address_match import doubt_in


@pytest.mark.parametrize(
    ("match", "doubt"),
    [
        (None, None),
        ("exact", None),
        ("chosen", None),
        ("unknown", None),
        ("between, within 150 m", None),
        ("between, within 160 m", "street"),
        ("street", "street"),
        ("town", "town"),
        ("spelling", "spelling"),
    ],
)
def test_only_a_stop_that_may_be_far_off_is_in_doubt(match, doubt):
    assert doubt_in(sd.Customer("A", address_match=match).address_match) == doubt


@pytest.mark.parametrize("match", ["rooftop", "between, within far", 5])
def test_any_other_match_is_refused(match):
    with pytest.raises(sd.InputError, match="address_match must be one of exact, chosen, between"):
        sd.Customer("A", address_match=match)
