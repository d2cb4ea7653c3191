"""Stop lists as a dispatcher types and saves them."""

import pytest
import sdvrp_rs as sd


def routes_of(folder, *names):
    path = folder / "stops.csv"
    path.write_text(
        "route;customer\n" + "".join(f"{name};{at}\n" for at, name in zip("ABC", names, strict=True)), "utf-8"
    )
    return [[visit.customer for visit in route.visits] for route in sd.read_plan(path).routes]


@pytest.mark.parametrize(
    "names",
    [("1", "2", other) for other in ("01", "1.0", "1,00", "\N{FULLWIDTH DIGIT ONE}")] + [("Van A", "Van B", "van  a")],
)
def test_a_route_typed_in_two_ways_is_one_route(tmp_path, names):
    assert routes_of(tmp_path, *names) == [["A", "C"], ["B"]]


def test_other_numbers_stay_apart(tmp_path):
    assert routes_of(tmp_path, "10", "1", "1.1") == [["B"], ["A"], ["C"]]


def test_a_word_among_route_numbers_is_named(tmp_path):
    with pytest.warns(sd.InputWarning) as warnings:
        assert routes_of(tmp_path, "1", "n/a", "1") == [["A", "C"], ["B"]]
    assert any("row 3, column 'route': 'n/a' is no route's number" in str(each.message) for each in warnings)


def test_a_damaged_stop_list_gets_advice_that_works(tmp_path):
    (tmp_path / "stops.csv").write_bytes(b"\xef\xbb\xbfroute,customer\n1,Caf\xe9\n")
    with pytest.raises(sd.InputError, match=r"line 2 is not valid utf-8\S*; save it as UTF-8$"):
        sd.read_plan(tmp_path / "stops.csv")
